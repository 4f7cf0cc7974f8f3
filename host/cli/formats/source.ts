import type { AudioFormat, Block, Chunk, SampleFormat } from '../../audio/format.js';
import { unsupported } from '../failure.js';

/** Decodes a piece of the file. A file can be checked quickly by walking its pieces without calling them. */
export type Piece = () => Block | Promise<Block>;

/** An audio file whose header has been read. */
export interface Source {
  readonly format: AudioFormat;
  /** The length in samples a channel, if the header gives it. */
  readonly frames?: number;
  /** Metadata found so far. What follows the audio is added once `pieces` has ended. */
  readonly chunks: Chunk[];
  readonly pieces: AsyncIterable<Piece>;
  /** Present if the header alone shows whether the file is whole. Throws if it is not. */
  readonly checkSize?: () => void;
}

/** What lossy formats are written as. */
export const SIXTEEN_BITS: SampleFormat = { encoding: 'integer', bytes: 2, bits: 16 };

/** Room for cover art, while a header still cannot claim the machine's memory. */
export const MAX_METADATA_BYTES = 16 << 20;

export const MAX_CHANNELS = 64;
const MIN_RATE_HZ = 8000;
const MAX_RATE_HZ = 192000;

export function checkFormat({ sampleRate, channels }: Pick<AudioFormat, 'sampleRate' | 'channels'>): void {
  if (channels < 1 || channels > MAX_CHANNELS) {
    throw unsupported(`the header gives ${channels} channels; from 1 to ${MAX_CHANNELS} can be processed`);
  }
  if (sampleRate < MIN_RATE_HZ || sampleRate > MAX_RATE_HZ) {
    throw unsupported(
      `the header gives a sample rate of ${sampleRate} Hz; from ${MIN_RATE_HZ} to ${MAX_RATE_HZ} Hz can be processed`,
    );
  }
}

/** The loudspeakers that FLAC, Vorbis and Opus assign to 3 to 8 channels. */
export const surroundSpeakers = (channels: number): number | undefined =>
  [0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f][channels - 3];

/** Puts off loading a decoder until a piece needs it. */
export function lazily<T>(load: () => Promise<T>): () => Promise<T> {
  let loaded: Promise<T> | undefined;
  return () => (loaded ??= load());
}
