// How every system is fed: in the blocks and at the rate of a typical AudioWorklet.

import { RATE } from '../../support/signals.js';

export { RATE };
export const BLOCK = 128;

export const toSamples = (seconds: number) => Math.round(seconds * RATE);

/** `samples` from `start` on, in silence of the given length. */
export function placed(samples: Float32Array, start: number, length = start + samples.length): Float32Array {
  const whole = new Float32Array(length);
  whole.set(samples.subarray(0, length - start), start);
  return whole;
}

/** The process CPU time that `work` takes, in milliseconds. */
export function cpuMs(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** Makes a value on first use, so that a peer that is not scored is never loaded. */
export function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}
