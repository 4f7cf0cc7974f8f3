// The linear Kalman filter for the same ODE and state as the EKF. Its polynomial is evaluated at the measured signal
// and its derivative instead of at the state, so it cannot diverge, but noise in them biases it.
// Wigren, Abd-Elrady and Söderström, "Harmonic Signal Analysis with Kalman Filters Using Periodic Orbits of
// Nonlinear ODEs", equations 13 to 16.

import { Complex, Complexes, ZERO, phasor, times } from '../../math/complex';
import { OdeEkf } from './ode-ekf';

export class OdeKalman extends OdeEkf {
  /** The last sample's point, and where it has got to in this interval. */
  private measured: Complex = ZERO;
  private moved: Complex = ZERO;
  /** From one evaluation to the next, half a step on, the point moves as a sinusoid of period 2π would. */
  private readonly rotation: Complex;

  constructor(
    degree: i32,
    interval: f64,
    substeps: i32,
    /** The measured (y, y′) at each sample. */
    private readonly points: Complexes,
  ) {
    super(degree, interval, substeps);
    this.rotation = phasor((-0.5 * interval) / max(substeps, 1));
  }

  step(sample: Complex, n: i32): Complex {
    const estimate = super.step(sample, n);
    this.measured = this.points[n];
    return estimate;
  }

  advance(): void {
    this.moved = this.measured;
    super.advance();
  }

  protected accelerate(): f64 {
    this.point = this.moved;
    this.moved = times(this.moved, this.rotation);
    const acceleration = super.accelerate();
    this.ode.byPosition = 0;
    this.ode.byVelocity = 0;
    return acceleration;
  }
}
