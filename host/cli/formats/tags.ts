// Tags of the compressed formats, turned into WAV chunks.
import type { Chunk } from '../../audio/format.js';
import { packChunks } from '../../audio/riff.js';
import type { Warn } from '../failure.js';
import { textAt, type ByteReader } from './byte-reader.js';
import { MAX_METADATA_BYTES } from './source.js';

const ID3_HEADER_BYTES = 10;
const ID3_HAS_FOOTER = 0x10;

/** Consumes an ID3v2 tag if one comes next. A WAV file can hold it whole, pictures and chapters included. */
export async function readId3(reader: ByteReader, warn: Warn): Promise<Chunk[] | undefined> {
  const header = await reader.peek(ID3_HEADER_BYTES);
  if (header.length < ID3_HEADER_BYTES || textAt(header, 0, 3) !== 'ID3') return undefined;
  const bodyBytes = header.subarray(6).reduce((size, byte) => size * 128 + (byte & 127), 0);
  const size = bodyBytes + ID3_HEADER_BYTES * (header[5] & ID3_HAS_FOOTER ? 2 : 1);
  const what = `its ID3 tag, which claims ${size} bytes`;
  if (size <= MAX_METADATA_BYTES) return [{ id: 'id3 ', body: await reader.read(size, what) }];
  await reader.skip(size, what);
  warn('its ID3 tag is too large, and is left out');
  return [];
}

const INFO_IDS = new Map([
  ['TITLE', 'INAM'],
  ['ARTIST', 'IART'],
  ['ALBUM', 'IPRD'],
  ['DATE', 'ICRD'],
  ['GENRE', 'IGNR'],
  ['TRACKNUMBER', 'IPRT'],
  ['COMMENT', 'ICMT'],
  ['DESCRIPTION', 'ICMT'],
  ['COPYRIGHT', 'ICOP'],
]);
const MAX_COMMENTS = 1000;

/** The `NAME=value` comments of FLAC, Vorbis and Opus, as far as they can be read. Names are in upper case. */
export function parseComments(bytes: Buffer): Map<string, string> {
  const comments = new Map<string, string>();
  const lengthAt = (at: number): number => (at + 4 <= bytes.length ? bytes.readUInt32LE(at) : Infinity);
  let at = 4 + lengthAt(0);
  let left = Math.min(lengthAt(at), MAX_COMMENTS);
  for (at += 4; left > 0 && at + 4 + lengthAt(at) <= bytes.length; at += 4 + lengthAt(at), left--) {
    const comment = bytes.toString('utf8', at + 4, at + 4 + lengthAt(at));
    const equals = comment.indexOf('=');
    const [name, value] = [comment.slice(0, equals).toUpperCase(), comment.slice(equals + 1)];
    if (equals > 0) comments.set(name, comments.has(name) ? `${comments.get(name)}; ${value}` : value);
  }
  return comments;
}

/** A LIST INFO chunk with those comments that WAV has a field for. */
export function infoChunks(comments: Map<string, string>): Chunk[] {
  const fields = [...comments].flatMap(([name, value]) => {
    const id = INFO_IDS.get(name);
    return id ? [{ id, body: Buffer.from(`${value}\0`) }] : [];
  });
  return fields.length > 0 ? [{ id: 'LIST', body: Buffer.concat([Buffer.from('INFO'), packChunks(fields)]) }] : [];
}
