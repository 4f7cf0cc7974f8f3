import { TWO_PI } from './scalar';
import { Floats, LANES, add, copy, floats, load4, mulAdd, mulSub, splat, store4, storeTransposed, sub } from './vector';

/** Complex FFT on split arrays: Stockham's self-sorting form in radix 4. The size is a power of two from 16. */
export class Fft {
  /** e^(−2πj·k·p/size) for k = 1, 2, 3 in turn, each for p below size/4. */
  private readonly twiddleRe: Floats;
  private readonly twiddleIm: Floats;
  private readonly spareRe: Floats;
  private readonly spareIm: Floats;

  constructor(readonly size: i32) {
    const quarter = size >> 2;
    this.twiddleRe = floats(3 * quarter);
    this.twiddleIm = floats(3 * quarter);
    this.spareRe = floats(size);
    this.spareIm = floats(size);
    for (let i = 0; i < 3 * quarter; i++) {
      const angle = (-TWO_PI * (1 + i / quarter) * (i % quarter)) / size;
      this.twiddleRe[i] = <f32>Math.cos(angle);
      this.twiddleIm[i] = <f32>Math.sin(angle);
    }
  }

  /** Transforms in place. Passing (im, re) gives the inverse, scaled by `size`. */
  transform(re: Floats, im: Floats): void {
    const size = this.size;
    let fromRe = this.spareRe;
    let fromIm = this.spareIm;
    let toRe = re;
    let toIm = im;
    inline.always(this.radix4(re, im, fromRe, fromIm, 1, true));
    let stride = 4;
    for (; 4 * stride <= size; stride <<= 2) {
      inline.always(this.radix4(fromRe, fromIm, toRe, toIm, stride, false));
      const freeRe = fromRe;
      const freeIm = fromIm;
      fromRe = toRe;
      fromIm = toIm;
      toRe = freeRe;
      toIm = freeIm;
    }
    if (stride < size) {
      this.radix2(fromRe, re);
      this.radix2(fromIm, im);
    } else if (fromRe != re) {
      copy(re, 0, fromRe, 0, size);
      copy(im, 0, fromIm, 0, size);
    }
  }

  /** In the first pass the four lanes are four twiddles; in later ones they share a twiddle. */
  private radix4(fromRe: Floats, fromIm: Floats, toRe: Floats, toIm: Floats, stride: i32, first: bool): void {
    const quarter = this.size >> 2;
    const cos = this.twiddleRe;
    const sin = this.twiddleIm;
    const run = first ? LANES : stride;
    for (let p = 0; p < quarter; p += run) {
      const cos1 = first ? load4(cos, p) : splat(cos[p]);
      const sin1 = first ? load4(sin, p) : splat(sin[p]);
      const cos2 = first ? load4(cos, p + quarter) : splat(cos[p + quarter]);
      const sin2 = first ? load4(sin, p + quarter) : splat(sin[p + quarter]);
      const cos3 = first ? load4(cos, p + 2 * quarter) : splat(cos[p + 2 * quarter]);
      const sin3 = first ? load4(sin, p + 2 * quarter) : splat(sin[p + 2 * quarter]);
      for (let i = p, out = 4 * p; i < p + run; i += LANES, out += LANES) {
        const aRe = load4(fromRe, i);
        const bRe = load4(fromRe, i + quarter);
        const cRe = load4(fromRe, i + 2 * quarter);
        const dRe = load4(fromRe, i + 3 * quarter);
        const aIm = load4(fromIm, i);
        const bIm = load4(fromIm, i + quarter);
        const cIm = load4(fromIm, i + 2 * quarter);
        const dIm = load4(fromIm, i + 3 * quarter);
        const re0 = add(add(aRe, cRe), add(bRe, dRe));
        const im0 = add(add(aIm, cIm), add(bIm, dIm));
        const re1 = add(sub(aRe, cRe), sub(bIm, dIm));
        const im1 = sub(sub(aIm, cIm), sub(bRe, dRe));
        const re2 = sub(add(aRe, cRe), add(bRe, dRe));
        const im2 = sub(add(aIm, cIm), add(bIm, dIm));
        const re3 = sub(sub(aRe, cRe), sub(bIm, dIm));
        const im3 = add(sub(aIm, cIm), sub(bRe, dRe));
        const turnedRe1 = mulSub(re1, cos1, im1, sin1);
        const turnedIm1 = mulAdd(re1, sin1, im1, cos1);
        const turnedRe2 = mulSub(re2, cos2, im2, sin2);
        const turnedIm2 = mulAdd(re2, sin2, im2, cos2);
        const turnedRe3 = mulSub(re3, cos3, im3, sin3);
        const turnedIm3 = mulAdd(re3, sin3, im3, cos3);
        if (first) {
          inline.always(storeTransposed(toRe, out, re0, turnedRe1, turnedRe2, turnedRe3));
          inline.always(storeTransposed(toIm, out, im0, turnedIm1, turnedIm2, turnedIm3));
        } else {
          store4(toRe, out, re0);
          store4(toIm, out, im0);
          store4(toRe, out + stride, turnedRe1);
          store4(toIm, out + stride, turnedIm1);
          store4(toRe, out + 2 * stride, turnedRe2);
          store4(toIm, out + 2 * stride, turnedIm2);
          store4(toRe, out + 3 * stride, turnedRe3);
          store4(toIm, out + 3 * stride, turnedIm3);
        }
      }
    }
  }

  /** The last pass when the size is not a power of four. It needs no twiddles, and may run in place. */
  private radix2(from: Floats, to: Floats): void {
    const half = this.size >> 1;
    for (let i = 0; i < half; i += LANES) {
      const a = load4(from, i);
      const b = load4(from, i + half);
      store4(to, i, add(a, b));
      store4(to, i + half, sub(a, b));
    }
  }
}
