// FLAC and Ogg written from their specifications, with none of the command line's code.
import { be, bytes, le } from './files.js';

function crc(data: Uint8Array, width: number, polynomial: number) {
  let remainder = 0;
  for (const byte of data) {
    remainder ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (remainder < 0 ? polynomial << (32 - width) : 0);
  }
  return remainder >>> (32 - width);
}

const comments = (...entries: string[]) =>
  bytes(
    le(4, 0),
    le(4, entries.length),
    ...entries.flatMap((entry) => [le(4, Buffer.byteLength(entry)), Buffer.from(entry)]),
  );

const FLAC_BLOCK = 500;

const field = (width: number, value: number) => BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, '0');

/** Constant if it can be; else `variant` chooses verbatim, or a fixed predictor with Rice codes or an escape. */
function subframe(samples: number[], fullDepth: number, variant: number) {
  if (samples.every((x) => x === samples[0])) return field(8, 0) + field(fullDepth, samples[0]);
  const wasted = samples.every((x) => x % 256 === 0) ? 8 : 0;
  const [depth, values] = [fullDepth - wasted, samples.map((x) => x / 2 ** wasted)];
  const opening = (type: number, plain: number[]) =>
    field(7, type) + (wasted ? `1${field(wasted, 1)}` : '0') + plain.map((x) => field(depth, x)).join('');
  const order = (variant + samples.length) % 6;
  if (order === 5 || depth > 25 || order >= samples.length) return opening(1, values);
  let residual = values;
  for (let pass = 0; pass < order; pass++) residual = residual.map((x, i, all) => x - all[i - 1]).slice(1);
  const rice = (x: number, folded = x < 0 ? -2 * x - 1 : 2 * x) =>
    `${'0'.repeat(folded >> depth)}1${field(depth, folded)}`;
  const codes =
    variant % 2
      ? [field(5, 31), field(5, 30), ...residual.map((x) => field(30, x))]
      : [field(5, depth), ...residual.map((x) => rice(x))];
  return opening(8 + order, values.slice(0, order)) + field(2, 1) + field(4, 0) + codes.join('');
}

/** The parts of a FLAC stream, whose frames leave their rate and depth to the stream information. */
export function flacParts(
  channels: Float32Array[],
  { rate = 16000, bits = 16, total = channels[0].length, tags = ['A=b'] } = {},
) {
  const packed = (rate << 8) | ((channels.length - 1) << 5) | (bits - 1);
  const info = bytes(
    be(2, FLAC_BLOCK),
    be(2, FLAC_BLOCK),
    be(6, 0),
    be(4, packed * 16),
    be(4, total),
    Buffer.alloc(16),
  );
  const frames = Array.from({ length: Math.ceil(channels[0].length / FLAC_BLOCK) }, (_, index) => {
    const parts = channels.map((samples) =>
      [...samples.subarray(index * FLAC_BLOCK, (index + 1) * FLAC_BLOCK)].map((x) => Math.round(x * 2 ** (bits - 1))),
    );
    // A pair takes each of the four stereo layouts in turn.
    const layout = parts.length === 2 ? [10, 9, 8, 1][index % 4] : parts.length - 1;
    const [left, right] = parts;
    const side = left.map((x, i) => x - right?.[i]);
    const mid = left.map((x, i) => Math.floor((x + right?.[i]) / 2));
    const coded = { 8: [left, side], 9: [side, right], 10: [mid, side] }[layout] ?? parts;
    const body = coded.map((part, c) => subframe(part, part === side ? bits + 1 : bits, index + c)).join('');
    const position = Buffer.from(String.fromCharCode(index));
    const header = bytes([0xff, 0xf8, 0x70, layout << 4], position, be(2, left.length - 1));
    const frame = bytes(
      header,
      [crc(header, 8, 7)],
      body.match(/.{1,8}/g)!.map((byte) => parseInt(byte.padEnd(8, '0'), 2)),
    );
    return bytes(frame, be(2, crc(frame, 16, 0x8005)));
  });
  const text = comments(...tags);
  return [bytes('fLaC', [0], be(3, info.length), info), bytes([0x84], be(3, text.length), text), ...frames];
}

export const flac = (...given: Parameters<typeof flacParts>) => bytes(...flacParts(...given));

/** An Ogg file's pages. */
export function oggPages(file: Buffer) {
  const pages = [];
  for (let at = 0; at < file.length; at += pages.at(-1)!.length) {
    const segments = file.subarray(at + 27, at + 27 + file[at + 26]);
    pages.push(Buffer.from(file.subarray(at, at + segments.reduce((size, length) => size + 1 + length, 27))));
  }
  return pages;
}

/** Puts a page's checksum right. */
export function sealed(page: Buffer) {
  page.writeUInt32LE(0, 22);
  page.writeUInt32LE(crc(page, 32, 0x04c11db7), 22);
  return page;
}

/** Ogg FLAC, with each packet after the first spread over as many pages of `segmentsAPage` as it needs. */
export function oggFlac(channels: Float32Array[], { bits = 16, serial = 7, segmentsAPage = 3 } = {}) {
  const [opening, ...rest] = flacParts(channels, { bits });
  const pages: Buffer[] = [];
  [bytes('\x7fFLAC', [1, 0, 0, 1], opening), ...rest].forEach((packet, index) => {
    const segments = [...Array(Math.floor(packet.length / 255)).fill(255), packet.length % 255];
    for (let at = 0; at < segments.length; at += segmentsAPage) {
      const ends = at + segmentsAPage >= segments.length;
      const flags = (at > 0 ? 1 : 0) | (index === 0 ? 2 : 0) | (ends && index === rest.length ? 4 : 0);
      const granule = ends ? Math.min(Math.max(0, index - 1) * FLAC_BLOCK, channels[0].length) : -1;
      const table = segments.slice(at, at + segmentsAPage);
      const header = bytes('OggS', [0, flags], le(8, granule), le(4, serial), le(4, pages.length), le(4, 0));
      pages.push(sealed(bytes(header, [table.length], table, packet.subarray(255 * at, 255 * (at + segmentsAPage)))));
    }
  });
  return bytes(...pages);
}
