// Writes any format but WAV, by sending WAV down a pipe to ffmpeg.
import type { AudioFormat, Block } from '../../audio/format.js';
import { PcmEncoder } from '../../audio/pcm.js';
import { textAt } from '../../audio/read/byte-reader.js';
import { verifyWritten } from '../../audio/verify.js';
import { wavHeader } from '../../audio/wav-header.js';
import { spool } from '../cleanup.js';
import { listed } from '../failure.js';
import { bytesOf } from '../file-bytes.js';
import type { Input } from '../input.js';
import type { Output } from '../output.js';
import type { Writer } from '../writer.js';
import { chooseEncoding } from './codecs.js';
import type { Container } from './containers.js';
import { missingFrom } from './metadata.js';
import { isCopiedWhole, planMux } from './mux.js';
import { UNPROBED, describeStream, probe, type Media, type Stream } from './probe.js';
import { fileUrl, launch } from './run.js';
import { surveySound } from './survey.js';

/** +1 dBFS. Lossy sound that was made at full scale decodes nearly this far past it. */
const LOSSY_PEAK = 1.12;

/** What the encoder was fed. */
interface Sent {
  frames: number;
  clipped: number;
  peak: number;
}

async function encode(
  blocks: AsyncIterable<Block>,
  format: AudioFormat,
  args: string[],
  output: Output,
): Promise<Sent> {
  const { stdin, stdout, ended } = launch('ffmpeg', args);
  stdout.resume();
  async function send(bytes: Uint8Array): Promise<void> {
    if (!(await new Promise((done) => stdin.write(bytes, done)))) return;
    await ended;
    throw new Error('ffmpeg failed: it stopped before the sound had ended');
  }
  const encoder = new PcmEncoder(format);
  let [frames, peak] = [0, 0];
  await send(wavHeader(format, [])(undefined)).catch(output.fail);
  for await (const block of blocks) {
    await send(encoder.encode(block)).catch(output.fail);
    frames += block[0].length;
    for (const channel of block) for (let i = 0; i < channel.length; i++) peak = Math.max(peak, Math.abs(channel[i]));
  }
  stdin.end();
  await ended.catch(output.fail);
  return { frames, clipped: encoder.clipped, peak };
}

/** A WAV file's chunks that ffmpeg does not turn into tags or chapters. It reads ID3 only where there is no INFO. */
function unreadChunks({ chunks, tags }: Input, { container }: Media): string[] {
  if (container === UNPROBED) return chunks.length + (tags?.text.size ?? 0) > 0 ? ["the input's metadata"] : [];
  const names = chunks.map(({ id, body }) => (id === 'LIST' ? textAt(body, 0, 4) : id.trim()));
  const read = ['INFO', 'adtl', 'cue', 'bext', ...(names.includes('INFO') ? [] : ['id3', 'ID3'])];
  return container === 'wav' ? names.filter((name) => !read.includes(name)).map((name) => `the "${name}" chunk`) : [];
}

function changesIn({ audio }: Media, { sampleRate, channels }: AudioFormat): string[] {
  const [rate, count] = [Number(audio?.sample_rate), audio?.channels];
  return [
    ...(rate !== sampleRate && audio?.codec_name !== 'opus'
      ? [`it was resampled to ${rate} Hz to suit its format`]
      : []),
    ...(count !== channels ? [`its ${channels} channels were mixed to ${count} to suit its format`] : []),
  ];
}

/** ffmpeg's AAC encoder turns such sound down. With other codecs a player clips it. */
const overloadWarning = (peak: number): string =>
  `its peaks reach +${(20 * Math.log10(peak)).toFixed(1)} dBFS, and are turned down by its encoder or clipped by a player; ` +
  '--float keeps them in WAV, and --loudness sets a level that fits';

const typesOf = (streams: Stream[]): string[] => streams.map(({ codec_type = '' }) => codec_type);

export async function ffmpegWriter(
  input: Input,
  media: Media,
  given: AudioFormat,
  container: Container,
  output: Output,
): Promise<Writer> {
  const encoding = await chooseEncoding(container, given, media.audio).catch(output.fail);
  // From MP3 to MP3 the tag is copied whole: ffmpeg would drop ratings, and turn comments and lyrics into custom fields.
  const id3 = media.container === 'mp3' && container.muxer === 'mp3' ? input.chunks[0]?.body : undefined;
  const { args, leftOut, track } = await planMux(id3 ? { ...media, covers: [] } : media, container, encoding).catch(
    output.fail,
  );
  const draft = (!id3 && output.draft) || (await spool([], output.folder));
  args.push(...(id3 ? ['-id3v2_version', '0'] : []), fileUrl(draft.path));
  const carried = media.others.filter((stream) => !leftOut.includes(stream));
  let sent: Sent = { frames: 0, clipped: 0, peak: 0 };

  async function readBack(): Promise<Media> {
    const written = await probe(draft.path, track);
    const { seconds } = await surveySound(written);
    const wanted = { seconds: sent.frames / given.sampleRate, tracks: typesOf(carried) };
    verifyWritten({ seconds, tracks: typesOf(written.others) }, wanted, given.sampleRate);
    return written;
  }

  return {
    format: encoding.format,
    lossyDraft: encoding.isLossy ? draft.path : undefined,
    async write(blocks) {
      sent = await encode(blocks, encoding.format, args, output);
      return sent.clipped;
    },
    async finish() {
      const written = await readBack().catch(output.fail);
      if (id3) await output.write(id3);
      if (draft !== output.draft) for await (const bytes of bytesOf(draft.file)) await output.write(bytes);
      // A timecode track is written anew from its tag.
      const lost = leftOut.filter(
        ({ codec_tag_string: tag }) =>
          !(tag === 'tmcd' && written.others.some((stream) => stream.codec_tag_string === tag)),
      );
      const unknown = container.holdsStreams ? lost.filter((stream) => !isCopiedWhole(stream)) : [];
      const missing = [
        ...(id3 ? [] : missingFrom(written, media)),
        ...unreadChunks(input, media),
        ...(media.container === 'mp3' ? (input.tags?.unread ?? []) : []),
        ...lost.filter((stream) => !unknown.includes(stream)).map(describeStream),
      ];
      const untouched = carried.filter((stream) => stream.codec_type === 'audio');
      const cleaned = `only sound track ${media.track} is cleaned, which --track can change`;
      return [
        ...(missing.length > 0 ? [`it cannot hold ${listed(missing)}`] : []),
        ...unknown.map((stream) => `ffmpeg cannot copy ${describeStream(stream)} whole, so it is left out`),
        ...untouched.map((stream) => `${cleaned}, and ${describeStream(stream)} is copied as it is`),
        ...changesIn(written, given),
        ...encoding.warnings,
        ...(encoding.isLossy && sent.peak > LOSSY_PEAK ? [overloadWarning(sent.peak)] : []),
      ];
    },
  };
}
