import { Complexes, Doubles, complexes, doubles, minus, norm, plus, scaled } from '../../math/complex';
import { dft } from '../../math/dft';

/** The noise is the lower quartile of this many bins: few enough to follow rumble, and many more than a line fills. */
const NOISE_BINS: i32 = 64;
/** The mean of an exponential distribution over its lower quartile. */
const MEAN_OVER_QUARTILE: f64 = 3.48;
/** Nothing counts that is more than 80 dB under the highest bin, however clean the sound. */
const DYNAMIC_RANGE: f64 = 1e-8;
/** The first bins hold the DC offset. */
export const FIRST_BIN: i32 = 3;

/** The first bins of a sound's DFT under a Hann window, not padded, and the noise in each. */
export class HannSpectrum {
  readonly bins: Complexes;
  readonly power: Doubles;
  /** The mean power of a bin that holds no line. */
  readonly noise: Doubles;

  /** Overwrites `samples`. */
  constructor(
    samples: Complexes,
    readonly binHz: f64,
    count: i32,
  ) {
    const plain = dft(samples);
    const bins = complexes(count);
    const power = doubles(count);
    for (let m = FIRST_BIN; m < count; m++) {
      bins[m] = minus(plain[m], scaled(plus(plain[m - 1], plain[m + 1]), 0.5));
      power[m] = norm(bins[m]);
    }
    this.bins = bins;
    this.power = power;
    this.noise = noiseOf(power);
  }
}

function noiseOf(power: Doubles): Doubles {
  const noise = doubles(power.length);
  const step = NOISE_BINS / 4;
  let highest: f64 = f64.MIN_NORMAL_VALUE / DYNAMIC_RANGE;
  for (let m = 0; m < power.length; m++) highest = max(highest, power[m]);
  for (let at = 0; at < power.length; at += step) {
    const from = max(FIRST_BIN, min(at + (step - NOISE_BINS) / 2, power.length - NOISE_BINS));
    const sorted = power.slice<Doubles>(from, from + NOISE_BINS).sort();
    noise.fill(max(MEAN_OVER_QUARTILE * sorted[sorted.length / 4], DYNAMIC_RANGE * highest), at, at + step);
  }
  return noise;
}
