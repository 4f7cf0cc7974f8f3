// One complex pole for each harmonic: H(z) = Σ (1 − e^(−κ_n)) / (1 − e^(−κ_n + j·n·ω₀)·z⁻¹).
// Nishi, "Kalman Filter Analysis for Quasi-Periodic Signals", equations 11 and 14. The paper's numerator is κ_n,
// which gives a tooth a gain of 1 only as κ_n → 0.

import { compositeKappa } from '../../filters/comb-bandwidth';
import { Complex, Complexes, Doubles, ONE, ZERO, complex, complexes, divided, doubles } from '../../math/complex';
import { minus, phasor, plus, scaled, times } from '../../math/complex';
import { TWO_PI } from '../../math/scalar';
import { Estimator } from '../shared/estimator';

/** κ_n for teeth whose −3 dB widths, in cycles per sample, are √(constant² + n²·proportional²). */
export function combKappas(harmonics: i32, constantWidth: f64, proportionalWidth: f64): Doubles {
  const kappas = doubles(harmonics);
  for (let n = 1; n <= harmonics; n++) kappas[n - 1] = Math.PI * compositeKappa(constantWidth, proportionalWidth, n);
  return kappas;
}

export class AllPoleComb extends Estimator {
  private readonly teeth: Complexes;

  constructor(
    private readonly pitch: Doubles,
    readonly kappas: Doubles,
  ) {
    super();
    this.teeth = complexes(kappas.length);
  }

  step(sample: Complex, n: i32): Complex {
    this.frequency = this.pitch[n];
    const fundamental = phasor(TWO_PI * this.frequency);
    let harmonicPhasor = ONE;
    let sum = ZERO;
    for (let i = 0; i < this.teeth.length; i++) {
      const radius = Math.exp(-this.kappas[i]);
      harmonicPhasor = times(harmonicPhasor, fundamental);
      this.teeth[i] = plus(scaled(times(harmonicPhasor, this.teeth[i]), radius), scaled(sample, 1 - radius));
      sum = plus(sum, this.teeth[i]);
    }
    return sum;
  }
}

export class CombResponse {
  readonly response: Complexes;
  readonly poles: Complexes;

  /** The fundamental and the `frequencies` to evaluate are in cycles per sample. */
  constructor(frequencies: Doubles, fundamental: f64, kappas: Doubles) {
    this.response = complexes(frequencies.length);
    this.poles = complexes(kappas.length);
    for (let i = 0; i < kappas.length; i++) {
      const radius = Math.exp(-kappas[i]);
      this.poles[i] = scaled(phasor(TWO_PI * fundamental * (i + 1)), radius);
      for (let k = 0; k < frequencies.length; k++) {
        const tooth = divided(complex(1 - radius), minus(ONE, times(this.poles[i], phasor(-TWO_PI * frequencies[k]))));
        this.response[k] = plus(this.response[k], tooth);
      }
    }
  }
}
