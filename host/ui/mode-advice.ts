import type { Reading } from '../../worklet/reading.js';

/** A reading counts if its pitch is this sure and this loud. Hum and distant music are quieter. */
const LEAST_CONFIDENCE = 0.8;
const LOUD_DB = -45;
/** It is being removed if the whole output is this far under the pitched sound alone: half of its amplitude. */
const REMOVED_DB = 6;
/** Pitched sound must be removed for this long. The count runs down at this share of the speed while it is kept. */
const ADVISED_SECONDS = 2;
const FORGETTING = 0.25;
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
    if (confidence < LEAST_CONFIDENCE || pitchedDb < LOUD_DB) return;
    const change = outputLevel < pitchedDb - REMOVED_DB ? seconds : -FORGETTING * seconds;
    this.removedSeconds = Math.max(0, Math.min(ADVISED_SECONDS, this.removedSeconds + change));
    if (this.removedSeconds === ADVISED_SECONDS) this.suggestsInstrument = true;
    if (this.removedSeconds === 0) this.suggestsInstrument = false;
  }

  reset(): void {
    this.removedSeconds = 0;
    this.suggestsInstrument = false;
  }
}
