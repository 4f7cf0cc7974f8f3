import type { AudioFormat, Block, Chunk, SampleFormat, Tags } from '../format.js';
import { unsupported, type Warn } from './faults.js';

/** One packet or block of a file. Walking the pieces without decoding them checks and measures the file quickly. */
export interface Piece {
  /** Its length in samples a channel. That of a lossy packet may include what the encoder added. */
  readonly frames: number;
  /** How many channels it was stored with, where that can change within a file. */
  readonly channels?: number;
  decode(): Block | Promise<Block>;
}

/** An audio file whose header has been read. */
export interface Source {
  readonly format: AudioFormat;
  /** The length in samples a channel, if the header gives it. */
  readonly frames?: number;
  /** Metadata that a WAV file holds as it is. What follows the audio is added once `pieces` has ended. */
  readonly chunks: Chunk[];
  /** Metadata in any other form. */
  readonly tags?: Tags;
  readonly pieces: AsyncIterable<Piece>;
  /** Whether the file's size alone shows that its header can be believed. Throws if it shows the file to be cut. */
  readonly isWhole?: () => boolean;
}

/** Gives undefined for a packet that cannot be decoded. */
export type DecodePacket = (packet: Uint8Array) => Promise<Block | undefined>;

/** The decoders of the lossy codecs, each made from its stream's headers as WebCodecs lays them out. */
export type Decoders = Record<'mp3' | 'opus' | 'vorbis', (headers: Uint8Array) => Promise<DecodePacket>>;

export interface ReadOptions {
  warn: Warn;
  /** Without them, lossy audio can be walked but not decoded. */
  decoders?: Decoders;
  /** The most channels that any piece has, if the file has been walked before. */
  channels?: number;
  /** The caller can resample. */
  takesAnyRate?: boolean;
  /** An ID3v2 tag came first. It says all that the short tag at a file's end does. */
  hasId3?: boolean;
}

/** What lossy formats are written as. */
export const SIXTEEN_BITS: SampleFormat = { encoding: 'integer', bytes: 2, bits: 16 };

/** Enough for cover art, but it stops a damaged header from exhausting memory. */
export const MAX_METADATA_BYTES = 16 << 20;

export const MAX_CHANNELS = 64;
export const RATE_RANGE_HZ = { min: 8000, max: 192000 };

export function checkChannels(channels: number): void {
  if (channels >= 1 && channels <= MAX_CHANNELS) return;
  throw unsupported(`the header gives ${channels} channels; from 1 to ${MAX_CHANNELS} can be processed`);
}

export function checkRate(sampleRate: number): void {
  const { min, max } = RATE_RANGE_HZ;
  if (sampleRate >= min && sampleRate <= max) return;
  throw unsupported(`the header gives a sample rate of ${sampleRate} Hz; from ${min} to ${max} Hz can be processed`);
}

/** The loudspeakers that FLAC, Vorbis and Opus assign to 3 to 8 channels. */
export const surroundSpeakers = (channels: number): number | undefined =>
  [0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f][channels - 3];

/** A place in the audio, as a message gives it. */
export const timeOf = (frames: number, sampleRate: number): string => `${(frames / sampleRate).toFixed(2)} s`;

/** Puts off loading a decoder until a packet needs it. */
export function lazyDecoder({ decoders }: ReadOptions, codec: keyof Decoders, headers: Uint8Array): DecodePacket {
  let loading: Promise<DecodePacket> | undefined;
  return async (packet) => {
    if (!decoders) throw unsupported(`there is no ${codec} decoder`);
    const decode = await (loading ??= decoders[codec](headers));
    return decode(packet).catch(() => undefined);
  };
}
