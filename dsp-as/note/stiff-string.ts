// Partial k of a stiff string lies at k·f·√(1 + B·k²). Everything here is relative to the first partial.

/**
 * The stiffest strings in use are a spinet's: B is about 1e-3 on A0, and 3e-2 on C8. Twice a power law through
 * those two also holds a bass guitar stopped high on its neck, a harp, and the middle of any piano.
 */
const BASS_INHARMONICITY: f64 = 2e-3;
const BASS_HZ: f64 = 27.5;
const PITCH_EXPONENT: f64 = 0.68;

/** Partial k's frequency over the first partial's. */
export function partialRatio(k: f64, inharmonicity: f64): f64 {
  return k * Math.sqrt((1 + inharmonicity * k * k) / (1 + inharmonicity));
}

/** The derivative of `partialRatio` by B, given the ratio. */
export function ratioDerivative(k: f64, inharmonicity: f64, ratio: f64): f64 {
  return (ratio * (k * k - 1)) / (2 * (1 + inharmonicity * k * k) * (1 + inharmonicity));
}

/** The greatest B that a string at this pitch can have. */
export function maxInharmonicity(hz: f64): f64 {
  return BASS_INHARMONICITY * Math.exp(PITCH_EXPONENT * Math.log(max(1, hz / BASS_HZ)));
}
