// What native FLAC and Ogg FLAC share (RFC 9639): the stream's description, frame headers and the decoder.
import type { AudioFormat, Block } from '../../audio/format.js';
import { damaged, unsupported } from '../failure.js';
import { crc8 } from './crc.js';
import { checkFormat, surroundSpeakers } from './source.js';

export const STREAM_INFO_BYTES = 34;
export const MAX_FRAME_HEADER_BYTES = 16;
/** Set in the type of the metadata block that the audio follows. */
export const LAST_BLOCK = 0x80;
/** The most that the decoder takes. Only non-standard block sizes on many channels exceed it. */
const MAX_FRAME_BYTES = 8 * 65535;

export interface StreamInfo {
  format: AudioFormat;
  frames?: number;
  /** The block that this was read from. */
  body: Buffer;
}

export function parseStreamInfo(body: Buffer): StreamInfo {
  if (body.length !== STREAM_INFO_BYTES) throw damaged(`the FLAC stream information has ${body.length} bytes`);
  const sampleRate = body.readUIntBE(10, 3) >> 4;
  const channels = ((body[12] >> 1) & 7) + 1;
  const bits = ((body.readUInt16BE(12) >> 4) & 31) + 1;
  checkFormat({ sampleRate, channels });
  const samples = { encoding: 'integer', bytes: Math.ceil(bits / 8), bits } as const;
  return {
    format: { sampleRate, channels, samples, speakers: surroundSpeakers(channels) },
    frames: body.readUIntBE(13, 5) % 2 ** 36 || undefined,
    body,
  };
}

/** The length in samples of the frame whose header starts at `at`, or 0 if none does. */
export function frameLengthAt(bytes: Buffer, at: number): number {
  if (bytes[at] !== 0xff || bytes[at + 1] >> 1 !== 0x7c) return 0;
  const [sizeCode, rateCode] = [bytes[at + 2] >> 4, bytes[at + 2] & 15];
  // The frame's number is coded like UTF-8: its leading ones count its bytes.
  const sizeAt = at + 4 + Math.max(1, Math.clz32(~(bytes[at + 4] << 24)));
  const sizeBytes = sizeCode === 6 ? 1 : sizeCode === 7 ? 2 : 0;
  const end = sizeAt + sizeBytes + (rateCode === 12 ? 1 : rateCode > 12 ? 2 : 0) + 1;
  if (sizeCode === 0 || end > bytes.length || bytes.subarray(at, end).reduce(crc8, 0) !== 0) return 0;
  if (sizeBytes > 0) return bytes.readUIntBE(sizeAt, sizeBytes) + 1;
  return sizeCode === 1 ? 192 : (sizeCode < 6 ? 144 : 1) << sizeCode;
}

/** Resolves to a function that decodes one frame, or gives undefined for a bad one. */
export async function flacDecoder({
  format: { samples, channels },
  body,
}: StreamInfo): Promise<(frame: Buffer) => Promise<Block | undefined>> {
  const { FLACDecoder } = await import('@wasm-audio-decoders/flac');
  const decoder = new FLACDecoder();
  await decoder.ready;
  // A frame may leave its rate and depth to the stream information.
  await decoder.decodeFrames([Buffer.concat([Buffer.from('fLaC'), Buffer.of(LAST_BLOCK, 0, 0, body.length), body])]);
  const scale = 2 ** (samples.bits - 1);
  // The decoder divides by one less than full scale. Going back to the whole number gives what a WAV file would.
  const exact = (sample: number): number => Math.round(sample * Math.fround(scale - 1)) / scale;
  return async (frame) => {
    if (frame.length > MAX_FRAME_BYTES) throw unsupported(`a FLAC frame of ${frame.length} bytes`);
    const { channelData, samplesDecoded, bitDepth } = await decoder.decodeFrames([frame]);
    const isWhole = samplesDecoded > 0 && samplesDecoded === frameLengthAt(frame, 0);
    const isAlike = channelData.length === channels && bitDepth === samples.bits;
    return isWhole && isAlike ? channelData.map((channel) => channel.map(exact)) : undefined;
  };
}
