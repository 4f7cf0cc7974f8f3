import { TWO_PI } from './scalar';
import { Floats, LANES, add, addressOf, floats, mul, mulAdd, mulSub, splat, storeTransposed, sub } from './vector';

/** In bytes. Between passes a vector of real parts lies beside its imaginary parts, so that one address serves both. */
const VECTOR: usize = 16;
const PAIR: usize = 2 * VECTOR;

/** Two buffers of such pairs. No transform is interrupted by another, so all share them. */
let scratch = floats(0);

enum Pass {
  First,
  Middle,
  Last,
}

function storePair(at: usize, re: v128, im: v128): void {
  v128.store(at, re);
  v128.store(at, im, VECTOR);
}

/** Complex FFT on split arrays: Stockham's self-sorting form in radix 4. The size is a multiple of 16. */
export class Fft {
  /** For each four values of p below size/4, three pairs: e^(−2πj·k·p/size) for k = 1, 2, 3. */
  private readonly twiddles: Floats;
  /** What is left of the size for the last pass, and that pass's roots of unity, as cosines and sines in turn. */
  private readonly lastRadix: i32;
  private readonly roots: Floats;

  constructor(readonly size: i32) {
    let radix = size;
    while (radix > 4 && radix % 4 == 0) radix /= 4;
    this.lastRadix = radix;
    this.roots = floats(2 * radix);
    this.twiddles = floats((3 * size) / 2);
    for (let k = 0; k < radix; k++) {
      this.roots[2 * k] = <f32>Math.cos((TWO_PI * k) / radix);
      this.roots[2 * k + 1] = <f32>-Math.sin((TWO_PI * k) / radix);
    }
    if (scratch.length < 4 * size) scratch = floats(4 * size);
    for (let p = 0; p < size / 4; p++) {
      for (let k = 1, at = 6 * p - 5 * (p % LANES); k <= 3; k++, at += 2 * LANES) {
        this.twiddles[at] = <f32>Math.cos((TWO_PI * k * p) / size);
        this.twiddles[at + LANES] = <f32>-Math.sin((TWO_PI * k * p) / size);
      }
    }
  }

  /** Transforms in place. Passing (im, re) gives the inverse, scaled by `size`. */
  transform(re: Floats, im: Floats): void {
    const size = this.size;
    const split = addressOf(re, 0);
    const apart = addressOf(im, 0) - split;
    let from = addressOf(scratch, 0);
    let to = addressOf(scratch, 2 * size);
    let stride = 4;
    inline.always(this.radix4(Pass.First, split, from, apart, 1));
    for (; this.lastRadix * stride < size; stride <<= 2) {
      inline.always(this.radix4(Pass.Middle, from, to, 0, stride));
      const free = from;
      from = to;
      to = free;
    }
    if (this.lastRadix == 4) inline.always(this.radix4(Pass.Last, from, split, apart, stride));
    else if (this.lastRadix == 2) this.radix2(from, split, apart);
    else this.anyRadix(from, split, apart, stride);
  }

