import type { Chunk } from '../../audio/format.js';
import { TruncatedError, unsupported, type Warn } from '../failure.js';
import { textAt, type ByteReader } from './byte-reader.js';
import { openFlac } from './flac.js';
import { headerAt } from './mp3-frame.js';
import { openMp3 } from './mp3.js';
import { openOgg } from './ogg.js';
import type { Source } from './source.js';
import { readId3 } from './tags.js';
import { openWav } from './wav-reader.js';

const SIGNATURE_BYTES = 16;
const READABLE = 'WAV, FLAC, MP3 and Ogg (Vorbis, Opus, FLAC) can be read';

/** Formats that we can at least name. */
const OTHERS: [RegExp, string][] = [
  [/^FORM....AIF/s, 'AIFF'],
  [/^caff/, 'CAF'],
  [/^riff/, 'Wave64'],
  [/^RIFF/, 'a RIFF file that is not WAV'],
  [/^\.snd/, 'Sun AU'],
  [/^....(ftyp|moov|mdat|wide)/s, 'MP4 (M4A, MOV)'],
  [/^.Eß£/s, 'WebM (Matroska)'],
  [/^0&²u/, 'WMA (ASF)'],
  [/^ÿ[ðñøù]/, 'AAC'],
  [/^wvpk/, 'WavPack'],
  [/^MAC /, "Monkey's Audio"],
  [/^#!AMR/, 'AMR'],
  [/^MThd/, 'MIDI'],
  [/^PK/, 'a ZIP archive'],
];

async function openByContent(reader: ByteReader, warn: Warn): Promise<Source> {
  const bytes = await reader.peek(SIGNATURE_BYTES);
  const signature = textAt(bytes, 0, SIGNATURE_BYTES);
  if (bytes.length === 0) {
    throw reader.position > 0 ? new TruncatedError('no audio follows its ID3 tag') : new Error('empty: it has 0 bytes');
  }
  if (/^(RIFF|RIFX|RF64|BW64)(....WAVE|.{0,7}$)/s.test(signature)) return openWav(reader, warn);
  if (signature.startsWith('fLaC')) return openFlac(reader);
  if (signature.startsWith('OggS')) return openOgg(reader);
  const other = OTHERS.find(([pattern]) => pattern.test(signature))?.[1];
  const mp3 = other ? undefined : await openMp3(reader, warn);
  if (mp3) return mp3;
  if (headerAt(bytes, 0) && (await reader.peek(1)).length === 0)
    throw new TruncatedError('it ends inside an MP3 frame');
  throw unsupported(`${other ?? 'not a known audio format'}; ${READABLE}`);
}

/** Reads the header of an audio file, whose format is told from its contents. */
export async function openAudio(reader: ByteReader, warn: Warn): Promise<Source> {
  let tag: Chunk[] | undefined;
  for (let next; (next = await readId3(reader, warn));) tag ??= next;
  const source = await openByContent(reader, warn);
  source.chunks.push(...(tag ?? []));
  return source;
}
