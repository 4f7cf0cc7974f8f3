// Pole distances κ, in radians a second, from Nishi, "Kalman Filter Analysis for Quasi-Periodic Signals".
// A tooth's −3 dB width is κ/π Hz.

/** κ of harmonic n. With only the amplitude term the comb is constant-BW; with only the pitch term, constant-Q. */
export function compositeKappa(amplitudeKappa: f64, pitchKappa: f64, n: f64): f64 {
  return Math.sqrt(amplitudeKappa * amplitudeKappa + n * n * pitchKappa * pitchKappa);
}

/**
 * The steady-state gain κ = p/σ_v² of equation 8. `snr` is x̄²/σ_v², the harmonic's power over the
 * noise density, and `fluctuation` is σ_n² = σ_a² + n²σ_ω². Both are in 1/s.
 */
export function steadyKappa(snr: f64, fluctuation: f64): f64 {
  return Math.sqrt(snr * fluctuation + 0.25 * fluctuation * fluctuation) - 0.5 * fluctuation;
}
