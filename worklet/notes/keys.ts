// MIDI's numbers for pitch and loudness.

export const A4_KEY = 69;
export const A4_HZ = 440;
export const KEYS = 128;
export const NO_KEY = -1;

/** The peak level that gives the least velocity. Full scale gives the most. */
const SOFTEST_DB = -60;

export const velocityOf = (peakDb: number): number =>
  Math.max(1, Math.min(127, Math.round(127 * (1 - peakDb / SOFTEST_DB))));
