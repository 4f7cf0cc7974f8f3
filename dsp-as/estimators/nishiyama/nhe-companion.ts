// The nonlinear harmonic estimator as printed.
// State [γ, z[k] … z[k−M+1]], with z[k+1] = Σ α(i)·z[k+1−i], where α follows from γ, and y = z + v.
// Nishiyama, "Nonlinear Estimation of Harmonic Signals", theorem 1, with the sparse update of section 4.4.

import { Complex, Complexes, ZERO, angle, phasor, plus, times } from '../../math/complex';
import { TWO_PI } from '../../math/scalar';
import { CompanionFilter } from './companion-filter';
import { HarmonicPredictor } from './harmonic-predictor';

export class CompanionNhe extends CompanionFilter {
  private readonly predictor: HarmonicPredictor;

  constructor(signal: Complexes, harmonics: i32, frequency: f64) {
    super(signal, 1, harmonics);
    this.predictor = new HarmonicPredictor(harmonics);
    this.setState(0, phasor(TWO_PI * frequency));
  }

  step(sample: Complex, n: i32): Complex {
    const estimate = super.step(sample, n);
    this.frequency = angle(this.state(0)) / TWO_PI;
    return estimate;
  }

  protected extrapolate(): Complex {
    const predictor = this.predictor;
    predictor.update(this.state(0));
    let next = ZERO;
    let byGamma = ZERO;
    for (let i = 1; i <= this.order; i++) {
      next = plus(next, times(predictor.alpha[i], this.state(i)));
      byGamma = plus(byGamma, times(predictor.slope[i], this.state(i)));
      this.jacobian.add(1, i, predictor.alpha[i]);
    }
    this.jacobian.add(1, 0, byGamma);
    return next;
  }
}
