import { join, type Block, type Chunk } from '../../audio/format.js';
import { damaged, type Warn } from '../../audio/read/faults.js';
import { lengthsDiffer } from '../../audio/verify.js';
import { openPcm, pcmBlocks } from './pcm-file.js';
import type { Sound } from './sound.js';

/** About 3 s at 48 kHz: few enough pieces in an hour, and progress still moves. */
const BLOCK_FRAMES = 2 ** 17;

/** Joins blocks into long ones, and throws if a decoder stops before the end. */
async function* rebuffered(blocks: AsyncIterable<Block>, sound: Sound): AsyncIterable<Block> {
  const held: Block[] = [];
  let [frames, total] = [0, 0];
  for await (const block of blocks) {
    held.push(block);
    frames += block[0].length;
    total += block[0].length;
    if (frames < BLOCK_FRAMES) continue;
    frames = 0;
    yield join(held.splice(0));
  }
  const { sampleRate } = sound.format;
  const [found, wanted] = [total, sound.frames].map((count) => count / sampleRate);
  if (total === 0 || lengthsDiffer(found, wanted, sampleRate)) {
    throw damaged(`only ${found.toFixed(2)} s of its ${wanted.toFixed(2)} s can be decoded`);
  }
  if (frames > 0) yield join(held);
}

/** Streams a sound. `chunks` has all of its WAV metadata once `blocks` has ended. */
export async function readSound(
  sound: Sound,
  warn: Warn = () => {},
): Promise<{ blocks: AsyncIterable<Block>; chunks: Chunk[] }> {
  if (sound.decoder === 'codec') {
    const { mediaBlocks } = await import('./media-file.js');
    return { blocks: rebuffered(mediaBlocks(sound, warn), sound), chunks: [] };
  }
  const source = await openPcm(sound.sound);
  return { blocks: rebuffered(pcmBlocks(source), sound), chunks: source.chunks };
}
