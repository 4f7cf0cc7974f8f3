// The Ogg container (RFC 3533).
import { TruncatedError, damaged } from '../failure.js';
import { textAt, type ByteReader } from './byte-reader.js';
import { crc32 } from './crc.js';
import { MAX_METADATA_BYTES } from './source.js';

const HEADER_BYTES = 27;
const CHECKSUM_AT = 22;
/** A segment this long means that its packet goes on. */
const FULL_SEGMENT = 255;
const [CONTINUES, OPENS, CLOSES] = [1, 2, 4];

export interface Page {
  serial: number;
  sequence: number;
  flags: number;
  /** How many samples the stream has at the end of this page. */
  granule: number;
  segments: Buffer;
  body: Buffer;
}

export const opensStream = ({ flags }: Pick<Page, 'flags'>): boolean => (flags & OPENS) !== 0;

export const atPage = async (reader: ByteReader): Promise<boolean> => textAt(await reader.peek(4), 0, 4) === 'OggS';

export async function readPage(reader: ByteReader): Promise<Page> {
  const what = `the Ogg page at byte ${reader.position}`;
  if ((await reader.peek(1)).length === 0) throw new TruncatedError('its Ogg stream has no last page');
  const header = Buffer.from(await reader.read(HEADER_BYTES, what));
  if (textAt(header, 0, 4) !== 'OggS') throw damaged(`${what} is missing`);
  const segments = await reader.read(header[HEADER_BYTES - 1], what);
  const size = segments.reduce((sum, length) => sum + length, 0);
  const body = await reader.read(size, what);
  const stated = header.readInt32LE(CHECKSUM_AT);
  header.writeInt32LE(0, CHECKSUM_AT);
  let crc = 0;
  for (const part of [header, segments, body]) for (let i = 0; i < part.length; i++) crc = crc32(crc, part[i]);
  if (crc !== stated) throw damaged(`${what} fails its check`);
  const granule = Number(header.readBigInt64LE(6));
  return {
    serial: header.readUInt32LE(14),
    sequence: header.readUInt32LE(18),
    flags: header[5],
    granule,
    segments,
    body,
  };
}

/** The packets that end on one page. */
export interface Packets {
  packets: Buffer[];
  granule: number;
  isLast: boolean;
}

/** The packets after the page that opens a stream, passing over the pages of other streams. */
export async function* streamPackets(reader: ByteReader, opening: Page): AsyncIterable<Packets> {
  let parts: Buffer[] = [];
  let partBytes = 0;
  for (let previous = opening; !(previous.flags & CLOSES);) {
    const page = await readPage(reader);
    if (page.serial !== opening.serial) continue;
    // A recording of a live stream jumps from its headers to the moment when it was joined.
    if (page.sequence !== previous.sequence + 1 && previous.granule !== 0) {
      throw damaged(`Ogg pages are missing before byte ${reader.position}`);
    }
    let isOrphan = (page.flags & CONTINUES) !== 0 && parts.length === 0;
    const packets: Buffer[] = [];
    let at = 0;
    for (const length of page.segments) {
      parts.push(page.body.subarray(at, (at += length)));
      partBytes += length;
      if (partBytes > MAX_METADATA_BYTES) throw damaged(`an Ogg packet is longer than ${MAX_METADATA_BYTES} bytes`);
      if (length === FULL_SEGMENT) continue;
      if (!isOrphan && partBytes > 0) packets.push(Buffer.concat(parts));
      [parts, partBytes, isOrphan] = [[], 0, false];
    }
    previous = page;
    yield { packets, granule: page.granule, isLast: (page.flags & CLOSES) !== 0 };
  }
}
