import { clamp } from '../math/scalar';

/** Signal is as likely as not when this share of the sound's power is kept. */
const EVEN_ODDS_SHARE: f32 = 0.2;
const SMOOTHING_SECONDS: f32 = 0.03;

/** Moves a probability that there is wanted sound on by one frame, of whose power the Wiener gains keep a share. */
export function nextPresence(presence: f32, keptShare: f32, frameSeconds: f32): f32 {
  const share = clamp<f32>(keptShare, 0.001, 0.999);
  const odds = (share * (1 - EVEN_ODDS_SHARE)) / ((1 - share) * EVEN_ODDS_SHARE);
  const rate = frameSeconds / (SMOOTHING_SECONDS + frameSeconds / 2);
  return presence + rate * ((odds * odds) / (1 + odds * odds) - presence);
}