  /**
   * The first pass reads the split arrays, which lie `apart`, and its lanes have four twiddles. In a middle pass they
   * share one. The last pass needs none, and writes the split arrays.
   */
  private radix4(pass: Pass, from: usize, to: usize, apart: usize, stride: i32): void {
    const first = pass == Pass.First;
    const quarter = <usize>this.size * 2;
    const span = first ? quarter / 2 : quarter;
    const run = <usize>stride * 8;
    const twiddles = addressOf(this.twiddles, 0);
    for (let i: usize = 0; i < quarter; i += PAIR, from += first ? VECTOR : PAIR) {
      const aRe = v128.load(from);
      const bRe = v128.load(from + span);
      const cRe = v128.load(from + 2 * span);
      const dRe = v128.load(from + 3 * span);
      const aIm = first ? v128.load(from + apart) : v128.load(from, VECTOR);
      const bIm = first ? v128.load(from + apart + span) : v128.load(from + span, VECTOR);
      const cIm = first ? v128.load(from + apart + 2 * span) : v128.load(from + 2 * span, VECTOR);
      const dIm = first ? v128.load(from + apart + 3 * span) : v128.load(from + 3 * span, VECTOR);
      const re0 = add(add(aRe, cRe), add(bRe, dRe));
      const im0 = add(add(aIm, cIm), add(bIm, dIm));
      const re1 = add(sub(aRe, cRe), sub(bIm, dIm));
      const im1 = sub(sub(aIm, cIm), sub(bRe, dRe));
      const re2 = sub(add(aRe, cRe), add(bRe, dRe));
      const im2 = sub(add(aIm, cIm), add(bIm, dIm));
      const re3 = sub(sub(aRe, cRe), sub(bIm, dIm));
      const im3 = add(sub(aIm, cIm), sub(bRe, dRe));
      if (pass == Pass.Last) {
        const out = to + i / 2;
        storeSplit(out, apart, re0, im0);
        storeSplit(out + quarter / 2, apart, re1, im1);
        storeSplit(out + quarter, apart, re2, im2);
        storeSplit(out + 3 * (quarter / 2), apart, re3, im3);
      } else if (first) {
        const twiddle = twiddles + i * 3;
        const cos1 = v128.load(twiddle);
        const sin1 = v128.load(twiddle, VECTOR);
        const cos2 = v128.load(twiddle, 2 * VECTOR);
        const sin2 = v128.load(twiddle, 3 * VECTOR);
        const cos3 = v128.load(twiddle, 4 * VECTOR);
        const sin3 = v128.load(twiddle, 5 * VECTOR);
        const out = to + 4 * i;
        inline.always(
          storeTransposed(
            out,
            PAIR,
            re0,
            mulSub(re1, cos1, im1, sin1),
            mulSub(re2, cos2, im2, sin2),
            mulSub(re3, cos3, im3, sin3),
          ),
        );
        inline.always(
          storeTransposed(
            out + VECTOR,
            PAIR,
            im0,
            mulAdd(re1, sin1, im1, cos1),
            mulAdd(re2, sin2, im2, cos2),
            mulAdd(re3, sin3, im3, cos3),
          ),
        );
      } else {
        const skipped: usize = (i & ~(run - 1)) * 3;
        const out = to + i + skipped;
        storePair(out, re0, im0);
        inline.always(storeTwiddled(out + run, re1, im1, twiddles + skipped));
        inline.always(storeTwiddled(out + 2 * run, re2, im2, twiddles + skipped + PAIR));
        inline.always(storeTwiddled(out + 3 * run, re3, im3, twiddles + skipped + 2 * PAIR));
      }
    }
  }

  /** The last pass when the size is not a power of two: a direct DFT, whose outputs k and −k share their products. */
  private anyRadix(from: usize, to: usize, apart: usize, stride: i32): void {
    const radix = this.lastRadix;
    const run = <usize>stride * 8;
    for (const end = from + run; from < end; from += PAIR, to += VECTOR) {
      for (let k = 0; 2 * k <= radix; k++) {
        let cosRe = v128.load(from);
        let cosIm = v128.load(from, VECTOR);
        let sinRe = splat(0);
        let sinIm = sinRe;
        for (let n = 1, root = k, at = from + run; n < radix; n++, at += run) {
          const cos = v128.load32_splat(addressOf(this.roots, 2 * root));
          const sin = v128.load32_splat(addressOf(this.roots, 2 * root), 4);
          cosRe = add(cosRe, mul(cos, v128.load(at)));
          cosIm = add(cosIm, mul(cos, v128.load(at, VECTOR)));
          sinRe = add(sinRe, mul(sin, v128.load(at)));
          sinIm = add(sinIm, mul(sin, v128.load(at, VECTOR)));
          root += root + k < radix ? k : k - radix;
        }
        storeSplit(to + (run / 2) * k, apart, sub(cosRe, sinIm), add(cosIm, sinRe));
        if (k > 0) storeSplit(to + (run / 2) * (radix - k), apart, add(cosRe, sinIm), sub(cosIm, sinRe));
      }
    }
  }

  /** The last pass when the size is twice a power of four. */
  private radix2(from: usize, to: usize, apart: usize): void {
    const half = <usize>this.size * 4;
    for (const end = from + half; from < end; from += PAIR, to += VECTOR) {
      const aRe = v128.load(from);
      const aIm = v128.load(from, VECTOR);
      const bRe = v128.load(from + half);
      const bIm = v128.load(from + half, VECTOR);
      storeSplit(to, apart, add(aRe, bRe), add(aIm, bIm));
      storeSplit(to + half / 2, apart, sub(aRe, bRe), sub(aIm, bIm));
    }
  }
}

function storeSplit(at: usize, apart: usize, re: v128, im: v128): void {
  v128.store(at, re);
  v128.store(at + apart, im);
}

/** Stores a pair, multiplied by the twiddle in the first lane of another. */
function storeTwiddled(at: usize, re: v128, im: v128, twiddle: usize): void {
  const cos = v128.load32_splat(twiddle);
  const sin = v128.load32_splat(twiddle, VECTOR);
  storePair(at, mulSub(re, cos, im, sin), mulAdd(re, sin, im, cos));
}
