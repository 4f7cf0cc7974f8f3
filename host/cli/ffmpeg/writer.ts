// Writes any format but WAV, by sending WAV down a pipe to ffmpeg.
import type { AudioFormat, Block } from '../../audio/format.js';
import { PcmEncoder } from '../../audio/pcm.js';
import { textAt } from '../../audio/read/byte-reader.js';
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
import { planMux } from './mux.js';
import { UNPROBED, describeStream, probe, type Media } from './probe.js';
import { fileUrl, launch } from './run.js';

async function encode(
  blocks: AsyncIterable<Block>,
  format: AudioFormat,
  args: string[],
  output: Output,
): Promise<number> {
  const { stdin, stdout, ended } = launch('ffmpeg', args);
  stdout.resume();
  async function send(bytes: Uint8Array): Promise<void> {
    if (!(await new Promise((done) => stdin.write(bytes, done)))) return;
    await ended;
    throw new Error('ffmpeg failed: it stopped before the sound had ended');
  }
  const encoder = new PcmEncoder(format);
  await send(wavHeader(format, [])(undefined)).catch(output.fail);
  for await (const block of blocks) await send(encoder.encode(block)).catch(output.fail);
  stdin.end();
  await ended.catch(output.fail);
  return encoder.clipped;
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

export async function ffmpegWriter(
  input: Input,
  media: Media,
  given: AudioFormat,
  container: Container,
  output: Output,
): Promise<Writer> {
  const encoding = chooseEncoding(container, given, media.audio);
  // From MP3 to MP3 the tag is copied whole: ffmpeg would drop ratings, and turn comments and lyrics into custom fields.
  const id3 = media.container === 'mp3' && container.muxer === 'mp3' ? input.chunks[0]?.body : undefined;
  const { args, leftOut } = await planMux(id3 ? { ...media, covers: [] } : media, container, encoding).catch(
    output.fail,
  );
  const draft = (!id3 && output.draft) || (await spool([], output.folder));
  args.push(...(id3 ? ['-id3v2_version', '0'] : []), fileUrl(draft.path));
  return {
    format: encoding.format,
    lossyDraft: encoding.isLossy ? draft.path : undefined,
    write: (blocks) => encode(blocks, encoding.format, args, output),
    async finish() {
      const written = await probe(draft.path).catch(output.fail);
      if (!written.audio) output.fail(new Error('ffmpeg failed: it wrote no sound'));
      if (id3) await output.write(id3);
      if (draft !== output.draft) for await (const bytes of bytesOf(draft.file)) await output.write(bytes);
      // A timecode track is written anew from its tag.
      const lost = leftOut.filter(
        ({ codec_tag_string: tag }) =>
          !(tag === 'tmcd' && written.others.some((stream) => stream.codec_tag_string === tag)),
      );
      const missing = [
        ...(id3 ? [] : missingFrom(written, media)),
        ...unreadChunks(input, media),
        ...(media.container === 'mp3' ? (input.tags?.unread ?? []) : []),
        ...lost.map(describeStream),
      ];
      const untouched = media.others.filter((stream) => stream.codec_type === 'audio' && !leftOut.includes(stream));
      return [
        ...(missing.length > 0 ? [`it cannot hold ${listed(missing)}`] : []),
        ...untouched.map(
          (stream) => `only the main sound is cleaned, and ${describeStream(stream)} is copied as it is`,
        ),
        ...changesIn(written, given),
        ...(encoding.assumesSurround
          ? ['its fourth channel is taken for a subwoofer, and may keep only its bass']
          : []),
      ];
    },
  };
}
