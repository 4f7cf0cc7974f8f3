// What tells mains hum from a note: where its fundamental lies, and which of its harmonics sound.

/** Hum is recognised by its harmonics below this number. */
export const LOW_HARMONICS: i32 = 16;

/** A line 25 dB below the rest says nothing of what they are. */
export const FAINT_SHARE: f64 = 0.003;
/** Multiples of one harmonic that hold this much of the power are a note on that harmonic. */
const NOTE_SHARE: f64 = 0.9;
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
 * 100 or 150 Hz and a buzz there are the same signal, so `buzzCounts` says which to take it for.
 */
export function isHum(powers: StaticArray<f64>, buzzCounts: bool): bool {
  const sum = total(powers, 1);
  for (let k = 2; k < LOW_HARMONICS; k++) {
    if (total(powers, k) >= NOTE_SHARE * sum) return buzzCounts && k <= HIGHEST_BUZZ && powers[k] > FAINT_SHARE * sum;
  }
  // The partials of a chord meet scattered harmonics by chance, but not neighbouring ones.
  const faint = FAINT_SHARE * sum;
  for (let k = 2; k < LOW_HARMONICS - 2; k++) {
    if (powers[k] > faint && max(powers[k + 1], powers[k + 2]) > faint) return true;
  }
  return powers[1] > faint;
}
