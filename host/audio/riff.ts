// The pieces that a WAV file is made of.
import type { Chunk } from './format.js';

/** In a 32-bit size: "see the ds64 chunk" in RF64, and "not known yet" in a stream. */
export const NO_SIZE = 0xffffffff;
export const CHUNK_HEADER_BYTES = 8;

export const FORMAT_TAGS = { integer: 1, float: 3, 'a-law': 6, 'mu-law': 7 } as const;
export const EXTENSIBLE_TAG = 0xfffe;

export function concat(parts: readonly ArrayLike<number>[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

export const ascii = (text: string): number[] => Array.from(text, (character) => character.charCodeAt(0));

/** A whole number in `bytes` bytes, the least significant first. */
export const uint = (bytes: number, value: number): number[] =>
  Array.from({ length: bytes }, (_, index) => Math.floor(value / 256 ** index) % 256);

export const chunkHeader = (id: string, size: number): number[] => [...ascii(id), ...uint(4, size)];

/** Chunks as they are stored, each padded to an even length. */
export const packChunks = (chunks: readonly Chunk[]): Uint8Array =>
  concat(chunks.flatMap(({ id, body }) => [chunkHeader(id, body.length), body, uint(body.length % 2, 0)]));
