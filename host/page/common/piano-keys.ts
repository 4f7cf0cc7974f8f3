/** A0 and C8, as MIDI notes. */
export const KEY_RANGE = { min: 21, max: 108 } as const;

export const KEYS = Array.from({ length: KEY_RANGE.max - KEY_RANGE.min + 1 }, (_, index) => KEY_RANGE.min + index);

/** The keys to measure: white ones by fourths, from C1 to A5. Higher strings have too few partials to give their B. */
export const SUGGESTED_KEYS = [24, 29, 35, 40, 45, 50, 55, 60, 65, 71, 76, 81];

/** In semitones above C. */
const BLACK_KEYS = [1, 3, 6, 8, 10];

export const isBlackKey = (midi: number): boolean => BLACK_KEYS.includes(((midi % 12) + 12) % 12);
