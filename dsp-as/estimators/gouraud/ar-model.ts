// Sinusoids in autoregressive noise, made linear in its unknowns:
// y[n] = −Σ a_l·y[n−l] − Σ μ_k·e^(j·n·θ_k) + u[n], with μ_k = −B_k·A(θ_k).
// Gouraud, Auger and Guglielmi, "Recursive Estimation of Signals in an Autoregressive Noise", equations 4 and 5.

import {
  Complex,
  Complexes,
  Doubles,
  ONE,
  ZERO,
  complexes,
  divided,
  minus,
  norm,
  phasor,
  plus,
  scaled,
  times,
} from '../../math/complex';
import { TWO_PI } from '../../math/scalar';
import { offsetOf } from '../shared/sound';

/** The prior variance of each unknown, for a signal of unit power: large enough to add no bias. */
export const DIFFUSE: f64 = 1e8;

/** A(θ) = 1 + Σ a_l·e^(−j·l·θ), for the first `order` values of `a`. `frequency` is θ in cycles per sample. */
export function whitening(a: Complexes, order: i32, frequency: f64): Complex {
  const delay = phasor(-TWO_PI * frequency);
  let sum = ZERO;
  for (let l = order - 1; l >= 0; l--) sum = times(plus(sum, a[l]), delay);
  return plus(ONE, sum);
}

/** The unknowns [a, μ], and the row that predicts a sample from them. */
export class ArModel {
  readonly unknowns: Complexes;
  readonly row: Complexes;

  constructor(
    readonly signal: Complexes,
    /** In cycles per sample. */
    readonly frequencies: Doubles,
    readonly order: i32,
  ) {
    this.unknowns = complexes(order + frequencies.length);
    this.row = complexes(order + frequencies.length);
  }

  /** Sets `row` to −[h, e] of equations 12 and 13, for a sample from `order` on. */
  regress(n: i32): void {
    for (let l = 0; l < this.order; l++) this.row[l] = scaled(this.signal[n - 1 - l], -1);
    for (let k = 0; k < this.frequencies.length; k++) {
      this.row[this.order + k] = scaled(phasor(TWO_PI * this.frequencies[k] * n), -1);
    }
  }

  /** y[n] as the unknowns predict it. */
  prediction(): Complex {
    let sum = ZERO;
    for (let i = 0; i < this.row.length; i++) sum = plus(sum, times(this.row[i], this.unknowns[i]));
    return sum;
  }

  /** B_k, by equation 5. */
  amplitude(k: i32): Complex {
    return divided(
      scaled(this.unknowns[this.order + k], -1),
      whitening(this.unknowns, this.order, this.frequencies[k]),
    );
  }

  /** The sum of the sinusoids at the sample that `row` was set for. */
  sinusoids(): Complex {
    let sum = ZERO;
    for (let k = 0; k < this.frequencies.length; k++)
      sum = plus(sum, times(this.amplitude(k), this.row[this.order + k]));
    return scaled(sum, -1);
  }
}

export class ArFit {
  readonly amplitudes: Complexes;
  readonly noiseCoefficients: Complexes;
  /** The fraction of the input's variance that `signal` explains. */
  explained: f64 = 0;

  /** `scale` undoes the normalisation of the model's signal. */
  constructor(
    model: ArModel,
    scale: f64,
    readonly signal: Complexes,
  ) {
    this.noiseCoefficients = model.unknowns.slice<Complexes>(0, model.order);
    this.amplitudes = complexes(model.frequencies.length);
    for (let k = 0; k < model.frequencies.length; k++) this.amplitudes[k] = scaled(model.amplitude(k), scale);
    const offset = offsetOf(model.signal);
    let error: f64 = 0;
    let energy: f64 = 0;
    for (let n = 0; n < signal.length; n++) {
      error += norm(minus(model.signal[n], scaled(signal[n], 1 / scale)));
      energy += norm(minus(model.signal[n], offset));
    }
    if (error < energy) this.explained = 1 - error / energy;
  }
}
