import { Bands } from '../filters/bands';
import { decibels, scalarPower, towards } from '../math/approximate';
import { Spectrum } from '../math/real-fft';
import { TWO_PI } from '../math/scalar';
import { Floats, LANES, add, copyAll, div, floats, load4, mul, mulAdd, mulSub } from '../math/vector';
import { splat, store4, sub } from '../math/vector';
import { FeatureMap } from './feature-map';
import { LONG_BANDS } from './layout';
import { Loudness } from './loudness';

export const LONG_FEATURES: i32 = 5;

const MEAN_SECONDS: f32 = 1;
/** A band's noise floor tracks the minimum of its level, smoothed over this long, and rises at this rate. */
const SMOOTHING_SECONDS: f32 = 0.05;
const FLOOR_DB_PER_SECOND: f32 = 8;
/** Until then the first frames' windows are not full. */
const SETTLING_SECONDS: f32 = 0.04;
/** The phase advance is taken in the bands under this one, which end at this bin, near 3.7 kHz. */
const PHASE_BANDS: i32 = 76;
const PHASE_BINS: i32 = 120;

/** The features of one channel's 32 ms frames. */
export class LongFeatures {
  readonly map: FeatureMap = new FeatureMap(LONG_FEATURES, LONG_BANDS);
  /** Each band's level in the latest frame, and its floor. */
  readonly levelDb: Floats = floats(LONG_BANDS);
  readonly floorDb: Floats = floats(LONG_BANDS);

  private readonly density: Floats = floats(LONG_BANDS);
  private readonly meanDb: Floats = floats(LONG_BANDS);
  private readonly smoothDb: Floats = floats(LONG_BANDS);
  /** The last frame's spectrum, rotated by each bin's nominal phase advance, and its bands' amplitudes. */
  private readonly predicted: Spectrum = new Spectrum(2 * PHASE_BINS);
  private readonly lastAmplitude: Floats = floats(LONG_BANDS);
  private readonly rotation: Spectrum = new Spectrum(2 * PHASE_BINS);
  private readonly products: Spectrum = new Spectrum(2 * PHASE_BINS);
  private readonly advanceRe: Floats = floats(LONG_BANDS);
  private readonly advanceIm: Floats = floats(LONG_BANDS);

  /** `stepFraction` is the step from frame to frame over the FFT's size. */
  constructor(
    private readonly bands: Bands,
    private readonly frameSeconds: f32,
    stepFraction: f64,
  ) {
    for (let bin = 0; bin < PHASE_BINS; bin++) {
      this.rotation.re[bin] = <f32>Math.cos(TWO_PI * bin * stepFraction);
      this.rotation.im[bin] = <f32>Math.sin(TWO_PI * bin * stepFraction);
    }
  }

  update(spectrum: Spectrum, loudness: Loudness): void {
    this.bands.gather(spectrum, this.density);
    this.measurePhaseAdvance(spectrum);
    const map = this.map;
    const isSettling = loudness.seconds < SETTLING_SECONDS;
    const empty = splat(scalarPower(loudness.emptyDb));
    const meanRate = splat(isSettling ? 1 : this.frameSeconds / min(loudness.seconds, MEAN_SECONDS));
    const smoothRate = splat(isSettling ? 1 : this.frameSeconds / SMOOTHING_SECONDS);
    const rise = splat(isSettling ? Infinity : FLOOR_DB_PER_SECOND * this.frameSeconds);
    for (let band = 0; band < LONG_BANDS; band += LANES) {
      const density = add(load4(this.density, band), empty);
      const level = decibels(density);
      const mean = towards(load4(this.meanDb, band), level, meanRate);
      const smooth = towards(load4(this.smoothDb, band), level, smoothRate);
      const floor = f32x4.pmin(smooth, add(load4(this.floorDb, band), rise));
      const amplitude = f32x4.sqrt(density);
      const scale = div(splat(1), add(mul(amplitude, load4(this.lastAmplitude, band)), empty));
      store4(this.levelDb, band, level);
      store4(this.meanDb, band, mean);
      store4(this.smoothDb, band, smooth);
      store4(this.floorDb, band, floor);
      store4(this.lastAmplitude, band, amplitude);
      map.put(0, band, level, loudness.referenceDb - 25, 14);
      map.put(1, band, sub(level, mean), 0, 9);
      map.put(2, band, sub(level, floor), 10, 12);
      map.put(3, band, mul(scale, load4(this.advanceRe, band)), 0, 0.7);
      map.put(4, band, mul(scale, load4(this.advanceIm, band)), 0, 0.7);
    }
  }

  reset(): void {
    this.predicted.clear();
  }

  copyFrom(other: LongFeatures): void {
    copyAll(this.levelDb, other.levelDb);
    copyAll(this.floorDb, other.floorDb);
    copyAll(this.meanDb, other.meanDb);
    copyAll(this.smoothDb, other.smoothDb);
    copyAll(this.lastAmplitude, other.lastAmplitude);
    this.predicted.copyFrom(other.predicted);
  }

  /**
   * The phase advance, less the nominal one, gives a partial's frequency within its bin. Noise has no coherent advance.
   */
  private measurePhaseAdvance(spectrum: Spectrum): void {
    const predicted = this.predicted;
    for (let bin = 0; bin < PHASE_BINS; bin += LANES) {
      const re = load4(spectrum.re, bin);
      const im = load4(spectrum.im, bin);
      const lastRe = load4(predicted.re, bin);
      const lastIm = load4(predicted.im, bin);
      store4(this.products.re, bin, mulAdd(re, lastRe, im, lastIm));
      store4(this.products.im, bin, mulSub(im, lastRe, re, lastIm));
      store4(predicted.re, bin, mulSub(re, load4(this.rotation.re, bin), im, load4(this.rotation.im, bin)));
      store4(predicted.im, bin, mulAdd(re, load4(this.rotation.im, bin), im, load4(this.rotation.re, bin)));
    }
    this.bands.gatherComplex(this.products, PHASE_BANDS, this.advanceRe, this.advanceIm);
  }
}
