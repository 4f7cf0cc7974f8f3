// Audio files written and read from their specifications, with none of the command line's code.
import { readFileSync } from 'node:fs';
import { seeded } from '../../support/signals.js';

export const lena = (name: string) => readFileSync(`node_modules/audio-lena/${name}`);

export const bytes = (...parts: (string | ArrayLike<number>)[]) =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : new Uint8Array(part))));

export function le(size: number, value: number) {
  const buffer = Buffer.alloc(8);
  buffer.writeBigInt64LE(BigInt(value));
  return buffer.subarray(0, size);
}
export const be = (size: number, value: number) => le(size, value).reverse();

/** Random samples that `bits` bits hold exactly, starting with the two extremes. */
export function exactSamples(length: number, bits: number, seed = 1) {
  const { uniform } = seeded(seed);
  const scale = 2 ** (Math.min(bits, 24) - 1);
  const samples = new Float32Array(length).map(() => Math.floor((2 * uniform() - 1) * scale) / scale);
  samples.set([-1, 1 - 1 / scale].slice(0, length));
  return samples;
}

export const chunk = (id: string, body: string | Uint8Array, size = body.length, number = le) =>
  bytes(id, number(4, size), body, body.length % 2 ? [0] : []);

export interface WavOptions {
  rate?: number;
  /** The container size of a sample in bits, and how many of them are valid. */
  bits?: number;
  validBits?: number;
  float?: boolean;
  /** Makes the format extensible. */
  speakers?: number;
  container?: 'RIFF' | 'RIFX' | 'RF64' | 'BW64';
  /** Written in place of the audio's true size. */
  dataSize?: number;
  before?: Buffer[];
  after?: Buffer[];
}

export function wav(channels: Float32Array[], options: WavOptions = {}) {
  const { rate = 16000, bits = 16, validBits = bits, float = false, speakers, container = 'RIFF' } = options;
  const number = container === 'RIFX' ? be : le;
  const [width, stride] = [bits / 8, (channels.length * bits) / 8];
  const data = Buffer.alloc(channels[0].length * stride);
  channels.forEach((samples, channel) =>
    samples.forEach((sample, i) => {
      const at = i * stride + channel * width;
      if (float) data[bits === 32 ? 'writeFloatLE' : 'writeDoubleLE'](sample, at);
      else if (bits === 8) data[at] = Math.round(sample * 128) + 128;
      else data.writeIntLE(Math.round(sample * 2 ** (bits - 1)), at, width);
      if (container === 'RIFX') data.subarray(at, at + width).reverse();
    }),
  );
  const tag = float ? 3 : 1;
  const guidTail = Buffer.from('000000001000800000aa00389b71', 'hex');
  const format = bytes(
    ...[number(2, speakers === undefined ? tag : 0xfffe), number(2, channels.length), number(4, rate)],
    ...[number(4, rate * stride), number(2, stride), number(2, bits)],
    ...(speakers === undefined
      ? []
      : [number(2, 22), number(2, validBits), number(4, speakers), number(2, tag), guidTail]),
  );
  const isLong = container.endsWith('64');
  const { dataSize = data.length, before = [], after = [] } = options;
  const body = bytes(
    chunk('fmt ', format, format.length, number),
    ...before,
    chunk('data', data, isLong ? -1 : dataSize, number),
    ...after,
  );
  if (!isLong) return chunk(container, bytes('WAVE', body), body.length + 4, number).subarray(0, body.length + 12);
  const sizes = chunk('ds64', bytes(le(8, body.length + 40), le(8, dataSize), le(8, channels[0].length), le(4, 0)));
  return bytes(container, le(4, -1), 'WAVE', sizes, body);
}

/** The chunks of a RIFF file, whose sizes must add up exactly. */
export function chunksOf(file: Buffer) {
  if (file.readUInt32LE(4) !== file.length - 8) throw new Error('The RIFF size is wrong');
  const chunks: Record<string, Buffer> = {};
  let at = 12;
  while (at < file.length) {
    const size = file.readUInt32LE(at + 4);
    chunks[file.toString('latin1', at, at + 4)] = file.subarray(at + 8, at + 8 + size);
    at += 8 + size + (size % 2);
  }
  if (at !== file.length) throw new Error('The last chunk overruns the file');
  return chunks;
}

/** One channel of a 16-bit or 32-bit float WAV file. */
export function samplesOf(file: Buffer, channel = 0) {
  const { 'fmt ': format, data } = chunksOf(file);
  const [stride, width] = [format.readUInt16LE(12), format.readUInt16LE(14) / 8];
  return new Float32Array(data.length / stride).map((_, i) => {
    const at = i * stride + channel * width;
    return width === 2 ? data.readInt16LE(at) / 32768 : data.readFloatLE(at);
  });
}

export const id3 = (body: string) => bytes('ID3', [4, 0, 0, 0, 0, body.length >> 7, body.length & 127], body);
