// Shared by the commands that analyse IN: pitch, notes and speech.
import type { Block } from '../audio/format.js';
import type { Job, Options } from './arguments.js';
import { UsageError } from './failure.js';
import { openInput, type Input } from './input.js';
import { showProgress, warn } from './terminal.js';

export const openJobInput = ({ paths, options }: Job): Promise<Input> =>
  openInput(paths[0], { warn, allowTruncated: options['allow-truncated'], track: options.track });

/** The engine's input: one channel, mono or stereo as they are, or else the mean of all. Reading it shows progress. */
export function analysisInput(
  input: Input,
  { channel, quiet }: Options,
): { channels: number; blocks: AsyncIterable<Block> } {
  const { channels, sampleRate } = input.format;
  if (channel !== undefined && channel > channels) {
    throw new UsageError(`--channel is ${channel}, but the input has ${channels}`);
  }
  function select(block: Block): Block {
    if (channel !== undefined) return [block[channel - 1]];
    if (channels <= 2) return block;
    return [block[0].map((_, i) => block.reduce((sum, samples) => sum + samples[i], 0) / channels)];
  }
  async function* blocks(): AsyncIterable<Block> {
    let seconds = 0;
    for await (const block of input.blocks) {
      yield select(block);
      seconds += block[0].length / sampleRate;
      if (!quiet) showProgress(seconds, input.seconds && Math.min(1, seconds / input.seconds));
    }
  }
  return { channels: channels === 2 && channel === undefined ? 2 : 1, blocks: blocks() };
}
