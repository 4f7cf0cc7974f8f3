// The baseline in table 1 of Nishiyama, "Nonlinear Estimation of Harmonic Signals": an FIR comb that averages
// samples one pitch period apart. The paper gives its length and its pitch, but not its weights.

import { Complex, Complexes, ZERO, complexes, conj, phasor, plus, scaled, times } from '../../math/complex';
import { Estimator } from '../shared/estimator';

/** A Hann window over three periods. */
const MIDDLE_WEIGHT: f64 = 0.5;
const SIDE_WEIGHT: f64 = 0.25;
/** A period's fraction of a sample is interpolated from this many samples on either side. */
const REACH: i32 = 4;

export class AdaptiveComb extends Estimator {
  private readonly period: i32;
  /** The weights of the samples about one period on, for the half of the spectrum that the tone is in. */
  private readonly taps: Complexes = complexes(2 * REACH + 1);

  /** A `frequency` of 0 passes nothing. */
  constructor(
    private readonly signal: Complexes,
    frequency: f64,
  ) {
    super();
    const period = min<f64>(1 / abs(frequency), signal.length);
    this.frequency = frequency;
    this.period = <i32>nearest(period);
    for (let tap = -REACH; tap <= REACH; tap++) {
      const radians = Math.PI * (period - this.period - tap);
      const taper = Math.cos(radians / (2 * REACH + 1)) ** 2;
      const weight = radians == 0 ? 1 : (taper * Math.sin(radians)) / radians;
      this.taps[REACH + tap] = scaled(phasor(copysign<f64>(0.5, frequency) * radians), weight);
    }
  }

  step(sample: Complex, n: i32): Complex {
    if (this.frequency == 0) return ZERO;
    let sum = scaled(sample, MIDDLE_WEIGHT);
    let total = MIDDLE_WEIGHT;
    for (let side = -1; side <= 1; side += 2) {
      const at = n + side * this.period;
      if (at < REACH || at + REACH >= this.signal.length) continue;
      for (let tap = -REACH; tap <= REACH; tap++) {
        const weight = side > 0 ? this.taps[REACH + tap] : conj(this.taps[REACH + tap]);
        sum = plus(sum, scaled(times(weight, this.signal[at + side * tap]), SIDE_WEIGHT));
      }
      total += SIDE_WEIGHT;
    }
    return scaled(sum, 1 / total);
  }
}
