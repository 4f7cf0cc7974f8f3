/** Puts cleaned sound back into the kind of file that it came from. A picture is copied, never encoded again. */
import * as media from 'mediabunny';
import type { Block } from '../../audio/format.js';
import { secondsOf } from '../../audio/read/containers.js';
import { verifyWritten, type Contents } from '../../audio/verify.js';
import type { AudioFile } from './audio-file.js';
import { openMedia, soundTrack, startOf } from './media-file.js';

export interface Packed {
  readonly blob: Blob;
  /** Including the dot. */
  readonly extension: string;
  /** Messages on how the result differs from the original. */
  readonly notes: readonly string[];
}

/** mediabunny writes a rotation into Matroska, but its conversion would rather encode the picture again, or drop it. */
const keepingRotation = (format: media.MkvOutputFormat): media.OutputFormat =>
  Object.defineProperty(format, 'supportsVideoTransformationMetadata', { value: true });

const WRITERS = new Map<media.InputFormat, () => media.OutputFormat>([
  [media.MP4, () => new media.Mp4OutputFormat()],
  [media.QTFF, () => new media.MovOutputFormat()],
  [media.WEBM, () => keepingRotation(new media.WebMOutputFormat())],
  [media.MATROSKA, () => keepingRotation(new media.MkvOutputFormat())],
  [media.OGG, () => new media.OggOutputFormat()],
  [media.ADTS, () => new media.AdtsOutputFormat()],
  [media.MPEG_TS, () => new media.MpegTsOutputFormat()],
]);
/** A video keeps its picture with any of these, if its own codec cannot be encoded. */
const FALLBACK_CODECS: media.AudioCodec[] = ['aac', 'opus', 'pcm-s16'];
/** Opus is not defined for MOV, and other programs refuse it there. */
const MOV_FALLBACK_CODECS = FALLBACK_CODECS.filter((codec) => codec !== 'opus');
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

async function chooseCodec(
  input: media.Input,
  format: media.OutputFormat,
  own: media.AudioCodec | null,
  { format: { sampleRate, channels } }: AudioFile,
): Promise<media.AudioCodec | null> {
  const fallbacks = format instanceof media.MovOutputFormat ? MOV_FALLBACK_CODECS : FALLBACK_CODECS;
  const wanted = [...(own ? [own] : []), ...((await input.getPrimaryVideoTrack()) ? fallbacks : [])];
  const allowed = wanted.filter((codec) => format.getSupportedAudioCodecs().includes(codec));
  return media.getFirstEncodableAudioCodec(allowed, { sampleRate, numberOfChannels: channels, quality: QUALITY });
}

/** Adds `tracks` to the output, to be copied as they are. */
const copying = (input: media.Input, output: media.Output, tracks: media.InputTrack[]): Promise<media.Conversion> =>
  media.Conversion.init({
    ...{ input, output, composable: true, showWarnings: false },
    video: (track) => ({ discard: !tracks.includes(track) }),
    audio: (track) => ({ discard: !tracks.includes(track) }),
    copy: { mode: 'forced' },
    trim: { start: 0 },
  });

/** What a written file holds. A track with no packets does not count. */
async function contentsOf(blob: Blob, number: number): Promise<Contents> {
  const input = openMedia(blob);
  try {
    const sound = await soundTrack(input, number);
    const others = await input.getTracks({
      filter: async (track) => track !== sound && (await track.getFirstTimestampOrNull()) !== null,
    });
    return { seconds: sound ? await secondsOf(sound) : 0, tracks: others.map(({ type }) => type) };
  } finally {
    input.dispose();
  }
}

/** Resolves to undefined if the browser cannot write this kind of file, and rejects if the result is not whole. */
export async function pack(file: AudioFile, cleaned: AsyncIterable<Block>): Promise<Packed | undefined> {
  const { sampleRate } = file.format;
  const input = openMedia(file.original);
  const format = WRITERS.get(await input.getFormat().catch(() => media.WAVE))?.();
  const track = format && (await soundTrack(input, file.track));
  if (!format || !track) return undefined;
  const own = await track.getCodec();
  const codec = await chooseCodec(input, format, own, file);
  if (!codec) return undefined;

  const { target, written } = blobTarget();
  const output = new media.Output({ format, target });
  const source = new media.AudioSampleSource({ codec, quality: QUALITY });
  const [languageCode, name] = [await track.getLanguageCode(), (await track.getName()) ?? undefined];
  // The tracks keep their order.
  const all = await input.getTracks();
  const [earlier, later] = [all.slice(0, all.indexOf(track)), all.slice(all.indexOf(track) + 1)];
  const copies = [await copying(input, output, earlier)];
  output.addAudioTrack(source, { languageCode, name, disposition: await track.getDisposition() });
  copies.push(await copying(input, output, later));
  const tags = await input.getMetadataTags();
  // Given no date, the muxer would write today's.
  output.setMetadataTags({ ...tags, creationTime: tags.creationTime ?? null });
  const copied = copies.flatMap(({ utilizedTracks }) => utilizedTracks);
  const lost = [...earlier, ...later].filter((other) => !copied.includes(other));
  if (lost.some(({ type }) => type === 'video')) throw new Error('its picture cannot be copied');

  const copyUntil = (until?: number): Promise<unknown> =>
    Promise.all(copies.map((copy) => copy.state === 'done' || copy.execute({ until })));
  await output.start();
  const start = await startOf(track);
  let done = 0;
  for await (const block of cleaned) {
    const sample = sampleOf(block, sampleRate, start + done / sampleRate);
    done += block[0].length;
    // A muxer holds back one track until the others have caught up, so they go in step.
    await Promise.all([source.add(sample), copyUntil(start + done / sampleRate)]);
    sample.close();
  }
  source.close();
  await copyUntil();
  await output.finalize();

  const blob = new Blob([written()], { type: format.mimeType });
  const number = 1 + earlier.filter((other) => other.type === 'audio' && copied.includes(other)).length;
  const wanted = { seconds: done / sampleRate, tracks: copied.map(({ type }) => type) };
  verifyWritten(await contentsOf(blob, number), wanted, sampleRate);
  const notes = lost.map(({ type }) => `One ${type} track could not be copied, and is left out.`);
  if (codec !== own)
    notes.push(`This browser cannot encode its sound as it was, so that is now ${codec.toUpperCase()}.`);
  return { blob, extension: format.fileExtension, notes };
}
