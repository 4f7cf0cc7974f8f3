import { Floats, LANES, add, clear, copy, div, floats, load4, mul, mulAdd, mulSub } from '../math/vector';
import { splat, store4, sub } from '../math/vector';
import { BinNoise } from './bin-noise';
import { StftChannel } from '../filters/stft-channel';

/** Regularisation: this fraction of the noise covariance is added to the input's, which is only a short average. */
const LOADING: f32 = 0.6;
/** Compensates for the loading, so that pure noise is predicted at unit gain. */
const SCALE: f32 = 1 + LOADING;
/** The estimate's power is at most this many times the noise's, so that an onset cannot be taken for it. */
const MAX_ESTIMATE_RATIO: f32 = 9;
/** Diagonal loading, relative and absolute, so that single precision can solve any covariance. */
const RIDGE: f32 = 1e-4;
const MIN_POWER: f32 = 1e-20;

/**
 * A Wiener filter across frames, in each bin (after Huang and Benesty, 2012). With y the bin in the latest frame and a
 * few before, R its covariance and N the noise's, the noise in the latest frame is e₁ᵀ·N·R⁻¹·y. A partial's phase advances
 * evenly from frame to frame, so this separates it from noise in the same bin, which no gain can do. It adds no delay.
 */
export class NoisePredictor {
  private readonly taps: i32;
  /** For each channel, and each of the latest frames in a ring: its low bins. */
  private readonly pastRe: Floats;
  private readonly pastIm: Floats;
  private readonly slots: i32;
  /** For each vector of bins: R, of which the upper triangle is used. */
  private readonly covarianceRe: Floats;
  private readonly covarianceIm: Floats;
  /** For one vector of bins: the loaded R, with N's first column as a last one. */
  private readonly systemRe: Floats;
  private readonly systemIm: Floats;
  /** Where each tap's frame starts in a channel's ring. */
  private readonly starts: StaticArray<i32>;
  private newest: i32 = 0;
  private frames: f32 = 0;

  /** `lags` are the frames that it looks at, in steps back from 0. R is a mean over `memory` frames. */
  constructor(
    private readonly channels: StaticArray<StftChannel>,
    private readonly noise: BinNoise,
    readonly bins: i32,
    private readonly lags: StaticArray<i32>,
    private readonly memory: f32,
  ) {
    const taps = lags.length;
    const slots = lags[taps - 1] + 1;
    this.taps = taps;
    this.slots = slots;
    this.pastRe = floats(channels.length * slots * bins);
    this.pastIm = floats(channels.length * slots * bins);
    this.covarianceRe = floats(taps * taps * bins);
    this.covarianceIm = floats(taps * taps * bins);
    this.systemRe = floats(taps * (taps + 1) * LANES);
    this.systemIm = floats(taps * (taps + 1) * LANES);
    this.starts = new StaticArray<i32>(taps);
  }

  /** Predicts the noise in each channel's low bins, and takes it from the residual. All channels get the same filter. */
  process(channels: i32): void {
    const bins = this.bins;
    const slots = this.slots;
    this.newest = (this.newest + 1) % slots;
    this.frames = min(this.frames + 1, this.memory);
    for (let i = 0; i < this.taps; i++) this.starts[i] = ((this.newest + slots - this.lags[i]) % slots) * bins;
    for (let c = 0; c < channels; c++) {
      const residual = this.channels[c].residualSpectrum;
      const comb = this.channels[c].combSpectrum;
      for (let bin = 0, at = c * slots * bins + this.starts[0]; bin < bins; bin += LANES, at += LANES) {
        store4(this.pastRe, at, add(load4(residual.re, bin), load4(comb.re, bin)));
        store4(this.pastIm, at, add(load4(residual.im, bin), load4(comb.im, bin)));
      }
    }
    for (let bin = 0; bin < bins; bin += LANES) {
      this.updateCovariance(bin, channels);
      if (!v128.any_true(load4(this.noise.re, bin))) continue;
      this.eliminate();
      this.backSubstitute();
      for (let c = 0; c < channels; c++) this.subtract(bin, c);
    }
  }

  reset(): void {
    clear(this.pastRe);
    clear(this.pastIm);
    this.frames = 0;
  }

  splitMono(): void {
    copy(this.pastRe, this.slots * this.bins, this.pastRe, 0, this.slots * this.bins);
    copy(this.pastIm, this.slots * this.bins, this.pastIm, 0, this.slots * this.bins);
  }

  private entry(row: i32, column: i32): i32 {
    return (row * (this.taps + 1) + column) * LANES;
  }

