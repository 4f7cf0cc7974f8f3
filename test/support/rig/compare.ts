import { joined } from '../signals.js';

/** The largest difference between two signals of one length, from sample `from` on. NaN if either holds one. */
export function largestDifference(actual: Float32Array, expected: Float32Array, from = 0) {
  if (actual.length !== expected.length) throw new Error(`The lengths are ${actual.length} and ${expected.length}`);
  return actual.reduce((most, value, i) => (i < from ? most : Math.max(most, Math.abs(value - expected[i]))), 0);
}

/** A signal that many samples later, cut to its own length. */
export const delayed = (samples: Float32Array, frames: number) =>
  joined(new Float32Array(frames), samples).subarray(0, samples.length);
