import { mean } from '../common/stats.js';
import { BLOCK } from '../common/stream.js';

/** How long a case plays before the next has its turn. */
const TURN_BLOCKS = 256;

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

/** Instances that take turns block by block, as on one audio thread. Each plays its own third of the signal. */
export function crowd({ seconds, blocks, start }: Case, instances: number): Case {
  const length = Math.floor(blocks / 3);
  const step = Math.floor((blocks - length) / instances);
  return {
    seconds: (instances * seconds * length) / blocks,
    blocks: length,
    async start() {
      const players = await Promise.all(Array.from({ length: instances }, start));
      return (index) => players.forEach((play, number) => play(number * step + index));
    },
  };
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
  const longest = Math.max(...entries.map(({ blockMs }) => blockMs.length));
  for (let pass = 0; pass < passes; pass++) {
    const players = [];
    for (const { start } of entries) players.push(await start());
    for (let from = 0; from < longest; from += TURN_BLOCKS) {
      for (const [number, { blockMs }] of entries.entries()) {
        for (let index = from; index < Math.min(from + TURN_BLOCKS, blockMs.length); index++) {
          const before = performance.now();
          players[number](index);
          blockMs[index] = Math.min(blockMs[index], performance.now() - before);
        }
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
