import { Fft } from './fft';
import { TWO_PI } from './scalar';
import { Floats, LANES, add, clear, copyAll, floats, load4, mul, mulAdd, mulSub, reversed } from './vector';
import { splat, store4, sub } from './vector';

function subtract(to: Floats, a: Floats, b: Floats): void {
  for (let i = 0, length = to.length; i < length; i += LANES) store4(to, i, sub(load4(a, i), load4(b, i)));
}

/** Bins 0 to size/2 of a real signal's spectrum, with room for a vector to run past the last. */
export class Spectrum {
  readonly re: Floats;
  readonly im: Floats;

  constructor(size: i32) {
    this.re = floats(size / 2 + LANES);
    this.im = floats(size / 2 + LANES);
  }

  clear(): void {
    clear(this.re);
    clear(this.im);
  }

  copyFrom(other: Spectrum): void {
    copyAll(this.re, other.re);
    copyAll(this.im, other.im);
  }

  /** Becomes a − b. */
  setDifference(a: Spectrum, b: Spectrum): void {
    subtract(this.re, a.re, b.re);
    subtract(this.im, a.im, b.im);
  }
}

/** The FFT of a real signal, through a complex one of half the size. The size is a multiple of 32. */
export class RealFft {
  private readonly half: Fft;
  /** −j·e^(−2πj·k/size)/2 for k below size/4. */
  private readonly twiddleRe: Floats;
  private readonly twiddleIm: Floats;

  constructor(readonly size: i32) {
    this.half = new Fft(size / 2);
    this.twiddleRe = floats(size / 4);
    this.twiddleIm = floats(size / 4);
    for (let k = 0; k < size / 4; k++) {
      this.twiddleRe[k] = <f32>(-0.5 * Math.sin((TWO_PI * k) / size));
      this.twiddleIm[k] = <f32>(-0.5 * Math.cos((TWO_PI * k) / size));
    }
  }

  /** Transforms the product of a window and `size` samples from `from` on. */
  forward(samples: Floats, window: Floats, spectrum: Spectrum, from: i32 = 0): void {
    const re = spectrum.re;
    const im = spectrum.im;
    const half = this.half.size;
    for (let i = 0; i < half; i += LANES) {
      const first = mul(load4(samples, from + 2 * i), load4(window, 2 * i));
      const second = mul(load4(samples, from + 2 * i + LANES), load4(window, 2 * i + LANES));
      store4(re, i, v128.shuffle<f32>(first, second, 0, 2, 4, 6));
      store4(im, i, v128.shuffle<f32>(first, second, 1, 3, 5, 7));
    }
    this.half.transform(re, im);
    re[half] = re[0];
    im[half] = im[0];
    this.untangle(re, im, 1);
  }

  /** Fills `samples` with the end of the inverse transform, scaled by size/2. The spectrum is overwritten. */
  inverse(spectrum: Spectrum, samples: Floats): void {
    const re = spectrum.re;
    const im = spectrum.im;
    this.untangle(re, im, -1);
    this.half.transform(im, re);
    const from = (this.size - samples.length) / 2;
    for (let i = 0; i < samples.length; i += LANES) {
      store4(samples, i, v128.shuffle<f32>(load4(re, from + i / 2), load4(im, from + i / 2), 0, 4, 1, 5));
    }
  }

  /** Turns the spectrum of even + j·odd samples into the real signal's (direction 1), or back (−1). */
  private untangle(re: Floats, im: Floats, direction: f32): void {
    const half = this.half.size;
    const cos = this.twiddleRe;
    const sin = this.twiddleIm;
    const oneHalf = splat(0.5);
    for (let k = 0, mirror = half - 3; k < half >> 1; k += LANES, mirror -= LANES) {
      const lowRe = load4(re, k);
      const lowIm = load4(im, k);
      const highRe = reversed(load4(re, mirror));
      const highIm = reversed(load4(im, mirror));
      const evenRe = mul(oneHalf, add(lowRe, highRe));
      const evenIm = mul(oneHalf, sub(lowIm, highIm));
      const signedSin = mul(splat(direction), load4(sin, k));
      const oddRe = mulSub(sub(lowRe, highRe), load4(cos, k), add(lowIm, highIm), signedSin);
      const oddIm = mulAdd(sub(lowRe, highRe), signedSin, add(lowIm, highIm), load4(cos, k));
      store4(re, k, add(evenRe, oddRe));
      store4(im, k, add(evenIm, oddIm));
      store4(re, mirror, reversed(sub(evenRe, oddRe)));
      store4(im, mirror, reversed(sub(oddIm, evenIm)));
    }
    im[half >> 1] = -im[half >> 1];
  }
}
