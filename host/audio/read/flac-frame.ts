// Decodes one FLAC frame (RFC 9639, section 9). The decoders on npm do not cover every depth: 12 and 20 bits come out
// as infinities. This one is exact, as lossless must be.
import type { AudioFormat, Block } from '../format.js';
import { bigEndian } from './byte-reader.js';
import { crc8 } from './crc.js';

export const MAX_FRAME_HEADER_BYTES = 16;

/** By the header's code. 0 leaves the rate to the stream information, and the last three are units of a stated one. */
const RATES_HZ = [0, 88200, 176400, 192000, 8000, 16000, 22050, 24000, 32000, 44100, 48000, 96000, 1000, 1, 10];

export interface FrameHeader {
  samples: number;
  /** 0 if it is that of the stream. */
  sampleRate: number;
  /** Which frame this is or, where their lengths vary, which sample it starts at. */
  number: number;
  /** The number of the frame that should follow. */
  next: number;
  end: number;
}

/** The frame header that starts at `at`, if one does. */
export function frameHeaderAt(bytes: Uint8Array, at: number): FrameHeader | undefined {
  if (bytes[at] !== 0xff || bytes[at + 1] >> 1 !== 0x7c) return undefined;
  const [sizeCode, rateCode] = [bytes[at + 2] >> 4, bytes[at + 2] & 15];
  // The frame's number is coded like UTF-8: its leading ones count its bytes.
  const sizeAt = at + 4 + Math.max(1, Math.clz32(~(bytes[at + 4] << 24)));
  const sizeBytes = sizeCode === 6 ? 1 : sizeCode === 7 ? 2 : 0;
  const rateBytes = rateCode === 12 ? 1 : rateCode > 12 ? 2 : 0;
  const end = sizeAt + sizeBytes + rateBytes + 1;
  if (sizeCode === 0 || end > bytes.length || bytes.subarray(at, end).reduce(crc8, 0) !== 0) return undefined;
  const coded = sizeCode === 1 ? 192 : (sizeCode < 6 ? 144 : 1) << sizeCode;
  const samples = sizeBytes > 0 ? bigEndian(bytes, sizeAt, sizeBytes) + 1 : coded;
  const sampleRate = RATES_HZ[rateCode] * (rateBytes > 0 ? bigEndian(bytes, sizeAt + sizeBytes, rateBytes) : 1);
  const leading = bytes[at + 4] & (0xff >> (sizeAt - at - 4));
  const number = bytes.subarray(at + 5, sizeAt).reduce((value, byte) => 64 * value + (byte & 63), leading);
  return { samples, sampleRate, number, next: number + (bytes[at + 1] & 1 ? samples : 1), end };
}

/** Reads bits from the most significant down. Past the end they are ones, so that no count runs on for ever. */
class BitReader {
  constructor(
    private readonly bytes: Uint8Array,
    public position: number,
  ) {}

  unsigned(count: number): number {
    let value = 0;
    for (let left = count; left > 0;) {
      const unread = 8 - (this.position & 7);
      const taken = Math.min(left, unread);
      value =
        value * (1 << taken) + (((this.bytes[this.position >> 3] ?? 255) >> (unread - taken)) & ((1 << taken) - 1));
      this.position += taken;
      left -= taken;
    }
    return value;
  }

  signed(count: number): number {
    const value = this.unsigned(count);
    return 2 * value >= 2 ** count ? value - 2 ** count : value;
  }

  /** How many zeros come before the next one. */
  unary(): number {
    let zeros = 0;
    while (this.unsigned(1) === 0) zeros++;
    return zeros;
  }
}

/** Fills `samples` from `order` on with the prediction residual. Returns whether the coding is valid. */
function readResidual(bits: BitReader, samples: Float64Array, order: number): boolean {
  const parameterBits = 4 + bits.unsigned(2);
  const partition = samples.length / (1 << bits.unsigned(4));
  if (parameterBits > 5 || !Number.isInteger(partition) || partition < order) return false;
  for (let i = order, end = partition; end <= samples.length; end += partition) {
    const parameter = bits.unsigned(parameterBits);
    const plainBits = parameter === (1 << parameterBits) - 1 ? bits.unsigned(5) : undefined;
    for (; i < end && plainBits !== undefined; i++) samples[i] = bits.signed(plainBits);
    for (; i < end; i++) {
      const folded = (bits.unary() << parameter) | bits.unsigned(parameter);
      samples[i] = (folded >>> 1) ^ -(folded & 1);
    }
  }
  return true;
}

