import type { Reading } from '../../worklet/reading.js';
import { h, setText } from './dom.js';
import { CLIP_DB, LevelMeter } from './level-meter.js';

/** A played note peaks above this on any microphone that is set up, and a quiet room stays below it. */
const QUIET_DB = -50;
/** Outlasts the pause between two plucks. */
const QUIET_SECONDS = 5;
/** A clip is over in a moment, and its warning must stay long enough to be read. */
const CLIP_SECONDS = 3;

/** The input's level, with a warning when it is too quiet or clips. */
export class InputMeter {
  private readonly meter = new LevelMeter('Input');
  private readonly advice = h('p', { class: 'hint advice', 'aria-live': 'polite' });
  readonly element = h('div', { class: 'field' }, this.meter, this.advice);
  private loudAt?: number;
  private clippedAt = -Infinity;

  /** No reading means that the input is off. */
  update(reading: Reading | undefined): void {
    this.meter.show(reading?.inputLevel, reading?.inputPeak);
    if (!reading) [this.loudAt, this.clippedAt] = [undefined, -Infinity];
    setText(this.advice, reading ? this.judge(reading) : '');
  }

  private judge({ time, inputPeak }: Reading): string {
    if (this.loudAt === undefined || !(inputPeak < QUIET_DB)) this.loudAt = time;
    if (inputPeak >= CLIP_DB) this.clippedAt = time;
    if (Math.abs(time - this.clippedAt) < CLIP_SECONDS) return 'Clipping: move away, or turn the input down.';
    return time - this.loudAt > QUIET_SECONDS ? 'Too quiet: move closer, or turn the input up.' : '';
  }
}
