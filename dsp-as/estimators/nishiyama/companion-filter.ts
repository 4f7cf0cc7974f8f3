// What the NMSE and the printed NHE share: a state of constant parameters followed by the last M samples,
// with the settings of section 5.1 of Nishiyama, "Nonlinear Estimation of Harmonic Signals".

import { Complex, Complexes, ONE } from '../../math/complex';
import { Kalman } from '../shared/kalman';

/** The mean power of the paper's noisy signal. Its settings hold only at this level, so inputs are scaled to it. */
export const PAPER_POWER: f64 = 1.874;

// Equation 42 and the ρ under it, all relative to the variance of the measurement noise.
const PARAMETER_VARIANCE: f64 = 1e-4;
const SAMPLE_VARIANCE: f64 = 1e4;
const PARAMETER_NOISE: f64 = 1e-3;
const SAMPLE_NOISES: StaticArray<f64> = [1e-2, 1e-4, 1e-6];

export abstract class CompanionFilter extends Kalman {
  constructor(
    signal: Complexes,
    /** Also the index of the newest sample. */
    protected readonly parameters: i32,
    protected readonly order: i32,
  ) {
    super(parameters + order);
    this.setRow(parameters, ONE);
    for (let i = 0; i < parameters; i++) {
      this.covariance.addToDiagonal(i, PARAMETER_VARIANCE);
      this.processNoise[i] = PARAMETER_NOISE;
    }
    for (let lag = 0; lag < order; lag++) {
      this.setState(parameters + lag, signal[order - 1 - lag]);
      this.covariance.addToDiagonal(parameters + lag, SAMPLE_VARIANCE);
      if (lag < SAMPLE_NOISES.length) this.processNoise[parameters + lag] = SAMPLE_NOISES[lag];
    }
  }

  /** Returns the next sample, and adds its row to the Jacobian. */
  protected abstract extrapolate(): Complex;

  advance(): void {
    const newest = this.parameters;
    for (let i = 0; i < newest; i++) this.jacobian.add(i, i, ONE);
    let incoming = this.extrapolate();
    for (let i = newest; i < this.size; i++) {
      if (i > newest) this.jacobian.add(i, i - 1, ONE);
      const outgoing = this.state(i);
      this.setState(i, incoming);
      incoming = outgoing;
    }
  }
}
