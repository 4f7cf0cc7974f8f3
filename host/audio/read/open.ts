// The one reader of headers, for the command and the page.
import type { Chunk } from '../format.js';
import { textAt, type ByteReader } from './byte-reader.js';
import { ExternalFormatError, TruncatedError, empty, unsupported } from './faults.js';
import { openFlac } from './flac.js';
import { readId3 } from './id3.js';
import { headerAt } from './mp3-frame.js';
import { openMp3 } from './mp3.js';
import { openOgg } from './ogg.js';
import { checkRate, type ReadOptions, type Source } from './source.js';
import { openWav } from './wav.js';

const SIGNATURE_BYTES = 16;
/** Three packets of a transport stream, which has no other signature than the byte that starts each. */
const TRANSPORT_BYTES = 3 * 192;
const TRANSPORT_STREAM = /^(G.{187}G.{187}G|.{4}G.{191}G.{191}G)/s;

/** Formats that ffmpeg or the browser must decode. */
const EXTERNAL_FORMATS: [RegExp, string][] = [
  [/^FORM....AIF/s, 'AIFF'],
  [/^caff/, 'CAF'],
  [/^riff/, 'Wave64'],
  [/^RIFF....AVI /s, 'AVI'],
  [/^\.snd/, 'Sun AU'],
  [/^....(ftyp|moov|mdat|wide|free|skip)/s, 'MP4 (M4A, MOV)'],
  [/^.Eß£/s, 'WebM or MKV (Matroska)'],
  [/^0&²u/, 'WMA (ASF)'],
  [/^ÿ[ðñøù]/, 'AAC'],
  [/^\vw/, 'AC-3'],
  [/^\0\0[^\0]º[!-G]/, 'an MPEG program stream'],
  [/^FLV/, 'Flash video'],
  [/^wvpk/, 'WavPack'],
  [/^MAC /, "Monkey's Audio"],
  [/^#!AMR/, 'AMR'],
];

/** Formats that users mistake for audio. */
const NOT_AUDIO: [RegExp, string][] = [
  [/^RIFF/, 'a RIFF file that is not WAV'],
  [/^MThd/, 'MIDI, which holds notes and no sound'],
  [/^PK/, 'a ZIP archive'],
  [/^#EXTM3U/, 'a playlist'],
];

async function openByContent(reader: ByteReader, options: ReadOptions): Promise<Source> {
  const bytes = await reader.peek(SIGNATURE_BYTES);
  const signature = textAt(bytes, 0, SIGNATURE_BYTES);
  if (bytes.length === 0) {
    throw reader.position > 0 ? new TruncatedError('no audio follows its ID3 tag') : empty('it has 0 bytes');
  }
  if (/^(RIFF|RIFX|RF64|BW64)(....WAVE|.{0,7}$)/s.test(signature)) return openWav(reader, options.warn);
  if (signature.startsWith('fLaC')) return openFlac(reader, options.warn);
  if (signature.startsWith('OggS')) return openOgg(reader, options);
  const [foreign, other] = [EXTERNAL_FORMATS, NOT_AUDIO].map(
    (list) => list.find(([pattern]) => pattern.test(signature))?.[1],
  );
  if (foreign) throw new ExternalFormatError(foreign);
  if (other) throw unsupported(other);
  if (TRANSPORT_STREAM.test(textAt(await reader.peek(TRANSPORT_BYTES), 0, TRANSPORT_BYTES))) {
    throw new ExternalFormatError('an MPEG transport stream');
  }
  const mp3 = await openMp3(reader, options);
  if (mp3) return mp3;
  if (headerAt(bytes, 0) && (await reader.atEnd())) throw new TruncatedError('it ends inside an MP3 frame');
  throw new ExternalFormatError();
}

/** Reads the header of an audio file, whose format is told from its contents. */
export async function openAudio(reader: ByteReader, options: ReadOptions): Promise<Source> {
  let tag: Chunk[] | undefined;
  for (let next; (next = await readId3(reader, options.warn));) tag ??= next;
  const source = await openByContent(reader, { ...options, hasId3: tag !== undefined });
  const { sampleRate } = source.format;
  if (!options.takesAnyRate || sampleRate === 0) checkRate(sampleRate);
  source.chunks.push(...(tag ?? []));
  return source;
}
