import type { AudioFormat, Block } from '../audio/format.js';

/** Writes the cleaned sound in one format. */
export interface Writer {
  readonly format: AudioFormat;
  /** Resolves to how many samples were clipped. */
  write(blocks: AsyncIterable<Block>): Promise<number>;
  /** Where a lossy result can be read back from. Such a writer may be asked to `write` again. */
  readonly lossyDraft?: string;
  /** Completes the output, and resolves to what the user should be warned of. */
  finish(): Promise<string[]>;
}
