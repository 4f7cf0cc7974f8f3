// Pitches are in cents above 1 Hz, and levels in dB.

export const CENTS_PER_NEPER: f64 = 1200 / Math.LN2;

export function toCents(ratio: f64): f64 {
  return CENTS_PER_NEPER * Math.log(ratio);
}

export function toRatio(cents: f64): f64 {
  return Math.exp(cents / CENTS_PER_NEPER);
}

export function toDb(power: f64): f64 {
  return 10 * Math.log10(power);
}
