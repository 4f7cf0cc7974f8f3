import { Covariance } from '../math/covariance';
import { NEGLIGIBLE, TWO_PI } from '../math/scalar';
import { Floats, LANES, add, floats, load4, mul, mulAdd, mulSub, splat, store4 } from '../math/vector';
import { Partials, ROW } from './partials';

/** Unexplained power counts against the signal by this much, so an attack or a click cannot jerk the pitch. */
const ERROR_WEIGHT: f32 = 0.15;
/** An amplitude is trusted as far as its power exceeds this many times its noise. */
const NOISE_MARGIN: f32 = 2.5;
/** The stretch is damped as if it moved the partials by at least this many times what the frequency does. */
const LEAST_STRETCH_LEVER: f32 = 1;

/** The NHE's transition F, linearised. It is the identity but for the shared states' columns, so F·P·Fᴴ is O(M²). */
export class Jacobian {
  /** How each amplitude moves in a sample, for a unit of frequency or stretch. */
  readonly byFrequencyRe: Floats = floats(ROW);
  readonly byFrequencyIm: Floats = floats(ROW);
  readonly byStretchRe: Floats = floats(ROW);
  readonly byStretchIm: Floats = floats(ROW);
  /** A unit of the frequency state in radians a sample, and of the stretch state in B. */
  frequencyUnit: f32 = 0;
  stretchUnit: f32 = 0;
  /** The partials' power, less the noise in them. */
  signalPower: f32 = 0;
  private readonly trust: Floats = floats(ROW);

  constructor(
    private readonly partials: Partials,
    private readonly covariance: Covariance<f32>,
  ) {}

  /** `errorPower` is what the step's prediction missed, and `noise` the power of the noise in one amplitude. */
  linearise(errorPower: f32, noise: f32, stiff: bool): void {
    const partials = this.partials;
    const count = partials.count;
    const error = ERROR_WEIGHT * errorPower + NEGLIGIBLE;
    let power: f32 = NEGLIGIBLE;
    let frequencyPower: f32 = NEGLIGIBLE;
    let stretchPower: f32 = 0;
    for (let m = 0; m < count; m++) {
      // An amplitude that is mostly noise says nothing about the frequency.
      const trust = max<f32>(0, 1 - (NOISE_MARGIN * noise) / (partials.power(m) + NEGLIGIBLE));
      const ratio = <f32>partials.ratio[m];
      const trusted = trust * trust * partials.power(m);
      this.trust[m] = trust;
      power += trust * partials.power(m);
      frequencyPower += ratio * ratio * trusted;
      stretchPower += partials.ratioSlope[m] * partials.ratioSlope[m] * trusted;
    }
    this.signalPower = power;
    const doubt: f32 = 1 + error / power;
    const frequencyUnit: f32 = 1 / Mathf.sqrt(frequencyPower * doubt);
    // Without upper partials the stretch cannot be seen. The second term then holds it still.
    const stretchScale: f32 = stiff
      ? 1 / Mathf.sqrt((stretchPower + LEAST_STRETCH_LEVER * LEAST_STRETCH_LEVER * frequencyPower) * doubt)
      : 0;
    this.frequencyUnit = frequencyUnit;
    this.stretchUnit = stretchScale / <f32>(TWO_PI * partials.frequency);
    for (let m = 0; m < count + 3; m++) {
      const byFrequency = m < count ? <f32>partials.ratio[m] * frequencyUnit * this.trust[m] : 0;
      const byStretch = partials.ratioSlope[m] * stretchScale * this.trust[m];
      this.byFrequencyRe[m] = -byFrequency * partials.im[m];
      this.byFrequencyIm[m] = byFrequency * partials.re[m];
      this.byStretchRe[m] = -byStretch * partials.im[m];
      this.byStretchIm[m] = byStretch * partials.re[m];
    }
    for (let m = count + 3; m & (LANES - 1); m++) {
      this.byFrequencyRe[m] = this.byFrequencyIm[m] = this.byStretchRe[m] = this.byStretchIm[m] = 0;
    }
  }

  /** P ← F·P·Fᴴ, over `time` samples. */
  propagate(time: f32): void {
    this.multiplyByTransition(time);
    this.conjugateTranspose();
    this.multiplyByTransition(time);
    this.covariance.makeHermitian();
  }

  /** P ← F·P */
  private multiplyByTransition(time: f32): void {
    const re = this.covariance.re;
    const im = this.covariance.im;
    const stride = this.covariance.stride;
    const count = this.partials.count;
    const elapsed = splat(time);
    for (let j = 0; j < count + 3; j += LANES) {
      const shared = count * stride + j;
      const gainedRe = mul(elapsed, load4(re, shared + stride));
      const gainedIm = mul(elapsed, load4(im, shared + stride));
      const turnRe = mulAdd(elapsed, load4(re, shared), splat(0.5 * time), gainedRe);
      const turnIm = mulAdd(elapsed, load4(im, shared), splat(0.5 * time), gainedIm);
      const spreadRe = mul(elapsed, load4(re, shared + 2 * stride));
      const spreadIm = mul(elapsed, load4(im, shared + 2 * stride));
      store4(re, shared, add(load4(re, shared), gainedRe));
      store4(im, shared, add(load4(im, shared), gainedIm));
      for (let m = 0, at = j; m < count; m++, at += stride) {
        const uRe = splat(this.byFrequencyRe[m]);
        const uIm = splat(this.byFrequencyIm[m]);
        const vRe = splat(this.byStretchRe[m]);
        const vIm = splat(this.byStretchIm[m]);
        store4(re, at, add(load4(re, at), add(mulSub(uRe, turnRe, uIm, turnIm), mulSub(vRe, spreadRe, vIm, spreadIm))));
        store4(im, at, add(load4(im, at), add(mulAdd(uRe, turnIm, uIm, turnRe), mulAdd(vRe, spreadIm, vIm, spreadRe))));
      }
    }
  }

  private conjugateTranspose(): void {
    const re = this.covariance.re;
    const im = this.covariance.im;
    const stride = this.covariance.stride;
    for (let i = 0; i < this.covariance.size; i++) {
      for (let j = 0; j <= i; j++) {
        const lowerRe = re[i * stride + j];
        const lowerIm = im[i * stride + j];
        re[i * stride + j] = re[j * stride + i];
        im[i * stride + j] = -im[j * stride + i];
        re[j * stride + i] = lowerRe;
        im[j * stride + i] = -lowerIm;
      }
    }
  }
}
