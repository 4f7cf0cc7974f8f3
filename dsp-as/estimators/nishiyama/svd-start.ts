// Frequencies by linear prediction through a truncated SVD.
// Nishiyama, "Nonlinear Estimation of Harmonic Signals", section 3.2, equations 10 to 12.

import { Complexes, Doubles, angle, complexes, doubles, magnitude } from '../../math/complex';
import { predictorRoots } from '../../math/polynomial';
import { TWO_PI } from '../../math/scalar';
import { Svd, columnsOf } from '../../math/svd';
import { powerAt } from '../shared/harmonic-search';

/** The paper's L, which it uses for 11 sinusoids. */
const PAPER_ORDER: i32 = 20;
/** The paper's N_s over its L. */
const WINDOW_PER_ORDER: i32 = 3;

export class SvdStart {
  /** The roots nearest the unit circle, one for each sinusoid. */
  readonly roots: Complexes;
  /** Their angles, in cycles a sample. */
  readonly frequencies: Doubles;
  /** The frequency of the strongest. The paper does not say which one is the fundamental. */
  fundamental: f64 = 0;

  /** An `order` of 0 chooses the paper's, or more for many sinusoids. */
  constructor(signal: Complexes, sinusoids: i32, order: i32 = 0) {
    this.roots = complexes(sinusoids);
    this.frequencies = doubles(sinusoids);
    if (order == 0) order = min(max(PAPER_ORDER, 2 * sinusoids - 2), signal.length / 2);
    const window = min(WINDOW_PER_ORDER * order, signal.length);
    const past = columnsOf(window - order, order);
    const next = complexes(window - order);
    for (let row = 0; row < next.length; row++) {
      next[row] = signal[order + row];
      for (let lag = 0; lag < order; lag++) past[lag][row] = signal[order + row - lag - 1];
    }
    this.keepNearest(predictorRoots(new Svd(past).solve(next, sinusoids)));

    let strongest: f64 = 0;
    for (let m = 0; m < sinusoids; m++) {
      this.frequencies[m] = angle(this.roots[m]) / TWO_PI;
      const power = powerAt(signal, window, this.frequencies[m]);
      if (power > strongest) this.fundamental = this.frequencies[m];
      strongest = max(strongest, power);
    }
  }

  private keepNearest(candidates: Complexes): void {
    for (let m = 0; m < this.roots.length; m++) {
      let nearest = m;
      for (let i = m + 1; i < candidates.length; i++) {
        if (abs(magnitude(candidates[i]) - 1) < abs(magnitude(candidates[nearest]) - 1)) nearest = i;
      }
      this.roots[m] = candidates[nearest];
      candidates[nearest] = candidates[m];
    }
  }
}
