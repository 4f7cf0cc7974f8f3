// The tags that stand before and after MPEG audio.
import type { Chunk, Tags } from '../format.js';
import { textAt, type ByteReader } from './byte-reader.js';
import type { Warn } from './faults.js';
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

const ID3_V1_BYTES = 128;
const ID3_V1_FIELDS = { title: [3, 30], artist: [33, 30], album: [63, 30], date: [93, 4], comment: [97, 30] };

/** Notes an ID3v1 or APE tag if one comes next. Returns whether it was consumed. */
export async function readClosingTag(reader: ByteReader, { text, unread }: Tags): Promise<boolean> {
  const tag = await reader.peek(ID3_V1_BYTES);
  if (textAt(tag, 0, 8) === 'APETAGEX' && unread.length === 0) unread.push('the APE tag');
  if (tag.length < ID3_V1_BYTES || textAt(tag, 0, 3) !== 'TAG') return false;
  for (const [name, [at, length]] of Object.entries(ID3_V1_FIELDS)) {
    const value = textAt(tag, at, length).split('\0')[0].trim();
    if (value && !text.has(name)) text.set(name, value);
  }
  await reader.readUpTo(ID3_V1_BYTES);
  return true;
}
