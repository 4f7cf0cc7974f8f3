// The lossy codecs. Their packages hold LGPL code, so they are loaded at run time and never bundled.
import type { OggVorbisDecoder } from '@wasm-audio-decoders/ogg-vorbis';
import type { Block } from '../audio/format.js';
import { littleEndian } from '../audio/read/byte-reader.js';
import { damaged } from '../audio/read/faults.js';
import type { DecodePacket, Decoders } from '../audio/read/source.js';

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

/** Always gives two channels. */
async function mp3(): Promise<DecodePacket> {
  const decoder = new (await import('mpg123-decoder')).MPEGDecoder({ enableGapless: false });
  await decoder.ready;
  return async (frame) => decoder.decode(frame).channelData;
}

/** A length in Xiph's lacing ends with the first byte under this. */
const FULL_SEGMENT = 255;

/** `headers` are a count, the lengths of the first two packets, and then all three. */
async function vorbis(headers: Uint8Array): Promise<DecodePacket> {
  const lengths = [0, 0];
  let at = 1;
  for (const index of [0, 1]) {
    do lengths[index] += headers[at];
    while (headers[at++] === FULL_SEGMENT);
  }
  const identity = headers.subarray(at, at + lengths[0]);
  const vorbisSetup = headers.subarray(at + lengths[0] + lengths[1]);
  const decoder = new (await import('@wasm-audio-decoders/ogg-vorbis')).OggVorbisDecoder();
  await decoder.ready;
  // It takes pages in the shape that its own parser gives them, of which it reads only these fields.
  type Pages = Parameters<OggVorbisDecoder['decodeOggPages']>[0];
  return async (data) => {
    const pages = [{ data: identity, codecFrames: [{ data, header: { vorbisSetup } }] }] as unknown as Pages;
    const { channelData, errors } = await decoder.decodeOggPages(pages);
    return errors.length === 0 ? inWavOrder(channelData) : undefined;
  };
}

const [OPUS_PLAIN, OPUS_SURROUND] = [0, 1];
const OPUS_MAPPING_AT = 21;

async function opus(identity: Uint8Array): Promise<DecodePacket> {
  const [channels, family] = [identity[9], identity[18]];
  const [streamCount, coupledStreamCount] = family === OPUS_PLAIN ? [1, channels - 1] : identity.subarray(19);
  const channelMappingTable = [...(family === OPUS_PLAIN ? [0, 1] : identity.subarray(OPUS_MAPPING_AT))];
  channelMappingTable.splice(channels);
  const isMapped = (index: number): boolean => index === 255 || index < streamCount + coupledStreamCount;
  const areStreamsSound = streamCount > 0 && streamCount <= channels && coupledStreamCount <= streamCount;
  if (channelMappingTable.length < channels || !channelMappingTable.every(isMapped) || !areStreamsSound) {
    throw damaged('the Opus header does not map its streams to its channels');
  }
  const gainDb = ((littleEndian(identity, 16, 2) << 16) >> 16) / 256;
  const gain = 10 ** (gainDb / 20);
  const { OpusDecoder } = await import('opus-decoder');
  const decoder = new OpusDecoder({ channels, streamCount, coupledStreamCount, channelMappingTable });
  await decoder.ready;
  return async (packet) => {
    const { channelData, errors } = decoder.decodeFrame(packet);
    if (errors.length > 0) return undefined;
    const block = gain === 1 ? channelData : channelData.map((channel) => channel.map((sample) => sample * gain));
    return family === OPUS_SURROUND ? inWavOrder(block) : block;
  };
}

export const DECODERS: Decoders = { mp3, vorbis, opus };
