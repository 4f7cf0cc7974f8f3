import { mean } from '../common/stats.js';
import { BLOCK } from '../common/stream.js';

/** Processes block number `index` of a signal that is already in memory. */
export type Player = (index: number) => void;

/** One system on one signal. `start` makes a fresh instance. */
export interface Case {
  seconds: number;
  blocks: number;
  start(): Promise<Player>;
}

export interface Timing {
  msPerSecond: number;
  /** The worst block's time over the mean. */
  worstRatio: number;
  /** Where that block starts, in seconds. */
  worstAt: number;
  /** Each block's least time, in ms. */
  blockMs: Float64Array;
}

/** A case that feeds whole channels, a block at a time, to what `create` makes. */
export function playing(
  channels: Float32Array[],
  sampleRate: number,
  create: () => Promise<(inputs: Float32Array[], index: number) => void>,
): Case {
  const blocks = Math.floor(channels[0].length / BLOCK);
  const start = async () => {
    const cut = (index: number) => channels.map((samples) => samples.subarray(index * BLOCK, (index + 1) * BLOCK));
    const inputs = Array.from({ length: blocks }, (_, index) => cut(index));
    const process = await create();
    return (index: number) => process(inputs[index], index);
  };
  return { seconds: (blocks * BLOCK) / sampleRate, blocks, start };
}

/**
 * Times every block of every case, and keeps its least time over the passes. That leaves out the compiler's
 * warm-up, garbage collection and other processes. The cases take turns, so a slow spell falls on all alike.
 */
export async function time(cases: Record<string, Case>, passes: number): Promise<Record<string, Timing>> {
  const entries = Object.entries(cases).map(([name, { blocks, ...rest }]) => ({
    name,
    ...rest,
    blockMs: new Float64Array(blocks).fill(Infinity),
  }));
  for (let pass = 0; pass < passes; pass++) {
    for (const { start, blockMs } of entries) {
      const play = await start();
      for (let index = 0; index < blockMs.length; index++) {
        const before = performance.now();
        play(index);
        blockMs[index] = Math.min(blockMs[index], performance.now() - before);
      }
    }
  }
  const timings = entries.map(({ name, seconds, blockMs }) => {
    const meanMs = mean(blockMs);
    const worstMs = blockMs.reduce((worst, ms) => Math.max(worst, ms));
    const worstAt = (seconds * blockMs.indexOf(worstMs)) / blockMs.length;
    return [name, { msPerSecond: (meanMs * blockMs.length) / seconds, worstRatio: worstMs / meanMs, worstAt, blockMs }];
  });
  return Object.fromEntries(timings);
}
