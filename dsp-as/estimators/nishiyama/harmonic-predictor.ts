// The predictor z[k+1] = Σ α(i)·z[k+1−i] that M harmonics of γ satisfy, and its derivative by γ.
// Nishiyama, "Nonlinear Estimation of Harmonic Signals", lemmas 1 and 2 and corollaries 1 and 2.

import { Complex, Complexes, ONE, ZERO, complexes, plus, raised, scaled, times } from '../../math/complex';

export class HarmonicPredictor {
  /** α(i) and α′(i), at index i from 1 to M. */
  readonly alpha: Complexes;
  readonly slope: Complexes;

  constructor(private readonly harmonics: i32) {
    this.alpha = complexes(harmonics + 1);
    this.slope = complexes(harmonics + 1);
  }

  /** Finds the first half by the lemmas, and the rest by the corollaries. */
  update(gamma: Complex): void {
    const half = this.harmonics >> 1;
    this.recur(gamma, half);
    this.mirror(gamma, half);
  }

  /** Lemmas 1 and 2, for i up to `count`. With α(0; M) = 1, their middle case covers the other two. */
  recur(gamma: Complex, count: i32): void {
    const alpha = this.alpha;
    const slope = this.slope;
    for (let i = 0; i <= count; i++) {
      alpha[i] = i == 0 ? ONE : ZERO;
      slope[i] = ZERO;
    }
    let power = ONE;
    for (let m = 1; m <= this.harmonics; m++) {
      const powerSlope = scaled(power, m);
      power = times(power, gamma);
      for (let i = min(m, count); i > 0; i--) {
        slope[i] = plus(slope[i], plus(times(slope[i - 1], power), times(alpha[i - 1], powerSlope)));
        alpha[i] = plus(alpha[i], times(alpha[i - 1], power));
      }
    }
    for (let i = 0; i <= count; i += 2) {
      alpha[i] = scaled(alpha[i], -1);
      slope[i] = scaled(slope[i], -1);
    }
  }

  /** Corollaries 1 and 2, for odd and even M alike: α(i) = (−1)^M·α(M−i)·γ^((M+1)(2i−M)/2), with α(0) = −1. */
  private mirror(gamma: Complex, half: i32): void {
    const harmonics = this.harmonics;
    const sign: f64 = harmonics & 1 ? -1 : 1;
    for (let i = half + 1; i <= harmonics; i++) {
      const exponent = ((harmonics + 1) * (2 * i - harmonics)) / 2;
      const lower = scaled(raised(gamma, exponent - 1), sign);
      const twin = this.alpha[harmonics - i];
      this.alpha[i] = times(twin, times(lower, gamma));
      this.slope[i] = times(lower, plus(scaled(twin, exponent), times(this.slope[harmonics - i], gamma)));
    }
  }
}
