// Partial k of a stiff string lies at k·f·√(1 + B·k²). Everything here is relative to the first partial.

/** A piano's B is about 3e-4 at middle C, and rises as this power of the pitch to 1e-2 at the top. */
const PIANO_STRETCH: f64 = 3e-4;
const PIANO_STRETCH_HZ: f64 = 260;
const PIANO_STRETCH_POWER: f64 = 1.3;

/** Partial k's frequency over the first partial's. */
export function partialRatio(k: f64, stretch: f64): f64 {
  return k * Math.sqrt((1 + stretch * k * k) / (1 + stretch));
}

/** The derivative of `partialRatio` by B, given the ratio. */
export function ratioPerStretch(k: f64, stretch: f64, ratio: f64): f64 {
  return (ratio * (k * k - 1)) / (2 * (1 + stretch * k * k) * (1 + stretch));
}

/** The B to expect of a stiff string at this pitch. Wound bass strings are no less stiff than middle C. */
export function typicalStretch(hz: f64): f64 {
  return hz <= PIANO_STRETCH_HZ
    ? PIANO_STRETCH
    : PIANO_STRETCH * Math.exp(PIANO_STRETCH_POWER * Math.log(hz / PIANO_STRETCH_HZ));
}
