// The Hann-windowed periodogram of a segment, and the noise floor under its spectral lines.

import { Complexes, Doubles, ZERO, complexes, doubles, norm, phasor, re, scaled, times } from '../../math/complex';
import { Radix2, nextPowerOfTwo } from '../../math/dft';
import { TWO_PI } from '../../math/scalar';

/** The minimum zero-padding factor. */
const OVERSAMPLING: i32 = 2;
/** The noise bandwidth of the Hann window, in bins. */
export const HANN_BINS: f64 = 1.5;
/** The floor is measured in bands this many bins wide. */
const BAND_BINS: i32 = 32;
/** The mean of an exponential variable, as a bin of noise is, over its geometric mean. */
const MEAN_OVER_GEOMETRIC: f64 = 1.781;
/** Noise through a one-pole low-pass, whatever its corner, has at most this over k of its power in bin k. */
const RUMBLE_BOUND: f64 = 0.16;
/** Below the rounding of a signal of unit power. */
const MIN_POWER: f64 = 1e-30;
/** The highest noise peak is about ln(bins) times the floor. The detection threshold adds this margin. */
const MARGIN: f64 = 10;
/**
 * Windows are ranked by `explained` times this power of their length, so doubling one may cost a ninth of that
 * fraction.
 */
const LENGTH_PREFERENCE: f64 = 1.0 / 6;

/** The ratio to the noise floor at which a line is detected. It is higher in a short window, whose floor is noisier. */
export function detectionThreshold(window: i32): f64 {
  return Math.log(window) + MARGIN * (1 + (2.0 * BAND_BINS) / window);
}

/** A window in which a search has looked for lines. */
export class SearchWindow {
  /** The fraction of its power that they explain. */
  explained: f64 = 0;

  constructor(
    readonly from: i32,
    readonly window: i32,
  ) {}

  /** Whether another window, which explains this fraction, is better. Short ones suit a moving pitch. */
  isWorseThan(window: i32, explained: f64): bool {
    return explained * Math.pow(<f64>window / this.window, LENGTH_PREFERENCE) > this.explained;
  }
}

/** Frequencies are in cycles per sample. A complex sinusoid of amplitude 1 peaks at 1. */
export class Periodogram {
  /** The window's length, the mean power under it, and the FFT size. */
  window: i32 = 0;
  power: f64 = 0;
  size: i32 = 0;
  readonly points: Doubles;
  private readonly values: Complexes;
  private readonly radix2: Radix2;

  constructor(longestWindow: i32) {
    const capacity = nextPowerOfTwo(OVERSAMPLING * longestWindow);
    this.points = doubles(capacity);
    this.values = complexes(capacity);
    this.radix2 = new Radix2(capacity);
  }

  measure(samples: Complexes, from: i32, window: i32): void {
    const values = this.values;
    const size = nextPowerOfTwo(OVERSAMPLING * window);
    const rotation = phasor(TWO_PI / window);
    let wave = phasor(Math.PI / window);
    let energy: f64 = 0;
    for (let n = 0; n < window; n++, wave = times(wave, rotation)) {
      values[n] = scaled(samples[from + n], (1 - re(wave)) / window);
      energy += norm(values[n]);
    }
    for (let n = window; n < size; n++) values[n] = ZERO;
    this.radix2.transform(values, size);
    for (let k = 0; k < size; k++) this.points[k] = norm(values[k]);
    this.window = window;
    this.power = (energy * window) / HANN_BINS;
    this.size = size;
  }

  /** The nearest peak's frequency by Gaussian interpolation, or `frequency` if there is no peak near it. */
  peakNear(frequency: f64): f64 {
    const mask = this.size - 1;
    const point = <i32>nearest(frequency * this.size);
    const rise = Math.log(this.points[point & mask] / this.points[(point - 1) & mask]);
    const fall = Math.log(this.points[point & mask] / this.points[(point + 1) & mask]);
    return abs(rise - fall) < 2 * (rise + fall)
      ? (point + (0.5 * (rise - fall)) / (rise + fall)) / this.size
      : frequency;
  }

  /** The power at a frequency, by parabolic interpolation. */
  at(frequency: f64): f64 {
    const mask = this.size - 1;
    const position = frequency * this.size;
    const point = <i32>nearest(position);
    const offset = position - point;
    const below = this.points[(point - 1) & mask];
    const middle = this.points[point & mask];
    const above = this.points[(point + 1) & mask];
    return middle + 0.5 * offset * (above - below + offset * (above - 2 * middle + below));
  }
}

/** The noise in a spectrum, of any colour. Geometric means are taken, since a few lines hardly move them. */
export class NoiseFloor {
  private readonly bands: Doubles;
  private readonly window: f64;
  /** The sum of the bins in the two bands about 0. */
  private rumble: f64 = 0;

  constructor(spectrum: Periodogram) {
    const count = max(spectrum.window / BAND_BINS, 1);
    this.bands = doubles(count);
    this.window = spectrum.window;
    for (let bin = -BAND_BINS; bin < BAND_BINS; bin++)
      this.rumble += spectrum.at(bin / max<f64>(this.window, 2 * BAND_BINS));
    for (let band = 0; band < count; band++) {
      let sum: f64 = 0;
      for (let bin = 0; bin < BAND_BINS; bin++) {
        const point = <i32>((<f64>spectrum.size * (band * BAND_BINS + bin)) / (count * BAND_BINS));
        sum += Math.log(spectrum.points[point] + MIN_POWER);
      }
      this.bands[band] = MEAN_OVER_GEOMETRIC * Math.exp(sum / BAND_BINS);
    }
  }

  /** The higher of the two nearest bands. */
  at(frequency: f64): f64 {
    const count = this.bands.length;
    const upper = <i32>((frequency - floor(frequency)) * count + 0.5);
    return max(this.bands[upper >= count ? 0 : upper], this.bands[upper == 0 ? count - 1 : upper - 1]);
  }

  /** An upper bound on the noise. Rumble is too steep for the lowest band to resolve, so there it is the worst case. */
  upperBoundAt(frequency: f64): f64 {
    const bin = abs(frequency - nearest(frequency)) * this.window;
    return max(this.at(frequency), 2 * bin < BAND_BINS ? (RUMBLE_BOUND * this.rumble) / bin : 0);
  }
}
