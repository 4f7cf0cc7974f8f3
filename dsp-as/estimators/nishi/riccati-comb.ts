// The Kalman-Bucy filter with the harmonics taken as independent: a comb whose κ_n = p_n/σ_v² follow scalar Riccati
// equations. Nishi, "Kalman Filter Analysis for Quasi-Periodic Signals", equations 6, 7 and 14.

import { Complex, Doubles } from '../../math/complex';
import { AllPoleComb } from './all-pole-comb';
import { HarmonicModel } from './harmonic-model';

export class RiccatiComb extends AllPoleComb {
  constructor(private readonly model: HarmonicModel) {
    super(model.pitch, model.snrs.slice<Doubles>());
  }

  /** Equation 7 over σ_v² is κ′ = σ_n²·(snr − κ) − κ². This implicit step keeps κ positive and has its fixed point. */
  step(sample: Complex, n: i32): Complex {
    const kappas = this.kappas;
    for (let i = 0; i < kappas.length; i++) {
      const fluctuation = this.model.fluctuations[i];
      kappas[i] = (kappas[i] + fluctuation * this.model.snrs[i]) / (1 + fluctuation + kappas[i]);
    }
    return super.step(sample, n);
  }
}
