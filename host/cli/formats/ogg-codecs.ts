// How Vorbis, Opus (RFC 7845) and FLAC sit in Ogg.
import type { OggVorbisDecoder } from '@wasm-audio-decoders/ogg-vorbis';
import type { AudioFormat, Block } from '../../audio/format.js';
import { damaged } from '../failure.js';
import { textAt } from './byte-reader.js';
import { decodeFlacFrame } from './flac-frame.js';
import { STREAM_INFO_BYTES, parseStreamInfo } from './flac.js';
import { SIXTEEN_BITS, checkFormat, surroundSpeakers } from './source.js';

/** Gives undefined for a packet that cannot be decoded. */
export type DecodePacket = (packet: Buffer) => Promise<Block | undefined>;

export interface Codec {
  format: AudioFormat;
  /** Decoded samples that come before the recording's first. */
  preSkip: number;
  /** Whether a packet is a header, given how many have come since the first. */
  isHeader(packet: Buffer, index: number): boolean;
  /** Where the comments start in the second header. */
  commentsAt: number;
  load(lastHeader: Buffer): Promise<DecodePacket>;
}

/** For 3 to 8 channels: which of the stream's channels goes in each of WAV's places. */
const WAV_ORDER = [
  [0, 2, 1],
  [0, 1, 2, 3],
  [0, 2, 1, 3, 4],
  [0, 2, 1, 5, 3, 4],
  [0, 2, 1, 6, 5, 3, 4],
  [0, 2, 1, 7, 5, 6, 3, 4],
];
const inWavOrder = (block: Block): Block => WAV_ORDER[block.length - 3]?.map((index) => block[index]) ?? block;

function lossyFormat(sampleRate: number, channels: number, isSurround: boolean): AudioFormat {
  checkFormat({ sampleRate, channels });
  return { sampleRate, channels, samples: SIXTEEN_BITS, speakers: isSurround ? surroundSpeakers(channels) : undefined };
}

function vorbis(identity: Buffer): Codec {
  const format = lossyFormat(identity.readUInt32LE(12), identity[11], true);
  return {
    format,
    preSkip: 0,
    isHeader: (_, index) => index < 2,
    commentsAt: 7,
    async load(vorbisSetup) {
      const decoder = new (await import('@wasm-audio-decoders/ogg-vorbis')).OggVorbisDecoder();
      await decoder.ready;
      // It takes pages in the shape that its own parser gives them, of which it reads only these fields.
      type Pages = Parameters<OggVorbisDecoder['decodeOggPages']>[0];
      return async (data) => {
        const pages = [{ data: identity, codecFrames: [{ data, header: { vorbisSetup } }] }] as unknown as Pages;
        const { channelData, errors } = await decoder.decodeOggPages(pages);
        return errors.length === 0 && channelData.length === format.channels ? inWavOrder(channelData) : undefined;
      };
    },
  };
}

const OPUS_RATE_HZ = 48000;
const [OPUS_PLAIN, OPUS_SURROUND] = [0, 1];
const OPUS_MAPPING_AT = 21;

function opus(identity: Buffer): Codec {
  const [channels, family] = [identity[9], identity[18]];
  const [streamCount, coupledStreamCount] = family === OPUS_PLAIN ? [1, channels - 1] : identity.subarray(19);
  const channelMappingTable = [...(family === OPUS_PLAIN ? [0, 1] : identity.subarray(OPUS_MAPPING_AT))];
  const format = lossyFormat(OPUS_RATE_HZ, channels, family === OPUS_SURROUND);
  channelMappingTable.splice(channels);
  const isMapped = (index: number): boolean => index === 255 || index < streamCount + coupledStreamCount;
  const areStreamsSound = streamCount > 0 && streamCount <= channels && coupledStreamCount <= streamCount;
  if (channelMappingTable.length < channels || !channelMappingTable.every(isMapped) || !areStreamsSound) {
    throw damaged('the Opus header does not map its streams to its channels');
  }
  const gain = 10 ** (identity.readInt16LE(16) / 256 / 20);
  return {
    format,
    preSkip: identity.readUInt16LE(10),
    isHeader: (_, index) => index < 1,
    commentsAt: 8,
    async load() {
      const { OpusDecoder } = await import('opus-decoder');
      const decoder = new OpusDecoder({ channels, streamCount, coupledStreamCount, channelMappingTable });
      await decoder.ready;
      return async (packet) => {
        const { channelData, errors } = decoder.decodeFrame(packet);
        if (errors.length > 0) return undefined;
        const block = gain === 1 ? channelData : channelData.map((channel) => channel.map((sample) => sample * gain));
        return family === OPUS_SURROUND ? inWavOrder(block) : block;
      };
    },
  };
}

const FLAC_INFO_AT = 17;

function flac(identity: Buffer): Codec {
  const { format } = parseStreamInfo(identity.subarray(FLAC_INFO_AT, FLAC_INFO_AT + STREAM_INFO_BYTES));
  return {
    format,
    preSkip: 0,
    isHeader: (packet) => packet[0] !== 0xff,
    commentsAt: 4,
    load: async () => async (packet) => decodeFlacFrame(packet, format),
  };
}

const CODECS = [
  { magic: '\x01vorbis', headerBytes: 30, open: vorbis },
  { magic: 'OpusHead', headerBytes: 19, open: opus },
  { magic: '\x7fFLAC', headerBytes: FLAC_INFO_AT + STREAM_INFO_BYTES, open: flac },
];

/** The codec that a stream's first packet announces, if it is one of ours. */
export function codecOf(identity: Buffer): Codec | undefined {
  const codec = CODECS.find(({ magic }) => textAt(identity, 0, magic.length) === magic);
  if (codec && identity.length < codec.headerBytes) throw damaged(`its codec header has only ${identity.length} bytes`);
  return codec?.open(identity);
}
