import type { Complex } from '../../../host/estimators/index.js';
import {
  addComplexNoise,
  belowDb,
  gaussians,
  harmonicSum,
  series,
} from '../../../host/page/lab/experiments/synthesis.js';

interface Tone {
  frequency: number;
  amplitudes: number[];
  length: number;
  /** Below an amplitude of 1. */
  snrDb?: number;
  pole?: number;
  seed?: number;
  /** Silence comes before this sample. */
  onset?: number;
}

/** A steady complex tone with random phases, with and without noise. */
export function complexTone({ frequency, amplitudes, length, snrDb = 10, pole, seed = 1, onset = 0 }: Tone) {
  const gaussian = gaussians(seed);
  const phases = amplitudes.map(() => 3 * gaussian());
  const turns = series(length, (n) => n * frequency);
  const clean = harmonicSum(turns, phases, (m, n) => (n < onset ? 0 : amplitudes[m - 1]));
  return { clean, phases, noisy: addComplexNoise(clean, belowDb(1, snrDb), gaussian, pole) };
}

export const falling = (count: number) => Array.from({ length: count }, (_, i) => 1 / (i + 1));

export const times = ({ re, im }: Complex, gain: number) => ({
  re: re.map((x) => x * gain),
  im: im.map((x) => x * gain),
});

export const largestGap = (a: Complex, b: Complex) =>
  a.re.reduce((worst, value, n) => Math.max(worst, Math.hypot(value - b.re[n], a.im[n] - b.im[n])), 0);
