// Tells mains hum from a note by which of its harmonics are present.

/** Hum is recognised by its harmonics below this number. */
export const LOW_HARMONICS: i32 = 16;

/** A line 25 dB below the total is ignored. */
export const FAINT_FRACTION: f64 = 0.003;
/** If the multiples of one harmonic hold this fraction of the power, they are a note on that harmonic. */
const NOTE_FRACTION: f64 = 0.9;
/** Rectifiers buzz at twice the mains frequency, and transformers at three times. */
export const HIGHEST_BUZZ: i32 = 3;

export function distanceFromMultiple(hz: f64, base: f64): f64 {
  return abs(hz - base * nearest(hz / base));
}

/** The sum of the powers at multiples of `every`. */
export function total(powers: StaticArray<f64>, every: i32): f64 {
  let sum: f64 = 0;
  for (let k = every; k < LOW_HARMONICS; k += every) sum += powers[k];
  return sum;
}

/**
 * Whether steady lines with these powers, by harmonic number, can only come from the mains. A note at
 * 100 or 150 Hz and a buzz there are the same signal, so `acceptsBuzz` says which to take it for.
 */
export function isHum(powers: StaticArray<f64>, acceptsBuzz: bool): bool {
  const sum = total(powers, 1);
  for (let k = 2; k < LOW_HARMONICS; k++) {
    if (total(powers, k) >= NOTE_FRACTION * sum)
      return acceptsBuzz && k <= HIGHEST_BUZZ && powers[k] > FAINT_FRACTION * sum;
  }
  // The partials of a chord meet scattered harmonics by chance, but not neighbouring ones.
  const faint = FAINT_FRACTION * sum;
  for (let k = 2; k < LOW_HARMONICS - 2; k++) {
    if (powers[k] > faint && max(powers[k + 1], powers[k + 2]) > faint) return true;
  }
  return powers[1] > faint;
}
