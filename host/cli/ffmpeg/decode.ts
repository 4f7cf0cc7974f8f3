// Reads any format through ffmpeg, which sends it down a pipe as WAV.
import { createReadStream, statSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { FLOAT_SAMPLES, cut, type SampleFormat } from '../../audio/format.js';
import { ByteReader, littleEndian } from '../../audio/read/byte-reader.js';
import { TruncatedError, empty, unsupported, type Warn } from '../../audio/read/faults.js';
import { SIXTEEN_BITS, checkRate, timeOf, type Piece, type Source } from '../../audio/read/source.js';
import { openWav } from '../../audio/read/wav.js';
import { hasPicture, type Media, type Stream } from './probe.js';
import { inputArguments, launch, plainLine } from './run.js';

const LOSSLESS = /^(pcm_[suf]\d|alac|flac|wavpack|ape|tta|tak|mlp|truehd|wmalossless)/;
/** Containers whose header gives the exact length of the sound. */
const COUNTED = ['aiff', 'wav', 'au'];
const W64_SIZE_AT = 16;
/** A stray byte or two after the last sample, as Wave64's padding leaves. */
const HARMLESS = /Invalid PCM packet/;
const COUNT_TOLERANCE_SECONDS = 0.1;
const CUT_SHORT = /partial file|ended prematurely|truncat/i;
/** The most that an encoder adds to fill its last packet. */
const MAX_PADDING_FRAMES = 4096;

/**
 * Where the timestamps jump by more than this, silence fills the gap, so that what follows keeps its time. Beside a
 * picture, one lost packet counts. Recorders that stamp packets by the wall clock stray by nearly as much.
 */
const GAP_SECONDS = { withPicture: 0.019, alone: 0.1 };

/** A WAV sample format that loses nothing of a stream. */
function samplesOf({ codec_name = '', sample_fmt = '', bits_per_raw_sample, bits_per_sample }: Stream): SampleFormat {
  if (!LOSSLESS.test(codec_name)) return SIXTEEN_BITS;
  if (/^(flt|dbl)/.test(sample_fmt)) return FLOAT_SAMPLES;
  const bytes = Math.ceil((Number(bits_per_raw_sample) || bits_per_sample || (/32/.test(sample_fmt) ? 24 : 16)) / 8);
  return { encoding: 'integer', bytes: Math.min(4, bytes), bits: 8 * Math.min(4, bytes) };
}

/** Where the recording ends, if the header says so and ffmpeg may go on into the encoder's padding. */
function endOf({ container, text, audio }: Media, sampleRate: number): number {
  if (!['mov', 'wav'].includes(container) || LOSSLESS.test(audio?.codec_name ?? '')) return Infinity;
  // Apple's encoders give the delay, the padding and the length, in hexadecimal.
  const counted = parseInt(text.get('iTunSMPB')?.trim().split(/\s+/)[3] ?? '', 16);
  return counted || Math.round(Number(audio?.duration) * sampleRate) || Infinity;
}

/** Whether the header promises more than the `frames` that came. ffmpeg takes some lengths from the file's size. */
async function fallsShort(
  { path, container, audio, seconds = 0 }: Media,
  frames: number,
  sampleRate: number,
): Promise<boolean> {
  if (container === 'caf') return Number(audio?.nb_frames) > frames + MAX_PADDING_FRAMES;
  if (container !== 'w64')
    return COUNTED.includes(container) && frames / sampleRate < seconds - COUNT_TOLERANCE_SECONDS;
  const header = await buffer(createReadStream(path, { start: W64_SIZE_AT, end: W64_SIZE_AT + 7 }));
  const stated = littleEndian(header, 0, 8);
  return Number.isSafeInteger(stated) && stated > statSync(path).size;
}

const part = ({ decode }: Piece, from: number, to: number): Piece => ({
  frames: to - from,
  decode: async () => cut(await decode(), from, to),
});

/** Leaves out what follows `end`, unless there is more of it than padding would explain. Returns the length. */
async function* trimmed(pieces: AsyncIterable<Piece>, end: number): AsyncGenerator<Piece, number> {
  const held: Piece[] = [];
  let done = 0;
  for await (const piece of pieces) {
    const within = Math.max(0, Math.min(piece.frames, end - done));
    yield part(piece, 0, within);
    if (within < piece.frames) held.push(part(piece, within, piece.frames));
    done += piece.frames;
    if (done > end + MAX_PADDING_FRAMES) yield* held.splice(0);
  }
  return done;
}

export async function decodeWithFfmpeg(media: Media, warn: Warn): Promise<Source> {
  const { path, audio } = media;
  if (!audio) throw empty('it has no sound');
  if (!audio.codec_name) throw unsupported(`ffmpeg does not know its sound's codec, ${audio.codec_tag_string}`);
  const gap = hasPicture(media) ? GAP_SECONDS.withPicture : GAP_SECONDS.alone;
  const { stdin, stdout, ended } = launch('ffmpeg', [
    ...['-guess_layout_max', '0', ...inputArguments(path), '-map', `0:${audio.index}`],
    ...['-af', `aresample=async=1:min_hard_comp=${gap}`, '-map_metadata', '-1', '-map_chapters', '-1'],
    ...['-c:a', 'pcm_f32le', '-f', 'wav', 'pipe:1'],
  ]);
  stdin.end();
  const reader = new ByteReader(stdout[Symbol.asyncIterator]());
  if (await reader.atEnd()) await ended;
  const wav = await openWav(reader, () => {});
  const { sampleRate, channels, speakers } = wav.format;
  checkRate(sampleRate);

  async function* pieces(): AsyncIterable<Piece> {
    const frames = yield* trimmed(wav.pieces, endOf(media, sampleRate));
    const log = await ended;
    const isShort = await fallsShort(media, frames, sampleRate);
    if (isShort || log.some((line) => CUT_SHORT.test(plainLine(line)))) {
      throw new TruncatedError(`its audio breaks off at ${timeOf(frames, sampleRate)}`);
    }
    // Opening a video tries its picture too, whose faults are not ours to report.
    const fault = log.find((line) => !media.others.some(({ codec_name }) => line.startsWith(`[${codec_name} `)));
    if (fault && !HARMLESS.test(fault))
      warn(`some of its sound may be damaged or missing; ffmpeg says: ${plainLine(fault)}`);
  }
  const format = { sampleRate, channels, samples: samplesOf(audio), speakers: channels > 2 ? speakers : undefined };
  return { format, chunks: [], pieces: pieces() };
}
