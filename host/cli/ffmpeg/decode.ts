// Reads any format through ffmpeg, which sends it down a pipe as WAV.
import { FLOAT_SAMPLES, cut, type SampleFormat } from '../../audio/format.js';
import { ByteReader } from '../../audio/read/byte-reader.js';
import { TruncatedError, unsupported, type Warn } from '../../audio/read/faults.js';
import { SIXTEEN_BITS, checkRate, type Piece, type Source } from '../../audio/read/source.js';
import { openWav } from '../../audio/read/wav.js';
import { MAX_PADDING_FRAMES } from '../../audio/verify.js';
import { describeStream, isKnown, isLossless, type Media, type Stream } from './probe.js';
import { launch } from './run.js';
import { soundArguments, surveySound } from './survey.js';

/** A WAV sample format that loses nothing of a stream. */
function samplesOf(stream: Stream): SampleFormat {
  const { sample_fmt = '', bits_per_raw_sample, bits_per_sample } = stream;
  if (!isLossless(stream)) return SIXTEEN_BITS;
  if (/^(flt|dbl)/.test(sample_fmt)) return FLOAT_SAMPLES;
  const bytes = Math.ceil((Number(bits_per_raw_sample) || bits_per_sample || (/32/.test(sample_fmt) ? 24 : 16)) / 8);
  return { encoding: 'integer', bytes: Math.min(4, bytes), bits: 8 * Math.min(4, bytes) };
}

/** Where the recording ends, if the header says so and ffmpeg may go on into the encoder's padding. */
function endOf({ container, text, audio }: Media, sampleRate: number): number {
  if (!['mov', 'wav'].includes(container) || (audio && isLossless(audio))) return Infinity;
  // Apple's encoders give the delay, the padding and the length, in hexadecimal.
  const counted = parseInt(text.get('iTunSMPB')?.trim().split(/\s+/)[3] ?? '', 16);
  return counted || Math.round(Number(audio?.duration) * sampleRate) || Infinity;
}

const part = ({ decode }: Piece, from: number, to: number): Piece => ({
  frames: to - from,
  decode: async () => cut(await decode(), from, to),
});

/** Leaves out what follows `end`, unless there is more of it than padding would explain. */
async function* trimmed(pieces: AsyncIterable<Piece>, end: number): AsyncIterable<Piece> {
  const held: Piece[] = [];
  let done = 0;
  for await (const piece of pieces) {
    const within = Math.max(0, Math.min(piece.frames, end - done));
    yield part(piece, 0, within);
    if (within < piece.frames) held.push(part(piece, within, piece.frames));
    done += piece.frames;
    if (done > end + MAX_PADDING_FRAMES) yield* held.splice(0);
  }
}

export async function decodeWithFfmpeg(
  media: Media,
  { warn, allowTruncated }: { warn: Warn; allowTruncated?: boolean },
): Promise<Source & { media: Media; seconds: number }> {
  const audio = media.audio as Stream;
  if (!isKnown(audio)) throw unsupported(`ffmpeg cannot decode its sound, ${describeStream(audio)}`);
  const { seconds, isCut, gapSeconds, warnings } = await surveySound(media);
  const truncation = isCut && new TruncatedError(`its audio breaks off at ${seconds.toFixed(2)} s`);
  if (truncation && !allowTruncated) throw truncation;
  warnings.forEach((warning) => warn(warning));
  const { stdin, stdout, ended } = launch('ffmpeg', [
    ...[...soundArguments(media), '-af', `aresample=async=1:min_hard_comp=${gapSeconds}`],
    ...['-c:a', 'pcm_f32le', '-f', 'wav', 'pipe:1'],
  ]);
  stdin.end();
  const reader = new ByteReader(stdout[Symbol.asyncIterator]());
  if (await reader.atEnd()) await ended;
  const wav = await openWav(reader, () => {});
  const { sampleRate, channels, speakers } = wav.format;
  checkRate(sampleRate);

  async function* pieces(): AsyncIterable<Piece> {
    yield* trimmed(wav.pieces, endOf(media, sampleRate));
    await ended;
    if (truncation) throw truncation;
  }
  const format = { sampleRate, channels, samples: samplesOf(audio), speakers: channels > 2 ? speakers : undefined };
  return { format, chunks: [], pieces: pieces(), media, seconds };
}
