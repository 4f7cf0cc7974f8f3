// CR and NR: Nishiyama, "Nonlinear Estimation of Harmonic Signals", equations 43 and 44.

import { Complexes, ZERO, conj, minus, norm, plus, scaled, times } from '../../math/complex';
import { peakOf } from '../shared/estimator';

/** Ratios are held above the rounding of a double, so that a perfect estimate has a finite score. */
const MIN_ENERGY: f64 = 1e-32;

export class Quality {
  /** CR, from 0 to 1. */
  readonly correlation: f64;
  /** NR in dB: the residual error over the input noise. */
  readonly noiseReduction: f64;

  constructor(clean: Complexes, noisy: Complexes, estimate: Complexes) {
    const scale = 1 / max(max(peakOf(clean), peakOf(noisy)), f64.MIN_NORMAL_VALUE);
    let overlap = ZERO;
    let cleanEnergy = MIN_ENERGY;
    let estimateEnergy = MIN_ENERGY;
    let error = MIN_ENERGY;
    let noise = MIN_ENERGY;
    for (let n = 0; n < clean.length; n++) {
      const truth = scaled(clean[n], scale);
      const guess = scaled(estimate[n], scale);
      overlap = plus(overlap, times(truth, conj(guess)));
      cleanEnergy += norm(truth);
      estimateEnergy += norm(guess);
      error += norm(minus(guess, truth));
      noise += norm(minus(scaled(noisy[n], scale), truth));
    }
    this.correlation = norm(overlap) / (cleanEnergy * estimateEnergy);
    this.noiseReduction = 10 * Math.log10(error / noise);
  }
}