  /** Updates R with this frame, and sets up the normal equations. */
  private updateCovariance(bin: i32, channels: i32): void {
    const taps = this.taps;
    const pastRe = this.pastRe;
    const pastIm = this.pastIm;
    const noise = this.noise;
    const first = bin * taps * taps;
    // Flushes a decayed covariance before it becomes denormal.
    const kept = v128.and(splat(1 - 1 / this.frames), f32x4.gt(load4(this.covarianceRe, first), splat(MIN_POWER)));
    const rate = splat(1 / (this.frames * <f32>channels));
    for (let i = 0; i < taps; i++) {
      for (let j = i; j < taps; j++) {
        const at = first + (i * taps + j) * LANES;
        let re = mul(kept, load4(this.covarianceRe, at));
        let im = mul(kept, load4(this.covarianceIm, at));
        for (let c = 0, from = bin; c < channels; c++, from += this.slots * this.bins) {
          const a = from + this.starts[i];
          const b = from + this.starts[j];
          re = add(re, mul(rate, mulAdd(load4(pastRe, a), load4(pastRe, b), load4(pastIm, a), load4(pastIm, b))));
          im = add(im, mul(rate, mulSub(load4(pastIm, a), load4(pastRe, b), load4(pastRe, a), load4(pastIm, b))));
        }
        store4(this.covarianceRe, at, re);
        store4(this.covarianceIm, at, im);
        const lag = (this.lags[j] - this.lags[i]) * this.bins + bin;
        re = add(re, mul(splat(LOADING), load4(noise.re, lag)));
        if (i == j) re = add(re, add(mul(splat(RIDGE), re), splat(MIN_POWER)));
        store4(this.systemRe, this.entry(i, j), re);
        store4(this.systemIm, this.entry(i, j), add(im, mul(splat(LOADING), load4(noise.im, lag))));
      }
      store4(this.systemRe, this.entry(i, taps), load4(noise.re, this.lags[i] * this.bins + bin));
      store4(this.systemIm, this.entry(i, taps), sub(splat(0), load4(noise.im, this.lags[i] * this.bins + bin)));
    }
  }

  /** Gaussian elimination, on the upper triangle alone. It leaves each pivot's reciprocal in its place. */
  private eliminate(): void {
    const taps = this.taps;
    const re = this.systemRe;
    const im = this.systemIm;
    for (let k = 0; k < taps; k++) {
      const inverse = div(splat(1), f32x4.pmax(load4(re, this.entry(k, k)), splat(MIN_POWER)));
      store4(re, this.entry(k, k), inverse);
      for (let i = k + 1; i < taps; i++) {
        const factorRe = mul(inverse, load4(re, this.entry(k, i)));
        const factorIm = mul(inverse, load4(im, this.entry(k, i)));
        for (let from = this.entry(k, i), at = this.entry(i, i), j = i; j <= taps; j++, from += LANES, at += LANES) {
          store4(re, at, sub(load4(re, at), mulAdd(factorRe, load4(re, from), factorIm, load4(im, from))));
          store4(im, at, sub(load4(im, at), mulSub(factorRe, load4(im, from), factorIm, load4(re, from))));
        }
      }
    }
  }

  /** Back substitution, which leaves the filter in the last column. */
  private backSubstitute(): void {
    const taps = this.taps;
    const re = this.systemRe;
    const im = this.systemIm;
    for (let i = taps - 1; i >= 0; i--) {
      let sumRe = load4(re, this.entry(i, taps));
      let sumIm = load4(im, this.entry(i, taps));
      for (let j = i + 1; j < taps; j++) {
        const at = this.entry(i, j);
        const known = this.entry(j, taps);
        sumRe = sub(sumRe, mulSub(load4(re, at), load4(re, known), load4(im, at), load4(im, known)));
        sumIm = sub(sumIm, mulAdd(load4(re, at), load4(im, known), load4(im, at), load4(re, known)));
      }
      store4(re, this.entry(i, taps), mul(sumRe, load4(re, this.entry(i, i))));
      store4(im, this.entry(i, taps), mul(sumIm, load4(re, this.entry(i, i))));
    }
  }

  private subtract(bin: i32, channel: i32): void {
    let re = splat(0);
    let im = splat(0);
    for (let i = 0; i < this.taps; i++) {
      const tapRe = load4(this.systemRe, this.entry(i, this.taps));
      const tapIm = load4(this.systemIm, this.entry(i, this.taps));
      const at = channel * this.slots * this.bins + this.starts[i] + bin;
      re = add(re, mulAdd(tapRe, load4(this.pastRe, at), tapIm, load4(this.pastIm, at)));
      im = add(im, mulSub(tapRe, load4(this.pastIm, at), tapIm, load4(this.pastRe, at)));
    }
    const headroom = div(
      mul(splat(MAX_ESTIMATE_RATIO), load4(this.noise.re, bin)),
      add(mulAdd(re, re, im, im), splat(MIN_POWER)),
    );
    const scale = f32x4.pmin(splat(SCALE), f32x4.sqrt(headroom));
    const residual = this.channels[channel].residualSpectrum;
    store4(residual.re, bin, sub(load4(residual.re, bin), mul(scale, re)));
    store4(residual.im, bin, sub(load4(residual.im, bin), mul(scale, im)));
  }
}
