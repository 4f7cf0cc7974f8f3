/** How a WAV file stores its samples. */
export interface SampleFormat {
  readonly encoding: 'integer' | 'float' | 'a-law' | 'mu-law';
  /** The room that a sample takes. */
  readonly bytes: number;
  /** How many of its top bits are used. */
  readonly bits: number;
}

export interface AudioFormat {
  readonly sampleRate: number;
  readonly channels: number;
  readonly samples: SampleFormat;
  /** Which loudspeaker each channel feeds, as WAV counts them. */
  readonly speakers?: number;
  /** The body of the `fmt ` chunk that this was read from, which is written back as it was. */
  readonly original?: Uint8Array;
}

/** Metadata, in the form in which it goes into a WAV file. */
export interface Chunk {
  readonly id: string;
  readonly body: Uint8Array;
}

/** A stretch of audio: one array a channel. */
export type Block = Float32Array[];

export const cut = (block: Block, from: number, to?: number): Block =>
  block.map((channel) => channel.subarray(from, to));

export const frameBytes = ({ channels, samples }: AudioFormat): number => channels * samples.bytes;
