// Sinusoids by linear prediction through a truncated SVD.
// Nishiyama, "Nonlinear Estimation of Harmonic Signals", section 3.2, equations 10 to 12.

import { Complexes, complexes, magnitude } from '../../math/complex';
import { predictorRoots } from '../../math/polynomial';
import { Svd, columnsOf } from '../../math/svd';

/** The paper's L, which it uses for 11 sinusoids. */
const PAPER_ORDER: i32 = 20;

/** The paper's L, or more for many sinusoids, or as much as `length` samples allow. */
export function defaultOrder(sinusoids: i32, length: i32): i32 {
  return min(max(PAPER_ORDER, 2 * sinusoids - 2), length / 2);
}

/** The roots nearest the unit circle, nearest first, of the predictor that fits the first `window` samples. */
export function svdRoots(signal: Complexes, window: i32, sinusoids: i32, order: i32): Complexes {
  const past = columnsOf(window - order, order);
  const next = complexes(window - order);
  for (let row = 0; row < next.length; row++) {
    next[row] = signal[order + row];
    for (let lag = 0; lag < order; lag++) past[lag][row] = signal[order + row - lag - 1];
  }
  const candidates = predictorRoots(new Svd(past).solve(next, sinusoids));
  const roots = complexes(sinusoids);
  for (let m = 0; m < sinusoids; m++) {
    let nearest = m;
    for (let i = m + 1; i < order; i++) {
      if (abs(magnitude(candidates[i]) - 1) < abs(magnitude(candidates[nearest]) - 1)) nearest = i;
    }
    roots[m] = candidates[nearest];
    candidates[nearest] = candidates[m];
  }
  return roots;
}
