import type { Reading } from '../../worklet/reading.js';

/** A reading counts at this confidence and level or above. Hum and distant music are quieter. */
const MIN_CONFIDENCE = 0.8;
const LOUD_DB = -45;
/** Pitched sound counts as removed if the output is this far below it: half of its amplitude. */
const REMOVED_DB = 6;
/** Pitched sound must be removed for this long. The count runs down at this share of the speed while it is kept. */
const ADVISED_SECONDS = 2;
const DECAY_RATE = 0.25;
const LONGEST_STEP_SECONDS = 0.1;

/** Notices when `speech` mode keeps removing loud pitched sound, which is then probably an instrument. */
export class ModeAdvice {
  /** Once given, the advice stands until the count has run out, so that it does not flicker. */
  suggestsInstrument = false;
  private removedSeconds = 0;
  private time = Infinity;

  /** Takes a reading of a node whose output is the fully cleaned sound of `speech` mode. */
  update({ time, confidence, harmonicLevels, outputLevel }: Reading): void {
    const seconds = Math.max(0, Math.min(LONGEST_STEP_SECONDS, time - this.time));
    this.time = time;
    const pitchedDb = 10 * Math.log10(harmonicLevels.reduce((power, level) => power + 10 ** (level / 10), 0));
    if (confidence < MIN_CONFIDENCE || pitchedDb < LOUD_DB) return;
    const change = outputLevel < pitchedDb - REMOVED_DB ? seconds : -DECAY_RATE * seconds;
    this.removedSeconds = Math.max(0, Math.min(ADVISED_SECONDS, this.removedSeconds + change));
    if (this.removedSeconds === ADVISED_SECONDS) this.suggestsInstrument = true;
    if (this.removedSeconds === 0) this.suggestsInstrument = false;
  }

  reset(): void {
    this.removedSeconds = 0;
    this.suggestsInstrument = false;
  }
}
