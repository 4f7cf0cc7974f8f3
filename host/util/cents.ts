export const OCTAVE_CENTS = 1200;
export const SEMITONE_CENTS = 100;

export const toCents = (ratio: number): number => OCTAVE_CENTS * Math.log2(ratio);
export const toRatio = (cents: number): number => 2 ** (cents / OCTAVE_CENTS);
