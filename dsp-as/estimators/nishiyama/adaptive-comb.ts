// The baseline in table 1 of Nishiyama, "Nonlinear Estimation of Harmonic Signals": an FIR comb that averages
// samples one pitch period apart. The paper gives its length and its pitch, but not its weights.

import { Complex, Complexes, ZERO, plus, scaled } from '../../math/complex';
import { Estimator } from '../shared/estimator';

/** A Hann window over three periods. */
const WEIGHTS: StaticArray<f64> = [0.25, 0.5, 0.25];

export class AdaptiveComb extends Estimator {
  private readonly period: i32;

  constructor(
    private readonly signal: Complexes,
    frequency: f64,
  ) {
    super();
    this.frequency = frequency;
    this.period = <i32>min<f64>(nearest(1 / abs(frequency)), signal.length);
  }

  step(sample: Complex, n: i32): Complex {
    let sum = ZERO;
    let total: f64 = 0;
    for (let tap = 0; tap < WEIGHTS.length; tap++) {
      const at = n + (tap - 1) * this.period;
      if (at < 0 || at >= this.signal.length) continue;
      sum = plus(sum, scaled(at == n ? sample : this.signal[at], WEIGHTS[tap]));
      total += WEIGHTS[tap];
    }
    return scaled(sum, 1 / total);
  }
}
