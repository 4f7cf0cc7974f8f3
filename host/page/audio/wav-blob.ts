import { frameBytes, type AudioFormat, type Block, type Chunk, type SampleFormat } from '../../audio/format.js';
import { PcmEncoder } from '../../audio/pcm.js';
import { wavHeader } from '../../audio/wav-header.js';

export const sampleFormat = (bits: 16 | 24 | 32): SampleFormat => ({
  encoding: bits === 32 ? 'float' : 'integer',
  bytes: bits / 8,
  bits,
});

/** `chunks` is metadata, which is read only once the blocks have ended. */
export async function wavBlob(
  blocks: AsyncIterable<Block> | Iterable<Block>,
  format: AudioFormat,
  chunks: readonly Chunk[] = [],
): Promise<Blob> {
  const encoder = new PcmEncoder(format);
  const parts: Blob[] = [];
  let frames = 0;
  for await (const block of blocks) {
    parts.push(new Blob([encoder.encode(block)]));
    frames += block[0].length;
  }
  const padding = new Uint8Array((frames * frameBytes(format)) % 2);
  return new Blob([wavHeader(format, chunks, frames)(frames), ...parts, padding], { type: 'audio/wav' });
}
