// Priming: the engine processes a file's opening once before the real run, so that its noise estimate has converged
// by the first sample. The priming signal must be continuous with that sample, or the step leaks into the output.
import { Core } from '../../worklet/core.js';
import type { KalmonicParameters } from '../../worklet/parameters.js';
import { decodeReading } from '../../worklet/reading.js';
import { wasmModule } from '../../worklet/wasm.js';
import { cut, join, type Block } from './format.js';

/** Enough to find a pause in, and for the hum canceller to settle. */
export const OPENING_SECONDS = 3;
const MIN_SECONDS = 1;
const LEVEL_SECONDS = 0.1;

const reversed = (block: Block): Block => block.map((channel) => channel.toReversed());

/** The opening reversed, so that it ends at its own first sample. A short one is reflected repeatedly. */
function mirrored(opening: Block, sampleRate: number): Block {
  let lead = reversed(opening);
  while (lead[0].length < MIN_SECONDS * sampleRate) lead = join([lead, reversed(lead), lead]);
  return lead;
}

function levelOf(block: Block): number {
  let energy = Number.MIN_VALUE;
  for (const channel of block) for (const sample of channel) energy += sample * sample || 0;
  return Math.log(energy);
}

/** Reversal would change the hum's phase. This ends after whole periods of it, where the level is most like the start's. */
function wholePeriods(opening: Block, sampleRate: number, humHz: number): Block | undefined {
  const step = (Math.round(LEVEL_SECONDS * humHz) / humHz) * sampleRate;
  const levelBefore = (end: number): number => levelOf(cut(opening, end - Math.round(step), end));
  const wanted = levelBefore(Math.round(step));
  let [best, least] = [0, Infinity];
  for (let count = Math.ceil(MIN_SECONDS / LEVEL_SECONDS); count * step <= opening[0].length; count++) {
    const end = Math.round(count * step);
    const distance = Math.abs(levelBefore(end) - wanted);
    if (distance < least) [best, least] = [end, distance];
  }
  return best > 0 ? cut(opening, 0, best) : undefined;
}

/**
 * An engine that has been primed with `opening`, and is ready for its first sample. It starts from `noise` if that is known. With
 * `freeze`, it holds that, or else what it has learned.
 */
export async function primedCore(
  opening: Block,
  sampleRate: number,
  settings: KalmonicParameters,
  noise?: Float32Array,
): Promise<Core> {
  const module = await wasmModule();
  const [scout, core] = [0, 1].map(() => new Core(module, sampleRate, opening.length, { ...settings, freeze: false }));
  scout.process(opening, [], 0, opening[0].length);
  const { humFrequency } = decodeReading(scout.report());
  const inPhase = humFrequency > 0 ? wholePeriods(opening, sampleRate, humFrequency) : undefined;
  const lead = inPhase ?? mirrored(opening, sampleRate);
  core.reportPitch(false);
  if (noise) {
    core.restoreNoise(noise);
    core.setAll({ ...settings, freeze: true });
  }
  core.process(lead, [], 0, lead[0].length);
  if (noise) core.restoreNoise(noise);
  core.setAll(settings);
  return core;
}
