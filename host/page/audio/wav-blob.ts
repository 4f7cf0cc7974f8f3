import { frameBytes, type AudioFormat, type Block } from '../../audio/format.js';
import { PcmEncoder } from '../../audio/pcm.js';
import { wavHeader } from '../../audio/wav-header.js';

/** A 24-bit WAV file, which every editor reads and which needs no dither. */
export async function wavBlob(
  blocks: AsyncIterable<Block> | Iterable<Block>,
  { sampleRate, channels }: Pick<AudioFormat, 'sampleRate' | 'channels'>,
): Promise<Blob> {
  const format: AudioFormat = { sampleRate, channels, samples: { encoding: 'integer', bytes: 3, bits: 24 } };
  const encoder = new PcmEncoder(format);
  const parts: Blob[] = [];
  let frames = 0;
  for await (const block of blocks) {
    parts.push(new Blob([encoder.encode(block)]));
    frames += block[0].length;
  }
  const padding = new Uint8Array((frames * frameBytes(format)) % 2);
  return new Blob([wavHeader(format, [], frames)(frames), ...parts, padding], { type: 'audio/wav' });
}
