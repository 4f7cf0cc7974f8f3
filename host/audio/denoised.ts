import { createEngine, type ParameterChanges } from '../../worklet/engine.js';
import { cut, type AudioFormat, type Block } from './format.js';

/** The processed audio, lined up with the input and just as long. Each block is processed in place. */
export async function* denoised(
  blocks: AsyncIterable<Block> | Iterable<Block>,
  { sampleRate, channels }: Pick<AudioFormat, 'sampleRate' | 'channels'>,
  parameters: ParameterChanges,
): AsyncIterable<Block> {
  // Stereo shares one engine, which keeps its image. More channels may be unrelated microphones, so each gets its own.
  const width = channels === 2 ? 2 : 1;
  const engines = await Promise.all(
    Array.from({ length: channels / width }, () => createEngine({ ...parameters, sampleRate, channels: width })),
  );
  const { latencySamples } = engines[0];
  let fed = 0;
  const run = (block: Block): Block => {
    engines.forEach((engine, index) => {
      const group = block.slice(index * width, (index + 1) * width);
      engine.process(group, group);
    });
    const early = Math.max(0, latencySamples - fed);
    fed += block[0].length;
    return cut(block, early);
  };
  for await (const block of blocks) yield run(block);
  yield run(Array.from({ length: channels }, () => new Float32Array(latencySamples)));
}