const [CONSTANT, VERBATIM, FIXED, LINEAR] = [0, 1, 8, 32];
const FIXED_PREDICTORS = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]];

/** Doubles hold every sum exactly: 33 bits of sample, 15 of coefficient and 5 of order. */
function readPredicted(bits: BitReader, samples: Float64Array, type: number, depth: number): boolean {
  const order = type >= LINEAR ? type - LINEAR + 1 : type - FIXED;
  let weights = FIXED_PREDICTORS[order];
  let scale = 1;
  for (let i = 0; i < order; i++) samples[i] = bits.signed(depth);
  if (type >= LINEAR) {
    const precision = bits.unsigned(4) + 1;
    scale = 2 ** -bits.signed(5);
    weights = Array.from({ length: order }, () => bits.signed(precision));
  }
  if (!weights || !readResidual(bits, samples, order)) return false;
  for (let i = order; i < samples.length; i++) {
    let prediction = 0;
    for (let k = 0; k < order; k++) prediction += weights[k] * samples[i - 1 - k];
    samples[i] += Math.floor(prediction * scale);
  }
  return true;
}

function readSubframe(bits: BitReader, length: number, fullDepth: number): Float64Array | undefined {
  const type = bits.unsigned(7);
  const wasted = bits.unsigned(1) && bits.unary() + 1;
  const depth = fullDepth - wasted;
  const samples = new Float64Array(length);
  if (depth < 1 || type >= 2 * LINEAR) return undefined;
  if (type === CONSTANT) samples.fill(bits.signed(depth));
  else if (type === VERBATIM) for (let i = 0; i < length; i++) samples[i] = bits.signed(depth);
  else if (!readPredicted(bits, samples, type, depth)) return undefined;
  return wasted ? samples.map((sample) => sample * 2 ** wasted) : samples;
}

const [LEFT_SIDE, SIDE_RIGHT, MID_SIDE] = [8, 9, 10];

/** Turns a pair that holds the channels' difference into left and right. */
function restoreStereo([first, second]: Float64Array[], layout: number): void {
  for (let i = 0; i < first.length; i++) {
    const side = layout === SIDE_RIGHT ? first[i] : second[i];
    if (layout === SIDE_RIGHT) first[i] += second[i];
    else if (layout === MID_SIDE) first[i] += Math.ceil(side / 2);
    second[i] = first[i] - side;
  }
}

/** By the header's code. 0 leaves the depth to the stream information. */
const DEPTHS = [0, 8, 12, NaN, 16, 20, 24, 32];
const CHECKSUM_BITS = 16;

/** Gives undefined for a frame that is invalid, or unlike its stream. The container verifies the checksum. */
export function decodeFlacFrame(
  frame: Uint8Array,
  { channels, samples: { bits: depth } }: AudioFormat,
): Block | undefined {
  const header = frameHeaderAt(frame, 0);
  const layout = frame[3] >> 4;
  const count = layout < LEFT_SIDE ? layout + 1 : layout <= MID_SIDE ? 2 : NaN;
  if (!header || count !== channels || ![0, depth].includes(DEPTHS[(frame[3] >> 1) & 7])) return undefined;
  const bits = new BitReader(frame, 8 * header.end);
  const sideChannel = layout < LEFT_SIDE ? NaN : layout === SIDE_RIGHT ? 0 : 1;
  const subframes: Float64Array[] = [];
  for (let channel = 0; channel < channels; channel++) {
    const subframe = readSubframe(bits, header.samples, channel === sideChannel ? depth + 1 : depth);
    if (!subframe || bits.position + CHECKSUM_BITS > 8 * frame.length) return undefined;
    subframes.push(subframe);
  }
  if (layout >= LEFT_SIDE) restoreStereo(subframes, layout);
  const scale = 2 ** (1 - depth);
  return subframes.map((subframe) => new Float32Array(subframe).map((sample) => sample * scale));
}
