// MP4, Matroska and AAC, as mediabunny reads them. It is imported on demand.
import { ADTS, BlobSource, Input, MATROSKA, MP4, MPEG_TS, QTFF, WEBM } from 'mediabunny';
import { bigEndian } from './byte-reader.js';
import type { Description } from './describe.js';

/** Where the depth is in a FLAC stream's headers. */
const FLAC_DEPTH_AT = 20;

/** The length comes from the packets, since MediaRecorder states none. */
export async function describeContainer(file: Blob): Promise<Description | undefined> {
  const input = new Input({ formats: [MP4, QTFF, MATROSKA, WEBM, ADTS, MPEG_TS], source: new BlobSource(file) });
  try {
    const track = await input.getPrimaryAudioTrack();
    if (!track) return undefined;
    const [sampleRate, channels] = [await track.getSampleRate(), await track.getNumberOfChannels()];
    const { codec = '', description } = (await track.getDecoderConfig()) ?? {};
    const flacBits = (): number => ((bigEndian(description as Uint8Array, FLAC_DEPTH_AT, 2) >> 4) & 31) + 1;
    const bits = codec === 'flac' ? flacBits() : Number(/^pcm-[suf](\d+)/.exec(codec)?.[1]) || undefined;
    const seconds = (await track.computeDuration()) - Math.max(0, await track.getFirstTimestamp());
    return { sampleRate, channels, bits, frames: seconds * sampleRate };
  } finally {
    input.dispose();
  }
}
