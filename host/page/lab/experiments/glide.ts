// Nishiyama, section 5.1: eleven harmonics whose fundamental rises by half in five periods.
import type { Complex } from '../../../estimators/index.js';
import { addComplexNoise, belowDb, gaussians, harmonicSum, runningSum, series, type Trial } from './synthesis.js';

const FUNDAMENTAL = 2.3 / 80;
const DEPTH = 0.2;
const PHASES = [-3, 5, 2, 4, -3, 5, -3, 2, 4, -3, 5].map((divisor) => Math.PI / divisor);

export const GLIDE_HARMONICS = PHASES.length;

export interface Glide {
  clean: Complex;
  noisy: Complex;
  /** In cycles a sample. */
  frequency: Float64Array;
}

/** The SNR is that of the fundamental alone, as in the paper. */
export function glide({ seed, snrDb = 5, length = 180 }: Trial): Glide {
  const frequency = series(length, (n) => FUNDAMENTAL * (1 - DEPTH * Math.cos((Math.PI * n) / length)));
  const clean = harmonicSum(runningSum(frequency), PHASES, (m) => 1 / m);
  return { clean, noisy: addComplexNoise(clean, belowDb(1, snrDb), gaussians(seed)), frequency };
}
