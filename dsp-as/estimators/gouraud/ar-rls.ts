// λ-RLS for sinusoids of known frequency in autoregressive noise, with a forgetting factor that may grow.
// State [a, μ], constant. It is a Kalman filter whose covariance is inflated by 1/λ each sample.
// Gouraud, Auger and Guglielmi, "Recursive Estimation of Signals in an Autoregressive Noise", equations 10 to 14.

import { Complex, complex } from '../../math/complex';
import { ArModel, DIFFUSE } from './ar-model';
import { Kalman } from '../shared/kalman';

export class ArRls extends Kalman {
  constructor(
    private readonly model: ArModel,
    /** λ, which starts at this value. */
    private forgetting: f64,
    private readonly finalForgetting: f64,
    /** α: the fraction of the gap between λ and its final value that is left after a sample. */
    private readonly growth: f64,
  ) {
    super(model.unknowns.length);
    for (let i = 0; i < this.size; i++) this.covariance.addToDiagonal(i, DIFFUSE);
  }

  step(sample: Complex, n: i32): Complex {
    const model = this.model;
    if (n < model.order) return sample;
    model.regress(n);
    for (let i = 0; i < this.size; i++) this.setRow(i, model.row[i]);
    super.step(sample, n);
    for (let i = 0; i < this.size; i++) model.unknowns[i] = this.state(i);
    this.forgetting = this.growth * this.forgetting + (1 - this.growth) * this.finalForgetting;
    return n < model.order + this.size ? sample : model.sinusoids();
  }

  /** Anti-windup: the variance of an unexcited state, as in silence, is capped at its initial value. */
  advance(): void {
    const inflation = 1 / sqrt(this.forgetting);
    for (let i = 0; i < this.size; i++) this.jacobian.add(i, i, complex(this.variance(i) < DIFFUSE ? inflation : 1));
  }
}
