// The polynomial z^L − α(1)·z^(L−1) − … − α(L) of a linear predictor α, which is stored from α(1).

import { Complexes, ONE, ZERO, complexes, divided, minus, norm, phasor, plus, times } from './complex';
import { TWO_PI } from './scalar';

/** Simple roots take about ten iterations; repeated ones converge only linearly. */
const MAX_ITERATIONS: i32 = 200;
const TOLERANCE: f64 = 1e-14;
/** Rotates the initial guesses off the real axis, where a real polynomial would hold them. */
const GUESS_OFFSET_RADIANS: f64 = 0.4;

/** All the roots, by the Aberth-Ehrlich iteration. */
export function predictorRoots(predictor: Complexes): Complexes {
  const count = predictor.length;
  const roots = complexes(count);
  for (let i = 0; i < count; i++) roots[i] = phasor((TWO_PI * i + GUESS_OFFSET_RADIANS) / count);
  for (let iteration = 0, moved: f64 = 1; iteration < MAX_ITERATIONS && moved > TOLERANCE * TOLERANCE; iteration++) {
    moved = 0;
    for (let i = 0; i < count; i++) {
      let value = ONE;
      let slope = ZERO;
      let repulsion = ZERO;
      for (let k = 0; k < count; k++) {
        slope = plus(times(slope, roots[i]), value);
        value = minus(times(value, roots[i]), predictor[k]);
        if (k != i) repulsion = plus(repulsion, divided(ONE, minus(roots[i], roots[k])));
      }
      const move = divided(value, minus(slope, times(value, repulsion)));
      if (!isFinite(norm(move))) continue;
      roots[i] = minus(roots[i], move);
      moved = max(moved, norm(move));
    }
  }
  return roots;
}

/** The predictor whose polynomial has these roots. */
export function predictorWithRoots(roots: Complexes): Complexes {
  const predictor = complexes(roots.length);
  for (let k = 0; k < roots.length; k++) {
    for (let i = k; i > 0; i--) predictor[i] = minus(predictor[i], times(roots[k], predictor[i - 1]));
    predictor[0] = plus(predictor[0], roots[k]);
  }
  return predictor;
}
