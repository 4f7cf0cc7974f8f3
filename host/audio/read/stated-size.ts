// Detects truncation from a container's stated size, since ffmpeg and browsers stop at it without an error.
import { bigEndian, littleEndian, textAt } from './byte-reader.js';

/** A file that can be read anywhere. A read past its end comes back short. */
export interface FileBytes {
  readonly size: number;
  read(at: number, length: number): Promise<Uint8Array>;
}

const HEAD_BYTES = 64;
/** Writers to a pipe put 0 for a 32-bit size that they do not know, or at least this. */
const MIN_PLACEHOLDER = 0x7f000000;
/** Some writers count a chunk's header in its size, or padding that they leave out. */
const SLACK_BYTES = 8;
const ADTS = { headerBytes: 7, windowBytes: 1 << 20 };

const chunkEnd = (size: number): number => (size < MIN_PLACEHOLDER ? 8 + size - SLACK_BYTES : 0);
/** A 64-bit size that is not known is all ones, or nearly. */
const known = (size: number): number => (Number.isSafeInteger(size) ? size : 0);

/** ISO/IEC 14496-12. Only the boxes of the media count, since phones append data that is no box. */
async function boxesEnd({ size, read }: FileBytes): Promise<number> {
  let end = 0;
  for (let at = 0; at + 8 <= size;) {
    const header = await read(at, 16);
    const short = bigEndian(header, 0, 4);
    const bytes = short === 1 ? bigEndian(header, 8, 8) : short;
    if (!(bytes >= 8)) break;
    at += bytes;
    if (/^(mdat|moov|moof)$/.test(textAt(header, 4, 4))) end = at;
  }
  return end;
}

/** The end of the Matroska element at `at`, whose ID takes four bytes. A live recorder states none, which gives 0. */
async function elementEnd({ read }: FileBytes, at: number): Promise<number> {
  const field = (await read(at + 4, 8)).slice();
  const width = Math.clz32(field[0]) - 23;
  const mask = 0xff >> width;
  field[0] &= mask;
  const isUnknown = field.subarray(0, width).every((byte, index) => byte === (index === 0 ? mask : 0xff));
  return width > field.length || isUnknown ? 0 : at + 4 + width + bigEndian(field, 0, width);
}

async function asfEnd({ read }: FileBytes): Promise<number> {
  const objectBytes = async (at: number): Promise<number> => known(littleEndian(await read(at + 16, 8), 0, 8));
  const header = await objectBytes(0);
  return header + (await objectBytes(header));
}

async function cafEnd({ size, read }: FileBytes): Promise<number> {
  let at = 8;
  while (at + 12 <= size) {
    const bytes = bigEndian(await read(at + 4, 8), 0, 8);
    if (!Number.isSafeInteger(bytes)) break;
    at += 12 + bytes;
  }
  return at;
}

/** Bare AAC states only the size of each frame. Data that is no frame, such as a closing tag, ends the walk. */
async function adtsEnd({ size, read }: FileBytes, start: number): Promise<number> {
  let at = start;
  while (at + ADTS.headerBytes <= size) {
    const window = await read(at, ADTS.windowBytes);
    if (window.length < ADTS.headerBytes) break;
    for (const first = at; at - first + ADTS.headerBytes <= window.length;) {
      const bytes = (bigEndian(window, at - first + 3, 3) >> 5) & 0x1fff;
      if ((bigEndian(window, at - first, 2) & 0xfff6) !== 0xfff0 || bytes < ADTS.headerBytes) return at;
      at += bytes;
    }
  }
  return at < size && (await read(at, 1))[0] === 0xff ? at + ADTS.headerBytes : at;
}

async function statedEnd(file: FileBytes): Promise<number> {
  const head = await file.read(0, HEAD_BYTES);
  if (head.length < HEAD_BYTES) return 0;
  const signature = textAt(head, 0, 8);
  if (/^....(ftyp|moov|mdat|wide|free|skip)/s.test(signature)) return boxesEnd(file);
  if (/^.Eß£/s.test(signature)) return elementEnd(file, await elementEnd(file, 0));
  if (signature.startsWith('0&²u')) return asfEnd(file);
  if (signature.startsWith('caff')) return cafEnd(file);
  if (signature.startsWith('FORM')) return chunkEnd(bigEndian(head, 4, 4));
  if (signature.startsWith('RIFF')) return chunkEnd(littleEndian(head, 4, 4));
  if (signature.startsWith('riff')) return known(littleEndian(head, 16, 8));
  const id3Bytes = 10 + head.subarray(6, 10).reduce((sum, byte) => 128 * sum + byte, 0);
  return adtsEnd(file, signature.startsWith('ID3') ? id3Bytes : 0);
}

/** False for a format that states no size. */
export const isCutShort = async (file: FileBytes): Promise<boolean> => (await statedEnd(file)) > file.size;
