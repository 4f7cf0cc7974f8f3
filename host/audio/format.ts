/** How a WAV file stores its samples. */
export interface SampleFormat {
  readonly encoding: 'integer' | 'float' | 'a-law' | 'mu-law';
  /** The storage size of one sample. */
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

/** Metadata that is not tied to a format. Names are in lower case, and are ffmpeg's where it has one. */
export interface Tags {
  readonly text: Map<string, string>;
  readonly pictures: { data: Uint8Array; mimeType: string; description?: string }[];
  readonly chapters: { startSeconds: number; endSeconds?: number; title: string }[];
  /** Descriptions of any other metadata, which cannot be copied. */
  readonly unread: string[];
}

export const noTags = (): Tags => ({ text: new Map(), pictures: [], chapters: [], unread: [] });

/** A block of audio: one array per channel. */
export type Block = Float32Array[];

export const cut = (block: Block, from: number, to?: number): Block =>
  block.map((channel) => channel.subarray(from, to));

/** The channels that share an engine. A pair does, which keeps its image. More channels may be unrelated microphones. */
export function groupsOf(channels: number, splitsPair = false): { width: number; of(block: Block): Block }[] {
  const width = channels === 2 && !splitsPair ? 2 : 1;
  return Array.from({ length: channels / width }, (_, index) => ({
    width,
    of: (block) => block.slice(index * width, (index + 1) * width),
  }));
}

export const FLOAT_SAMPLES: SampleFormat = { encoding: 'float', bytes: 4, bits: 32 };

/** The blocks, end to end. */
export function join(blocks: readonly Block[]): Block {
  const frames = blocks.reduce((sum, block) => sum + block[0].length, 0);
  return blocks[0].map((_, channel) => {
    const whole = new Float32Array(frames);
    blocks.reduce((at, block) => (whole.set(block[channel], at), at + block[0].length), 0);
    return whole;
  });
}

export const frameBytes = ({ channels, samples }: AudioFormat): number => channels * samples.bytes;
