// The quasi-periodic signal of Nishi, "Kalman Filter Analysis for Quasi-Periodic Signals", equations 1 and 2.
// Time is counted in samples, so the sampling interval is 1 and the noise's density is its variance.

import { Doubles, doubles } from '../../math/complex';

/**
 * The steady-state gain κ = p/σ_v² of equation 8. `snr` is x̄²/σ_v², the harmonic's power over the
 * noise density, and `fluctuation` is σ_n² = σ_a² + n²σ_ω².
 */
function steadyKappa(snr: f64, fluctuation: f64): f64 {
  return Math.sqrt(snr * fluctuation + 0.25 * fluctuation * fluctuation) - 0.5 * fluctuation;
}

export class HarmonicModel {
  /** σ_n² = σ_a² + n²·σ_ω² of each harmonic. */
  readonly fluctuations: Doubles;

  constructor(
    /** The fundamental at each sample, in cycles per sample. */
    readonly pitch: Doubles,
    /** x̄_n²/σ_v² of each harmonic. */
    readonly snrs: Doubles,
    amplitudeFluctuation: f64,
    pitchFluctuation: f64,
  ) {
    this.fluctuations = doubles(snrs.length);
    for (let n = 1; n <= snrs.length; n++) this.fluctuations[n - 1] = amplitudeFluctuation + pitchFluctuation * n * n;
  }

  /** κ_n = p_n/σ_v² by equation 8. */
  steadyKappas(): Doubles {
    const kappas = doubles(this.snrs.length);
    for (let i = 0; i < kappas.length; i++) kappas[i] = steadyKappa(this.snrs[i], this.fluctuations[i]);
    return kappas;
  }
}
