// The nonlinear multiple sinusoidal estimator as printed, for M sinusoids at unrelated frequencies.
// State [α(1) … α(M), z[k] … z[k−M+1]], with z[k+1] = Σ α(i)·z[k+1−i] and y = z + v.
// Nishiyama, "Nonlinear Estimation of Harmonic Signals", equations 3 to 9.

import { Complex, Complexes, Doubles, ZERO, angle, complexes, doubles, plus, times } from '../../math/complex';
import { predictorRoots, predictorWithRoots } from '../../math/polynomial';
import { TWO_PI } from '../../math/scalar';
import { CompanionFilter } from './companion-filter';

export class CompanionNmse extends CompanionFilter {
  constructor(signal: Complexes, roots: Complexes) {
    super(signal, roots.length, roots.length);
    const predictor = predictorWithRoots(roots);
    for (let i = 0; i < roots.length; i++) this.setState(i, predictor[i]);
  }

  /** The frequencies of the current predictor, in cycles per sample, rising. */
  frequencies(): Doubles {
    const predictor = complexes(this.order);
    for (let i = 0; i < this.order; i++) predictor[i] = this.state(i);
    const roots = predictorRoots(predictor);
    const frequencies = doubles(this.order);
    for (let i = 0; i < this.order; i++) frequencies[i] = angle(roots[i]) / TWO_PI;
    return frequencies.sort();
  }

  protected extrapolate(): Complex {
    const order = this.order;
    let next = ZERO;
    for (let i = 0; i < order; i++) {
      next = plus(next, times(this.state(i), this.state(order + i)));
      this.jacobian.add(order, i, this.state(order + i));
      this.jacobian.add(order, order + i, this.state(i));
    }
    return next;
  }
}
