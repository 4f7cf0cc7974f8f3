// The pages of an Ogg file (RFC 3533). The demuxer checks none, and stops at the end of a chain's first stream.
import { littleEndian, textAt, type ByteReader } from './byte-reader.js';
import { crc32 } from './crc.js';
import { damaged, type Warn } from './faults.js';

const HEADER_BYTES = 27;
const [FLAGS_AT, CHECKSUM_AT] = [5, 22];
const [CONTINUES, OPENS, CLOSES] = [1, 2, 4];

export interface Page {
  serial: number;
  sequence: number;
  continues: boolean;
  closes: boolean;
  /** How many samples the stream has at the end of this page. It is past any real count if no packet ends here. */
  granule: number;
  bytes: Uint8Array;
  body: Uint8Array;
}

/** What comes next: a page that opens a stream, another page, or neither. */
export async function nextPage(reader: ByteReader): Promise<'opening' | 'other' | undefined> {
  const header = await reader.peek(FLAGS_AT + 1);
  if (textAt(header, 0, 4) !== 'OggS') return undefined;
  return header[FLAGS_AT] & OPENS ? 'opening' : 'other';
}

export async function readPage(reader: ByteReader): Promise<Page> {
  const what = `the Ogg page at byte ${reader.position}`;
  const header = await reader.peek(HEADER_BYTES + 255);
  if (!'OggS'.startsWith(textAt(header, 0, 4))) throw damaged(`${what} is missing`);
  const bodyAt = HEADER_BYTES + (header[HEADER_BYTES - 1] ?? 0);
  const size = header.subarray(HEADER_BYTES, bodyAt).reduce((sum, length) => sum + length, bodyAt);
  const bytes = await reader.read(size, what);
  let crc = 0;
  for (let i = 0; i < size; i++) crc = crc32(crc, i >= CHECKSUM_AT && i < CHECKSUM_AT + 4 ? 0 : bytes[i]);
  if (crc >>> 0 !== littleEndian(bytes, CHECKSUM_AT, 4)) throw damaged(`${what} fails its check`);
  return {
    serial: littleEndian(bytes, 14, 4),
    sequence: littleEndian(bytes, 18, 4),
    continues: (bytes[FLAGS_AT] & CONTINUES) !== 0,
    closes: (bytes[FLAGS_AT] & CLOSES) !== 0,
    granule: littleEndian(bytes, 6, 8),
    bytes,
    body: bytes.subarray(bodyAt),
  };
}

/** The pages after the one that opens a stream, passing over those of other streams. */
export async function* streamPages(reader: ByteReader, opening: Page, warn: Warn): AsyncIterable<Page> {
  for (let previous = opening; !previous.closes;) {
    if ((await reader.atEnd()) || (previous !== opening && (await nextPage(reader)) === 'opening')) {
      return warn('its Ogg stream was never closed, so its end may be missing');
    }
    const page = await readPage(reader);
    if (page.serial !== opening.serial) continue;
    // A recording of a live stream jumps from its headers to the moment when it was joined.
    if (page.sequence !== previous.sequence + 1 && previous.granule !== 0) {
      throw damaged(`Ogg pages are missing before byte ${reader.position}`);
    }
    yield (previous = page);
  }
}
