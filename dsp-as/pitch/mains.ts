/** While hum is being cancelled, a pitch under this share of its power is what is left of it... */
const RESIDUE_SHARE: f64 = 0.002;
/** ...and so is one under this share, if it is this near to a multiple of the mains frequency. */
const HARMONIC_RESIDUE_SHARE: f64 = 0.05;
const MAINS_TOLERANCE: f64 = 0.006;
/** A new pitch this near to 50 or 60 Hz, or within its own error, waits this long for the canceller to judge it. */
const NEAR_MAINS_HZ: f64 = 0.3;
const HUM_SEARCH_SECONDS: f64 = 0.42;

export function mayBeHum(hz: f64, uncertaintyCents: f64, ageSeconds: f64): bool {
  const nearHz = NEAR_MAINS_HZ + (2 * hz * uncertaintyCents * Math.LN2) / 1200;
  return HUM_SEARCH_SECONDS > ageSeconds && nearHz > min(abs(hz - 50), abs(hz - 60));
}

/** `humHz` is the mains frequency being cancelled, or 0. The powers are mean squares. */
export function isHumResidue(hz: f64, power: f64, humHz: f64, humPower: f64): bool {
  if (humHz == 0) return false;
  const multiple = hz / humHz;
  const isHarmonic = MAINS_TOLERANCE * multiple > abs(multiple - nearest(multiple));
  return humPower * (isHarmonic ? HARMONIC_RESIDUE_SHARE : RESIDUE_SHARE) > power;
}
