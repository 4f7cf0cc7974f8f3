// Fits sinusoids to a window of any length with the paper's SVD, which takes only about 60 samples.
// So it runs on a narrow band around each sinusoid, shifted to 0 Hz and decimated, with the others subtracted.

import {
  Complex,
  Complexes,
  Doubles,
  ONE,
  ZERO,
  angle,
  complex,
  complexes,
  divided,
  doubles,
  exponential,
  im,
  minus,
  norm,
  phasor,
  plus,
  re,
  scaled,
  times,
} from '../../math/complex';
import { hann } from '../../math/dft';
import { TWO_PI, wrapPhase } from '../../math/scalar';
import { Svd, columnsOf } from '../../math/svd';
import { Sound, powerOf, removeOffset } from '../shared/sound';
import { svdRoots, defaultOrder } from './svd-roots';

/** The least number of samples that a band is decimated to. */
const BAND_SAMPLES: i32 = 64;
/** The length of the anti-alias kernel, in decimated samples. */
const KERNEL_INTERVALS: i32 = 3;
/** Sinusoids this close to a band's centre, in radians a decimated sample, are fitted together. */
const REACH_RADIANS: f64 = 2;

/** amplitude·e^(rate·n), or its real part in a real sound. */
export class Sinusoid {
  /** The mean of its squared magnitude over the window. */
  readonly power: f64;

  constructor(
    /** The growth in nepers, plus j times the phase advance in radians, per sample. */
    readonly rate: Complex,
    readonly amplitude: Complex,
    window: i32,
  ) {
    const growth = 2 * re(rate) * window;
    this.power = norm(amplitude) * (growth == 0 ? 1 : Math.expm1(growth) / growth);
  }

  /** In cycles per sample. */
  get frequency(): f64 {
    return im(this.rate) / TWO_PI;
  }
}

export class SinusoidFit {
  sinusoids: Sinusoid[] = [];
  /** The window minus the sinusoids and the DC offset. */
  readonly residual: Complexes;
  private readonly interval: i32;
  private readonly kernel: Doubles;
  private readonly band: Complexes;

  constructor(
    private readonly sound: Sound,
    readonly from: i32,
    readonly window: i32,
  ) {
    const interval = max(window / BAND_SAMPLES, 1);
    const taps = KERNEL_INTERVALS * (interval - 1) + 1;
    this.residual = sound.samples.slice<Complexes>(from, from + window);
    this.interval = interval;
    this.kernel = doubles(taps);
    this.band = complexes((window - taps) / interval + 1);
    for (let n = 0; n < taps; n++) this.kernel[n] = hann(n, taps);
    removeOffset(this.residual);
  }

  get residualPower(): f64 {
    return powerOf(this.residual, 0, this.window);
  }

  /** Adds a sinusoid near `frequency`, in cycles per sample. */
  add(frequency: f64): void {
    const rotation = phasor(TWO_PI * frequency);
    let sum = ZERO;
    for (let n = this.window - 1; n >= 0; n--) sum = plus(divided(sum, rotation), this.residual[n]);
    const sinusoid = new Sinusoid(
      complex(0, TWO_PI * frequency),
      scaled(sum, this.sound.sides / this.window),
      this.window,
    );
    this.sinusoids.push(sinusoid);
    this.mix(sinusoid, -1);
    this.refit(TWO_PI * frequency);
  }

  /** Fits each again, now that the others are known. */
  refitAll(): void {
    removeOffset(this.residual);
    const before = this.sinusoids.slice();
    for (let i = 0; i < before.length; i++) if (this.sinusoids.includes(before[i])) this.refit(im(before[i].rate));
  }

  private mix(sinusoid: Sinusoid, sign: f64): void {
    const residual = this.residual;
    const root = exponential(sinusoid.rate);
    const parts = complex(sign, this.sound.real ? 0 : sign);
    for (let n = 0, value = sinusoid.amplitude; n < this.window; n++, value = times(value, root)) {
      residual[n] = plus(residual[n], f64x2.mul(value, parts));
    }
  }

  /** Replaces the sinusoids near `centre`, in radians per sample, if the SVD finds better ones. */
  private refit(centre: f64): void {
    const near: Sinusoid[] = [];
    const others: Sinusoid[] = [];
    for (let i = 0; i < this.sinusoids.length; i++) {
      const distance = abs(wrapPhase(im(this.sinusoids[i].rate) - centre)) * this.interval;
      (distance < REACH_RADIANS || this.interval == 1 ? near : others).push(this.sinusoids[i]);
    }
    this.fillBand(centre, near);
    const better = this.solveBand(centre, near.length);
    // Subtracting a huge fit and adding it back would leave rounding error in the residual.
    for (let i = 0; i < better.length; i++) if (!(better[i].power < this.sound.length)) return;
    const before = this.residualPower;
    this.exchange(near, better);
    if (this.residualPower < before) this.sinusoids = others.concat(better);
    else this.exchange(better, near);
  }

  private exchange(outgoing: Sinusoid[], incoming: Sinusoid[]): void {
    for (let i = 0; i < outgoing.length; i++) this.mix(outgoing[i], 1);
    for (let i = 0; i < incoming.length; i++) this.mix(incoming[i], -1);
  }

  /** The kernel's response at a baseband rate. It is halved for a real sinusoid, which has a mirror image. */
  private response(shiftedRate: Complex): Complex {
    const root = exponential(shiftedRate);
    let sum = ZERO;
    for (let n = this.kernel.length - 1; n >= 0; n--) sum = plus(times(sum, root), complex(this.kernel[n]));
    return scaled(sum, 1 / this.sound.sides);
  }

  /** The residual's band, with these sinusoids put back but not their mirror images. */
  private fillBand(centre: f64, near: Sinusoid[]): void {
    const band = this.band;
    const rotation = phasor(-centre);
    for (let k = 0; k < band.length; k++) {
      const first = k * this.interval;
      let sum = ZERO;
      for (let n = this.kernel.length - 1; n >= 0; n--) {
        sum = plus(times(sum, rotation), scaled(this.residual[first + n], this.kernel[n]));
      }
      band[k] = times(sum, phasor(-centre * first));
    }
    for (let i = 0; i < near.length; i++) {
      const rate = minus(near[i].rate, complex(0, centre));
      const root = exponential(scaled(rate, this.interval));
      let value = times(near[i].amplitude, this.response(rate));
      for (let k = 0; k < band.length; k++, value = times(value, root)) band[k] = plus(band[k], value);
    }
  }

  private solveBand(centre: f64, count: i32): Sinusoid[] {
    const length = this.band.length;
    const roots = svdRoots(this.band, length, count, defaultOrder(count, length));
    const waves = columnsOf(length, count);
    for (let i = 0; i < count; i++) {
      for (let k = 0, value = ONE; k < length; k++, value = times(value, roots[i])) waves[i][k] = value;
    }
    const amplitudes = new Svd(waves).solve(this.band, count);
    const sinusoids: Sinusoid[] = [];
    for (let i = 0; i < count; i++) {
      const rate = scaled(complex(0.5 * Math.log(norm(roots[i])), angle(roots[i])), 1 / <f64>this.interval);
      const radians = wrapPhase(im(rate) + centre);
      const parts = complex(1, this.sound.real && radians < 0 ? -1 : 1);
      const amplitude = divided(amplitudes[i], this.response(rate));
      sinusoids.push(
        new Sinusoid(f64x2.mul(complex(re(rate), radians), parts), f64x2.mul(amplitude, parts), this.window),
      );
    }
    return sinusoids;
  }
}
