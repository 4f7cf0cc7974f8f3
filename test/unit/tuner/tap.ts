import { decodeReading, type Reading } from '../../../worklet/reading.js';
import { createCore } from '../../bench/common/kalmonic.js';
import { RATE } from '../../support/signals.js';

const BLOCK = 120;
const BLOCKS_A_READING = 8;

interface Options {
  sampleRate?: number;
  /** The tone that the engine is told of at each time, in Hz. */
  toneHz?: (time: number) => number;
  onReading?: (reading: Reading) => void;
  onChunk?: (chunk: Float32Array) => unknown;
}

/** Runs the built engine as a node does for the tuner, and gives its readings. */
export async function tap(samples: Float32Array, { sampleRate = RATE, toneHz, onReading, onChunk }: Options = {}) {
  const core = await createCore(sampleRate, { mode: 'tuner' });
  const readings: Reading[] = [];
  for (let block = 0; (block + 1) * BLOCK <= samples.length; block++) {
    core.cancelTone(toneHz?.((block * BLOCK) / sampleRate) ?? 0);
    core.process([samples], [], block * BLOCK, (block + 1) * BLOCK);
    const chunk = core.takeChunk();
    if (chunk) await onChunk?.(chunk.slice());
    if (block % BLOCKS_A_READING !== 0) continue;
    readings.push(decodeReading(core.report()));
    onReading?.(readings.at(-1));
  }
  return readings;
}
