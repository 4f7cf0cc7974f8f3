// The framing of MPEG audio, layers I to III. The demuxers on npm lose frames where the channel count changes or a tag
// follows, and mpg123's own framing leaves the encoder's padding between files that were joined.
import { bigEndian, textAt } from './byte-reader.js';

export interface FrameHeader {
  sampleRate: number;
  channels: number;
  layer: number;
  bytes: number;
  samples: number;
}

export const HEADER_BYTES = 4;
export const MAX_FRAME_BYTES = 2881;

const MPEG_1 = 3;
const MPEG_1_RATES_HZ = [44100, 48000, 32000];
/** By the version's code: MPEG-2.5, reserved, MPEG-2, MPEG-1. */
const RATE_DIVISORS = [4, NaN, 2, 1];
const LOW_KBPS = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const MPEG_2_KBPS = [[32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256], LOW_KBPS, LOW_KBPS];
const MPEG_1_KBPS = [
  [32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
];

export function headerAt(bytes: Uint8Array, at: number): FrameHeader | undefined {
  if (at + HEADER_BYTES > bytes.length || bytes[at] !== 0xff || bytes[at + 1] < 0xe0) return undefined;
  const version = (bytes[at + 1] >> 3) & 3;
  const layer = 4 - ((bytes[at + 1] >> 1) & 3);
  const kbps = (version === MPEG_1 ? MPEG_1_KBPS : MPEG_2_KBPS)[layer - 1]?.[(bytes[at + 2] >> 4) - 1];
  const sampleRate = MPEG_1_RATES_HZ[(bytes[at + 2] >> 2) & 3] / RATE_DIVISORS[version];
  if (!kbps || !sampleRate) return undefined;
  const samples = layer === 1 ? 384 : layer === 3 && version !== MPEG_1 ? 576 : 1152;
  const slotBytes = layer === 1 ? 4 : 1;
  const slots = Math.floor((samples * kbps * 125) / slotBytes / sampleRate) + ((bytes[at + 2] >> 1) & 1);
  return { sampleRate, channels: bytes[at + 3] >> 6 === 3 ? 1 : 2, layer, bytes: slots * slotBytes, samples };
}

/** Other data looks like one frame header every few kilobytes, but not like this many in step. */
export const RUN_FRAMES = 4;

/** Whether frames follow one another from `at`: `RUN_FRAMES` of them, or two and then the end of `bytes`. */
export function startsRun(bytes: Uint8Array, at: number): boolean {
  const first = headerAt(bytes, at);
  for (let count = 0; first && count < RUN_FRAMES; count++) {
    const header = headerAt(bytes, at);
    if (header?.sampleRate !== first.sampleRate || header.layer !== first.layer) {
      return count >= 2 && at === bytes.length;
    }
    at += header.bytes;
  }
  return first !== undefined;
}

/** A Xing, Info or VBRI header: a first frame that holds no audio. */
export interface VbrHeader {
  /** How many frames follow. */
  count?: number;
  /** Samples that the encoder added before and after the audio. */
  added?: [before: number, after: number];
}

/** Xing's optional fields, by flag: frame count, byte count, seek table, quality. */
const XING_FIELD_BYTES = [4, 4, 100, 4];
const LAME_DELAY_OFFSET = 21;
const VBRI_OFFSET = 36;

export function parseVbrHeader(frame: Uint8Array, { channels, samples }: FrameHeader): VbrHeader | undefined {
  const sideBytes = samples === 1152 ? [17, 32] : [9, 17];
  const at = HEADER_BYTES + sideBytes[channels - 1];
  if (textAt(frame, VBRI_OFFSET, 4) === 'VBRI') return {};
  if (!['Xing', 'Info'].includes(textAt(frame, at, 4)) || frame.length < at + 12) return undefined;
  const flags = bigEndian(frame, at + 4, 4);
  const count = (flags & 1 && bigEndian(frame, at + 8, 4)) || undefined;
  const lame = XING_FIELD_BYTES.reduce((end, size, bit) => end + (flags & (1 << bit) ? size : 0), at + 8);
  if (frame.length < lame + LAME_DELAY_OFFSET + 3 || !/^(LAME|Lav[cf])/.test(textAt(frame, lame, 4))) return { count };
  const packed = bigEndian(frame, lame + LAME_DELAY_OFFSET, 3);
  return { count, added: [packed >> 12, packed & 0xfff] };
}
