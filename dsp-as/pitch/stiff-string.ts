// Partial k of a stiff string lies at k·f·√(1 + B·k²). Everything here is relative to the first partial.

/**
 * The stiffest strings in use are a spinet's: B is about 1e-3 on A0, and 3e-2 on C8. Twice a power law through
 * those two also holds a bass guitar stopped high on its neck, a harp, and the middle of any piano.
 */
const STIFFEST_BASS: f64 = 2e-3;
const BASS_HZ: f64 = 27.5;
const STIFFNESS_POWER: f64 = 0.68;

/** Partial k's frequency over the first partial's. */
export function partialRatio(k: f64, stretch: f64): f64 {
  return k * Math.sqrt((1 + stretch * k * k) / (1 + stretch));
}

/** The derivative of `partialRatio` by B, given the ratio. */
export function ratioPerStretch(k: f64, stretch: f64, ratio: f64): f64 {
  return (ratio * (k * k - 1)) / (2 * (1 + stretch * k * k) * (1 + stretch));
}

/** The greatest B that a string at this pitch can have. */
export function stiffest(hz: f64): f64 {
  return STIFFEST_BASS * Math.exp(STIFFNESS_POWER * Math.log(max(1, hz / BASS_HZ)));
}
