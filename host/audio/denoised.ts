import type { Engine, ParameterChanges } from '../../worklet/engine.js';
import { cut, join, type AudioFormat, type Block } from './format.js';
import { OPENING_SECONDS, primedEngine } from './priming.js';

/** Where the first sample that is not zero is, in any channel. */
function onsetOf(block: Block): number {
  const onsets = block.map((channel) => channel.findIndex((sample) => sample !== 0));
  return Math.min(block[0].length, ...onsets.filter((onset) => onset >= 0));
}

/**
 * The processed audio, lined up with the input, just as long, and clean from its first sample. Blocks may be processed
 * in place. A pair shares one engine, which keeps its image, unless `splitsPair` is set. More channels may be unrelated
 * microphones, so each gets its own.
 */
export async function* denoised(
  blocks: AsyncIterable<Block> | Iterable<Block>,
  { sampleRate, channels }: Pick<AudioFormat, 'sampleRate' | 'channels'>,
  parameters: ParameterChanges,
  splitsPair = false,
): AsyncIterable<Block> {
  const width = channels === 2 && !splitsPair ? 2 : 1;
  const groupOf = (block: Block, index: number): Block => block.slice(index * width, (index + 1) * width);
  const openingFrames = OPENING_SECONDS * sampleRate;
  const engines: Engine[] = [];
  const held: Block[] = [];
  let [heldFrames, fed] = [0, 0];

  function run(block: Block): Block {
    engines.forEach((engine, index) => engine.process(groupOf(block, index), groupOf(block, index)));
    const early = Math.max(0, engines[0].latencySamples - fed);
    fed += block[0].length;
    return cut(block, early);
  }

  async function start(): Promise<Block> {
    const whole = join(held.splice(0));
    for (let index = 0; index < channels / width; index++) {
      const opening = cut(groupOf(whole, index), 0, openingFrames);
      engines.push(await primedEngine(opening, { ...parameters, sampleRate, channels: width }));
    }
    return run(whole);
  }

  for await (const block of blocks) {
    if (engines.length > 0) {
      yield run(block);
      continue;
    }
    // Digital silence says nothing of the noise, so the opening is what follows it.
    const onset = heldFrames > 0 ? 0 : onsetOf(block);
    if (onset > 0) yield cut(block, 0, onset);
    if (onset < block[0].length) held.push(cut(block, onset));
    heldFrames += block[0].length - onset;
    if (heldFrames >= openingFrames) yield await start();
  }
  if (held.length > 0) yield await start();
  if (engines.length > 0)
    yield run(Array.from({ length: channels }, () => new Float32Array(engines[0].latencySamples)));
}
