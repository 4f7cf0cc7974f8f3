// The linear Kalman filter for the same ODE and state as the EKF. Its polynomial is evaluated at the measured signal
// and its derivative instead of at the state, so it cannot escape, but noise in them biases it.
// Wigren, Abd-Elrady and Söderström, "Harmonic Signal Analysis with Kalman Filters Using Periodic Orbits of
// Nonlinear ODEs", equations 13 to 16.

import { Complex, Complexes, ZERO, im, re } from '../../math/complex';
import { OdeEkf } from './ode-ekf';

export class OdeKalman extends OdeEkf {
  private point: Complex = ZERO;

  constructor(
    degree: i32,
    interval: f64,
    substeps: i32,
    /** The measured (y, y′) to use from each sample to the next. */
    private readonly points: Complexes,
  ) {
    super(degree, interval, substeps);
  }

  step(sample: Complex, n: i32): Complex {
    const estimate = super.step(sample, n);
    this.point = this.points[n];
    return estimate;
  }

  protected accelerate(): f64 {
    const acceleration = this.ode.evaluate(this.stateRe, re(this.point), im(this.point));
    this.ode.byPosition = 0;
    this.ode.byVelocity = 0;
    return acceleration;
  }
}
