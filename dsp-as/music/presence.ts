import { clamp } from '../math/scalar';

/** The probability is 0.5 when this fraction of the power is kept. */
const EVEN_ODDS_FRACTION: f32 = 0.2;
const SMOOTHING_SECONDS: f32 = 0.03;

/** Updates the signal presence probability from the fraction of one frame's power that the Wiener gains keep. */
export function nextPresence(presence: f32, keptFraction: f32, frameSeconds: f32): f32 {
  const fraction = clamp<f32>(keptFraction, 0.001, 0.999);
  const odds = (fraction * (1 - EVEN_ODDS_FRACTION)) / ((1 - fraction) * EVEN_ODDS_FRACTION);
  const rate = frameSeconds / (SMOOTHING_SECONDS + frameSeconds / 2);
  return presence + rate * ((odds * odds) / (1 + odds * odds) - presence);
}
