/** Puts cleaned sound back into the kind of file that it came from. A picture is copied, never encoded again. */
import * as media from 'mediabunny';
import type { AudioFormat, Block } from '../../audio/format.js';
import { openMedia, startOf } from './media-file.js';

export interface Packed {
  readonly blob: Blob;
  /** With its dot. */
  readonly extension: string;
  /** What is not as it was, in sentences. */
  readonly notes: readonly string[];
}

const WRITERS = new Map<media.InputFormat, () => media.OutputFormat>([
  [media.MP4, () => new media.Mp4OutputFormat()],
  [media.QTFF, () => new media.MovOutputFormat()],
  [media.WEBM, () => new media.WebMOutputFormat()],
  [media.MATROSKA, () => new media.MkvOutputFormat()],
  [media.OGG, () => new media.OggOutputFormat()],
  [media.ADTS, () => new media.AdtsOutputFormat()],
  [media.MPEG_TS, () => new media.MpegTsOutputFormat()],
]);
/** A video keeps its picture with any of these, if its own codec cannot be encoded. */
const STAND_INS: media.AudioCodec[] = ['aac', 'opus', 'pcm-s16'];
const QUALITY = new media.Quality('very-high');

/** A target that grows as a Blob, which the browser may keep on disk. A muxer goes back to fill in sizes. */
function blobTarget(): { target: media.StreamTarget; written(): Blob } {
  let blob = new Blob();
  const write = ({ data, position }: media.StreamTargetChunk): void => {
    const gap = new Uint8Array(Math.max(0, position - blob.size));
    blob = new Blob([blob.slice(0, position), gap, data, blob.slice(position + data.length)]);
  };
  return { target: new media.StreamTarget(new WritableStream({ write }), { chunked: true }), written: () => blob };
}

function sampleOf(block: Block, sampleRate: number, timestamp: number): media.AudioSample {
  const data = new Float32Array(block.length * block[0].length);
  block.forEach((samples, channel) => data.set(samples, channel * samples.length));
  return new media.AudioSample({ data, format: 'f32-planar', numberOfChannels: block.length, sampleRate, timestamp });
}

/** Resolves to undefined if the browser cannot write this kind of file. */
export async function pack(
  original: Blob,
  cleaned: AsyncIterable<Block>,
  { sampleRate, channels }: AudioFormat,
): Promise<Packed | undefined> {
  const input = openMedia(original);
  const format = WRITERS.get(await input.getFormat().catch(() => media.WAVE))?.();
  const track = format && (await input.getPrimaryAudioTrack());
  if (!format || !track) return undefined;
  const own = await track.getCodec();
  const wanted = (await input.getPrimaryVideoTrack()) ? [own, ...STAND_INS] : [own];
  const allowed = wanted.filter((codec) => codec && format.getSupportedAudioCodecs().includes(codec));
  const encoding = { sampleRate, numberOfChannels: channels, quality: QUALITY };
  const codec = await media.getFirstEncodableAudioCodec(allowed as media.AudioCodec[], encoding);
  if (!codec) return undefined;

  const { target, written } = blobTarget();
  const output = new media.Output({ format, target });
  const source = new media.AudioSampleSource({ codec, quality: QUALITY });
  const [languageCode, name] = [await track.getLanguageCode(), (await track.getName()) ?? undefined];
  output.addAudioTrack(source, { languageCode, name });
  output.setMetadataTags(await input.getMetadataTags());
  const rest = await media.Conversion.init({
    ...{ input, output, composable: true, showWarnings: false },
    audio: (other) => ({ discard: other === track }),
    copy: { mode: 'forced' },
    trim: { start: 0 },
  });
  await output.start();
  const start = await startOf(track);
  let done = 0;
  for await (const block of cleaned) {
    const sample = sampleOf(block, sampleRate, start + done / sampleRate);
    done += block[0].length;
    // A muxer holds back one track until the others have caught up, so they go in step.
    await Promise.all([
      source.add(sample),
      rest.state === 'done' || rest.execute({ until: start + done / sampleRate }),
    ]);
    sample.close();
  }
  source.close();
  if (rest.state !== 'done') await rest.execute();
  await output.finalize();

  const lost = rest.discardedTracks.filter((discarded) => discarded.track !== track);
  const notes = lost.map(({ track: { type } }) => `One ${type} track could not be copied, and is left out.`);
  if (codec !== own)
    notes.push(`This browser cannot encode its sound as it was, so that is now ${codec.toUpperCase()}.`);
  return { blob: new Blob([written()], { type: format.mimeType }), extension: format.fileExtension, notes };
}
