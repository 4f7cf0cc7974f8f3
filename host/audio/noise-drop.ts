import type { Block } from './format.js';

const FRAME_SECONDS = 0.05;
/** The quietest share of a recording is taken to be its noise alone. */
const PAUSE_SHARE = 0.1;
const BINS_PER_DB = 2;
const FLOOR_DB = -120;

/** Turns a stream of blocks into the mean power of each whole frame. */
class FramePowers {
  readonly powers: number[] = [];
  private energy = 0;
  private filled = 0;

  constructor(private readonly frameLength: number) {}

  add(block: Block): void {
    for (let from = 0, to; from < block[0].length; from = to) {
      to = Math.min(block[0].length, from + this.frameLength - this.filled);
      let energy = 0;
      for (const channel of block) for (let i = from; i < to; i++) energy += channel[i] * channel[i];
      this.energy += energy / block.length;
      this.filled += to - from;
      if (this.filled < this.frameLength) continue;
      this.powers.push(this.energy / this.frameLength);
      [this.energy, this.filled] = [0, 0];
    }
  }
}

const toDb = (power: number): number => Math.max(FLOOR_DB, 10 * Math.log10(power));

/** Measures a recording's noise before and after cleaning, at the same moments. Digital silence does not count. */
export class NoiseDrop {
  private readonly input: FramePowers;
  private readonly output: FramePowers;
  /** Frames by their level in the input, so that memory does not depend on length. */
  private readonly bins = new Map<number, { count: number; before: number; after: number }>();

  constructor(sampleRate: number) {
    const frameLength = Math.round(FRAME_SECONDS * sampleRate);
    [this.input, this.output] = [new FramePowers(frameLength), new FramePowers(frameLength)];
  }

  addInput(block: Block): void {
    this.input.add(block);
  }

  /** The output comes after the input that it lines up with. */
  addOutput(block: Block): void {
    this.output.add(block);
    const outputs = this.output.powers.splice(0);
    this.input.powers.splice(0, outputs.length).forEach((before, frame) => {
      if (!(toDb(before) > FLOOR_DB && before < Infinity)) return;
      const index = Math.round(toDb(before) * BINS_PER_DB);
      const bin = this.bins.get(index) ?? { count: 0, before: 0, after: 0 };
      this.bins.set(index, { count: bin.count + 1, before: bin.before + before, after: bin.after + outputs[frame] });
    });
  }

  /** The level of the pauses in dBFS, or undefined if there was no sound. */
  levels(): { before: number; after: number } | undefined {
    const rising = [...this.bins].sort(([a], [b]) => a - b).map(([, bin]) => bin);
    const wanted = PAUSE_SHARE * rising.reduce((sum, { count }) => sum + count, 0);
    let [count, before, after] = [0, 0, 0];
    for (const bin of rising) {
      [count, before, after] = [count + bin.count, before + bin.before, after + bin.after];
      if (count >= wanted) return { before: toDb(before / count), after: toDb(after / count) };
    }
    return undefined;
  }
}
