// The Kalman-Bucy filter with the full Riccati equation.
// State [x_1 … x_N]: each harmonic rotates at n·ω₀ and decays at σ_n²/2, and y = Σ x_n + v. P is normalised by σ_v².
// Nishi, "Kalman Filter Analysis for Quasi-Periodic Signals", equations 3 and 5. Their linear terms are integrated
// exactly between samples and their measurement terms at each sample, which keeps P positive at any bandwidth.

import { Complex, Doubles, ONE, doubles, minus, phasor, scaled, times } from '../../math/complex';
import { TWO_PI } from '../../math/scalar';
import { HarmonicModel } from './harmonic-model';
import { Kalman } from '../shared/kalman';

export class KalmanBucy extends Kalman {
  /** p_n/σ_v², midway through the latest measurement. */
  readonly kappas: Doubles;
  private readonly decays: Doubles;

  constructor(private readonly model: HarmonicModel) {
    super(model.snrs.length);
    this.kappas = doubles(model.snrs.length);
    this.decays = doubles(model.snrs.length);
    for (let i = 0; i < this.size; i++) {
      this.setRow(i, ONE);
      this.covariance.addToDiagonal(i, model.snrs[i]);
      this.decays[i] = Math.exp(-0.5 * model.fluctuations[i]);
      this.processNoise[i] = -model.snrs[i] * Math.expm1(-model.fluctuations[i]);
    }
  }

  step(sample: Complex, n: i32): Complex {
    this.frequency = this.model.pitch[n];
    this.predict();
    for (let i = 0; i < this.size; i++) this.kappas[i] = 0.5 * this.variance(i);
    this.correct(minus(sample, this.measure()));
    for (let i = 0; i < this.size; i++) this.kappas[i] += 0.5 * this.variance(i);
    return this.measure();
  }

  advance(): void {
    const fundamental = phasor(TWO_PI * this.frequency);
    let harmonicPhasor = ONE;
    for (let i = 0; i < this.size; i++) {
      harmonicPhasor = times(harmonicPhasor, fundamental);
      const pole = scaled(harmonicPhasor, this.decays[i]);
      this.jacobian.add(i, i, pole);
      this.setState(i, times(pole, this.state(i)));
    }
  }
}
