/** What the main thread and the processor say to each other. */
import version from '#built/version';
import type { Delays } from './core.js';
import type { KalmonicParameters } from './parameters.js';

/** Raise it whenever a message changes its meaning. */
const PROTOCOL = 2;

/**
 * Names carry both versions, so that two releases can share a context and a stale copy of the worklet file is noticed.
 *
 * An offline render does not wait for messages, so its processor takes every parameter as an AudioParam.
 */
export const processorName = (offline: boolean): string =>
  `kalmonic-${version}-${PROTOCOL}${offline ? '-offline' : ''}`;

export interface ProcessorOptions {
  wasm: Uint8Array<ArrayBuffer>;
  settings: KalmonicParameters;
  /** Each reading also carries the output since the last, for `tappedSamples`. */
  tapsOutput?: boolean;
  /** It posts no reading of its own accord, only after a `readings` command. */
  awaitsListener?: boolean;
}

export type Command =
  /** `changes` are applied together. Each is an index into the parameter table and a value from `toNumber`. */
  | { type: 'set'; changes: [index: number, value: number][] }
  /** Whether to post the analysed sound. */
  | { type: 'tap'; on: boolean }
  /** Whether anybody listens for readings. With `withPitch: false` they have no pitch, which saves its tracker. */
  | { type: 'readings'; on: boolean; withPitch?: boolean }
  | { type: 'tone'; hz: number }
  | { type: 'dispose' };

/** The processor's first message. Every later one is a packed reading, or a Float32Array from the tap. */
export type Greeting = { type: 'ready'; delays: Delays } | { type: 'failed'; cause: string };
