import { latencyIn, type Core } from '../../worklet/core.js';
import { DEFAULTS, type ParameterChanges } from '../../worklet/parameters.js';
import { withChanges } from '../../worklet/validation.js';
import { cut, groupsOf, join, type AudioFormat, type Block } from './format.js';
import type { NoiseProfiles } from './noise-survey.js';
import { OPENING_SECONDS, primedCore } from './priming.js';

/** Latency does not matter for a file. */
export const FILE_DEFAULTS = { latency: 'studio' } as const;

/** Where the first sample that is not zero is, in any channel. */
function onsetOf(block: Block): number {
  const onsets = block.map((channel) => channel.findIndex((sample) => sample !== 0));
  return Math.min(block[0].length, ...onsets.filter((onset) => onset >= 0));
}

/**
 * The processed audio, lined up with the input, just as long, and clean from its first sample. Blocks may be processed
 * in place. `noises` are from a survey of the same sound.
 */
export async function* denoised(
  blocks: AsyncIterable<Block> | Iterable<Block>,
  { sampleRate, channels }: Pick<AudioFormat, 'sampleRate' | 'channels'>,
  parameters: ParameterChanges,
  { splitsPair, noises = [] }: { splitsPair?: boolean; noises?: NoiseProfiles } = {},
): AsyncIterable<Block> {
  const settings = withChanges(withChanges(DEFAULTS, FILE_DEFAULTS), parameters);
  const groups = groupsOf(channels, splitsPair);
  const openingFrames = OPENING_SECONDS * sampleRate;
  const cores: Core[] = [];
  const held: Block[] = [];
  let [heldFrames, fed, latency] = [0, 0, 0];

  function run(block: Block): Block {
    groups.forEach(({ of }, index) => cores[index].process(of(block), of(block), 0, block[0].length));
    const early = Math.max(0, latency - fed);
    fed += block[0].length;
    return cut(block, early);
  }

  async function start(): Promise<Block> {
    const whole = join(held.splice(0));
    for (const [index, { of }] of groups.entries()) {
      cores.push(await primedCore(cut(of(whole), 0, openingFrames), sampleRate, settings, noises[index]));
    }
    latency = latencyIn(settings, cores[0].delays);
    return run(whole);
  }

  for await (const block of blocks) {
    if (cores.length > 0) {
      yield run(block);
      continue;
    }
    // Digital silence holds no noise to estimate, so priming uses the sound that follows it.
    const onset = heldFrames > 0 ? 0 : onsetOf(block);
    if (onset > 0) yield cut(block, 0, onset);
    if (onset < block[0].length) held.push(cut(block, onset));
    heldFrames += block[0].length - onset;
    if (heldFrames >= openingFrames) yield await start();
  }
  if (held.length > 0) yield await start();
  if (cores.length > 0) yield run(Array.from({ length: channels }, () => new Float32Array(latency)));
}
