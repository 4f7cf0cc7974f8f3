// The nonlinear harmonic estimator in modal form.
// State [γ, c_1 … c_M], with c_m ← γ^m·c_m and y = Σ c_m + v.
// This is the model of Nishiyama, "Nonlinear Estimation of Harmonic Signals", equation 17, in the basis of its modes.

import { Complex, ONE, angle, norm, phasor, scaled, times } from '../../math/complex';
import { TWO_PI } from '../../math/scalar';
import { Kalman } from '../shared/kalman';
import { Start } from './nhe-start';

/** The Cramér-Rao bound on a frequency is this, over the signal-to-noise ratio and the window cubed. */
const FREQUENCY_BOUND: f64 = 12;

export class ModalNhe extends Kalman {
  /** The sum of the frequency over the samples so far. */
  turns: f64 = 0;
  /** Σ m²·power/noise: how much a sample says about the fundamental's phase. */
  private sensitivity: f64 = 0;

  constructor(
    private readonly start: Start,
    noise: f64,
    /** The natural frequency of the loop that follows the fundamental, in radians a sample. */
    private readonly pitchRate: f64,
    /** The pole distance of a harmonic of unit power, in radians a sample. */
    private readonly amplitudeRate: f64,
  ) {
    super(start.powers.length + 1);
    this.noise = noise;
    this.setState(0, phasor(TWO_PI * start.frequency));
    for (let m = 1; m < this.size; m++) {
      this.setRow(m, ONE);
      this.sensitivity += (start.powers[m - 1] * m * m) / noise;
    }
  }

  /** Until the onset the covariance is zero, so the filter takes everything for noise. */
  step(sample: Complex, n: i32): Complex {
    if (n == this.start.onset) this.begin();
    const estimate = super.step(sample, max(n - this.start.onset, 0));
    this.frequency = angle(this.state(0)) / TWO_PI;
    this.turns += this.frequency;
    return estimate;
  }

  /** Holds γ on the unit circle, and lets each harmonic wander in proportion to its expected and present power. */
  predict(): void {
    const wander = 0.5 * this.noise * this.amplitudeRate * this.amplitudeRate;
    this.setState(0, scaled(this.state(0), 1 / sqrt(norm(this.state(0)))));
    for (let m = 1; m < this.size; m++)
      this.processNoise[m] = wander * (this.start.powers[m - 1] + norm(this.state(m)));
    super.predict();
  }

  advance(): void {
    const gamma = this.state(0);
    let turn = ONE;
    this.jacobian.add(0, 0, ONE);
    for (let m = 1; m < this.size; m++) {
      const harmonic = this.state(m);
      this.jacobian.add(m, 0, scaled(times(turn, harmonic), m));
      turn = times(turn, gamma);
      this.jacobian.add(m, m, turn);
      this.setState(m, times(turn, harmonic));
    }
  }

  private begin(): void {
    const spread = FREQUENCY_BOUND / Math.pow(this.start.window, 3) + this.pitchRate ** 3;
    this.covariance.addToDiagonal(0, spread / this.sensitivity);
    this.processNoise[0] = this.pitchRate ** 4 / this.sensitivity;
    for (let m = 1; m < this.size; m++) this.covariance.addToDiagonal(m, this.start.powers[m - 1]);
  }
}
