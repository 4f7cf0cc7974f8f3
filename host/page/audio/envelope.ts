import type { Block } from '../../audio/format.js';

/** About one for each pixel of a wide screen. */
export const COLUMNS = 1000;

/** The peak envelope of a sound, computed as it streams. */
export class Envelope {
  readonly peaks = new Float32Array(COLUMNS);
  private done = 0;

  constructor(private readonly frames: number) {}

  /** How much of the sound has gone by, from 0 to 1. */
  get share(): number {
    return Math.min(1, this.done / this.frames);
  }

  async *watch(blocks: AsyncIterable<Block>): AsyncIterable<Block> {
    for await (const block of blocks) {
      for (const samples of block) this.take(samples);
      this.done += block[0].length;
      yield block;
    }
  }

  private take(samples: Float32Array): void {
    const { peaks, done } = this;
    const columnsAFrame = COLUMNS / this.frames;
    for (let i = 0; i < samples.length; i++) {
      const column = Math.floor((done + i) * columnsAFrame);
      const size = Math.abs(samples[i]);
      if (size > peaks[column] && size < Infinity) peaks[column] = size;
    }
  }
}
