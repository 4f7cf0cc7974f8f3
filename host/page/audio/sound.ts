import { join, type AudioFormat, type Block, type Chunk } from '../../audio/format.js';
import { openPcm, pcmBlocks } from './pcm-file.js';

/** A file's sound, as a Worker can be sent it. */
export interface Sound {
  readonly sound: Blob;
  /** Whether the project's readers decode it, or the browser's codecs. */
  readonly decoder: 'pcm' | 'codec';
  /** A WAV format that loses nothing of it. */
  readonly format: AudioFormat;
  readonly frames: number;
}

/** About 3 s at 48 kHz: few enough pieces in an hour, and progress still moves. */
const BLOCK_FRAMES = 2 ** 17;

async function* gathered(blocks: AsyncIterable<Block>): AsyncIterable<Block> {
  const held: Block[] = [];
  let frames = 0;
  for await (const block of blocks) {
    held.push(block);
    frames += block[0].length;
    if (frames < BLOCK_FRAMES) continue;
    frames = 0;
    yield join(held.splice(0));
  }
  if (frames > 0) yield join(held);
}

/** Streams a sound. `chunks` has all of its WAV metadata once `blocks` has ended. */
export async function readSound({
  sound,
  decoder,
  format,
  frames,
}: Sound): Promise<{ blocks: AsyncIterable<Block>; chunks: Chunk[] }> {
  if (decoder === 'codec') {
    const { mediaBlocks } = await import('./media-file.js');
    return { blocks: gathered(mediaBlocks(sound, format, frames)), chunks: [] };
  }
  const source = await openPcm(sound);
  return { blocks: gathered(pcmBlocks(source)), chunks: source.chunks };
}
