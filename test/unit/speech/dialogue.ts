import { expect } from 'vitest';
import { joined, silence, sum, whiteNoise } from '../../support/signals.js';
import { talk } from '../denoise/sounds.js';

/** When each of the dialogue's two turns starts and ends, in seconds. */
export const SPOKEN = [
  [1, 2.5],
  [4, 5],
];
export const NOISE_RMS = 0.002;

const clean = joined(silence(1), talk(1.5), silence(1.5), talk(1, 200), silence(1.5));
/** At about 28 dB SNR. */
export const dialogue = sum(clean, whiteNoise(clean.length, NOISE_RMS));

/** A detector is a little late to start, and holds on a little after the last sound. */
export function expectSpoken(turns: { start: number; end: number }[]) {
  expect(turns).toHaveLength(SPOKEN.length);
  turns.forEach(({ start, end }, index) => {
    expect(Math.abs(start - SPOKEN[index][0])).toBeLessThan(0.12);
    expect(Math.abs(end - SPOKEN[index][1])).toBeLessThan(0.35);
  });
}
