// Gouraud, Auger and Guglielmi, section 3: DC and three harmonics, all of amplitude 1, in first-order noise.
import type { Complex, CramerRaoOptions } from '../../../estimators/index.js';
import { addComplexNoise, belowDb, gaussians, harmonicSum, series, type Trial } from './synthesis.js';

const POLE = 0.95;
const FREQUENCIES = [0, 1, 2, 3].map((k) => k / 50);

export interface Coloured {
  clean: Complex;
  noisy: Complex;
  /** The truth, as `cramerRao` takes it. */
  model: Required<CramerRaoOptions>;
}

export function coloured({ seed, snrDb = 15, length = 1000 }: Trial): Coloured {
  const turns = series(length, (n) => n * FREQUENCIES[1]);
  const { re, im } = harmonicSum(turns, [0, 0, 0], () => 1);
  const clean = { re: re.map((value) => value + 1), im };
  const variance = belowDb(FREQUENCIES.length, snrDb);
  return {
    clean,
    noisy: addComplexNoise(clean, variance, gaussians(seed), POLE),
    model: { frequencies: FREQUENCIES, length, noiseVariance: variance * (1 - POLE ** 2), noiseCoefficients: [-POLE] },
  };
}

/** The paper's σ²: the mean squared error of the amplitudes. */
export const amplitudeError = ({ re, im }: Complex): number =>
  re.reduce((sum, value, k) => sum + (value - 1) ** 2 + im[k] ** 2, 0) / re.length;
