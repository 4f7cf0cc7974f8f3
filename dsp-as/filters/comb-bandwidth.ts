// Pole distances κ, in radians a second, from Nishi, "Kalman Filter Analysis for Quasi-Periodic Signals".
// A tooth's −3 dB width is κ/π Hz.
import { Floats } from '../math/vector';

const BISECTIONS: i32 = 8;

/** κ of harmonic n. With only the amplitude term the comb is constant-BW; with only the pitch term, constant-Q. */
export function compositeKappa(amplitudeKappa: f64, pitchKappa: f64, n: f64): f64 {
  return Math.sqrt(amplitudeKappa * amplitudeKappa + n * n * pitchKappa * pitchKappa);
}

/** G/j at a frequency, where the bank's response is G/(1 + G). It rises from one tooth to the next. */
function susceptance(hz: f32, frequencies: Floats, kappas: Floats, count: i32): f32 {
  let sum: f32 = 0;
  for (let n = 0; n < count; n++) sum += kappas[n] / (frequencies[n] * frequencies[n] - hz * hz);
  return (sum * hz) / Mathf.PI;
}

/**
 * The factor on every κ that makes the first tooth `widthHz` wide, or as wide as its frequency if that is less. Teeth
 * share one innovation, so wide ones interact. For narrow ones the factor is 1.
 */
export function crowdingScale(widthHz: f32, frequencies: Floats, kappas: Floats, count: i32): f32 {
  const width = min(widthHz, frequencies[0]);
  // The −3 dB edges are where the scaled susceptance is 1 and −1, so they lie where it is equal and opposite.
  let edge = frequencies[0] - width / 2;
  let below: f32 = 1;
  let above: f32 = -1;
  for (let bisection = 0, step = width / 4; bisection < BISECTIONS; bisection++, step /= 2) {
    below = susceptance(edge, frequencies, kappas, count);
    above = susceptance(edge + width, frequencies, kappas, count);
    edge += below > -above ? -step : step;
  }
  return 2 / (below - above);
}
