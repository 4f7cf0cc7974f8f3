import { createEngine, type EngineOptions } from '../../../worklet/engine.js';
import { FRAME_SECONDS } from '../../../worklet/notes/model.js';
import { cut, type Block } from '../../audio/format.js';
import { SHORTEST_NOTE_SECONDS, Transcriber, type PlayedNote } from './transcriber.js';

/** The notes of a whole recording. */
export async function transcribe(
  blocks: AsyncIterable<Block> | Iterable<Block>,
  options: EngineOptions,
  shortestSeconds = SHORTEST_NOTE_SECONDS,
): Promise<PlayedNote[]> {
  const engine = await createEngine(options);
  const transcriber = new Transcriber();
  const step = Math.round(FRAME_SECONDS * options.sampleRate);
  let fed = 0;
  for await (let block of blocks) {
    while (block[0].length > 0) {
      const count = Math.min(step - (fed % step), block[0].length);
      engine.process(cut(block, 0, count), []);
      block = cut(block, count);
      fed += count;
      if (fed % step === 0) transcriber.add(engine.reading);
    }
  }
  return transcriber.take().filter(({ start, end }) => end - start >= shortestSeconds);
}
