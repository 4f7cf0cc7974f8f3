// Wigren, Abd-Elrady and Söderström, section 4: the Van der Pol oscillator y″ = −y + 2·(1 − y²)·y′.
import { addNoise, belowDb, gaussians, meanSquare, type Trial } from './synthesis.js';

export const VAN_DER_POL_STEP = 0.01;
/** The terms θ_lm·y^l·y′^m that are not zero. */
export const VAN_DER_POL_TERMS = [
  { l: 0, m: 1, value: 2 },
  { l: 1, m: 0, value: -1 },
  { l: 2, m: 1, value: -2 },
];
/** Midpoint steps in a sample, which leave an error far below any noise that is added. */
const SUBSTEPS = 10;

export interface VanDerPol {
  clean: Float64Array;
  derivative: Float64Array;
  noisy: Float64Array;
}

const accelerate = (y: number, slope: number): number => -y + 2 * (1 - y * y) * slope;

export function vanDerPol({ seed, snrDb = 15, length = 20_000 }: Trial): VanDerPol {
  const clean = new Float64Array(length);
  const derivative = new Float64Array(length);
  const time = VAN_DER_POL_STEP / SUBSTEPS;
  let [y, slope] = [0, 1];
  for (let n = 0; n < length; n++) {
    clean[n] = y;
    derivative[n] = slope;
    for (let i = 0; i < SUBSTEPS; i++) {
      const midSlope = slope + (time / 2) * accelerate(y, slope);
      slope += time * accelerate(y + (time / 2) * slope, midSlope);
      y += time * midSlope;
    }
  }
  return { clean, derivative, noisy: addNoise(clean, belowDb(meanSquare(clean), snrDb), gaussians(seed)) };
}
