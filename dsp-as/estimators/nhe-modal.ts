// The nonlinear harmonic estimator in modal form.
// State [γ, c_1 … c_M], with c_m ← γ^m·c_m and y = Σ c_m + v.
// This is the model of Nishiyama, "Nonlinear Estimation of Harmonic Signals", equation 17, in the basis of its modes.

import { Complex, Doubles, ONE, angle, norm, phasor, scaled, times } from '../math/complex';
import { TWO_PI } from '../math/scalar';
import { Kalman } from './kalman';

/** Where the filter starts and how fast it follows, for a signal of unit power. */
export class ModalSettings {
  constructor(
    /** In cycles a sample. */
    readonly frequency: f64,
    /** The samples that `frequency` and `powers` were measured over. */
    readonly window: f64,
    /** Of each harmonic. */
    readonly powers: Doubles,
    readonly noise: f64,
    /** The natural frequency of the loop that follows the fundamental, in radians a sample. */
    readonly pitchRate: f64,
    /** The pole distance of a harmonic that holds all the power, in radians a sample. */
    readonly amplitudeRate: f64,
  ) {}
}

/** The Cramér-Rao bound on a frequency is this, over the signal-to-noise ratio and the window cubed. */
const FREQUENCY_BOUND: f64 = 12;

export class ModalNhe extends Kalman {
  private readonly amplitudeNoise: f64;

  constructor(private readonly settings: ModalSettings) {
    super(settings.powers.length + 1);
    this.amplitudeNoise = settings.noise * settings.amplitudeRate ** 2;
    this.noise = settings.noise;
    let sensitivity: f64 = 0;
    for (let m = 1; m < this.size; m++) {
      this.setRow(m, ONE);
      this.covariance.addToDiagonal(m, settings.powers[m - 1]);
      sensitivity += (settings.powers[m - 1] * m * m) / settings.noise;
    }
    this.setState(0, phasor(TWO_PI * settings.frequency));
    this.covariance.addToDiagonal(0, (FREQUENCY_BOUND / settings.window ** 3 + settings.pitchRate ** 3) / sensitivity);
    this.processNoise[0] = settings.pitchRate ** 4 / sensitivity;
  }

  step(sample: Complex, n: i32): Complex {
    const estimate = super.step(sample, n);
    this.frequency = angle(this.state(0)) / TWO_PI;
    return estimate;
  }

  /** Holds γ on the unit circle, and lets each harmonic wander in proportion to its usual and its present power. */
  predict(): void {
    this.setState(0, scaled(this.state(0), 1 / sqrt(norm(this.state(0)))));
    for (let m = 1; m < this.size; m++) {
      this.processNoise[m] = 0.5 * this.amplitudeNoise * (this.settings.powers[m - 1] + norm(this.state(m)));
    }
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
}
