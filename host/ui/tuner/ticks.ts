import type { Reading } from '../../../worklet/reading.js';
import type { Heard } from './follower.js';
import type { Target, Targets } from './targets.js';

/** A string earns its tick by staying in tune this long, and loses it by staying out of tune as long. */
const TICK_SECONDS = 0.6;
/** A level that rises this much within this time is a new pluck. A decaying string's beats are slower. */
const PLUCK = { db: 6, seconds: 0.1 };

/** Which strings are done. Strings in unison sound alike, so each pluck is taken for the first that has no tick. */
export class Ticks {
  /** The target of each string that is done, in Hz by its number, so that a tick lasts only while its target does. */
  private readonly done = new Map<number | undefined, number>();
  private recent: Reading[] = [];
  private sounding?: Target;
  private streak?: { inTune: boolean; since: number };

  has({ string, frequency }: Target): boolean {
    return this.done.get(string) === frequency;
  }

  clear(): void {
    this.done.clear();
  }

  /** Returns the note, with the string that it is taken for. Unless `counts`, it earns and loses no tick. */
  update(reading: Reading | undefined, heard: Heard | undefined, targets: Targets, counts: boolean): Heard | undefined {
    const plucked = reading !== undefined && this.isPluck(reading);
    if (!reading || !heard?.target.string) {
      this.sounding = undefined;
      return heard;
    }
    const unisons = targets.locked ? [targets.locked] : targets.strings.filter((one) => one.midi === heard.target.midi);
    let target = unisons.find((one) => one === this.sounding);
    if (!target || (plucked && unisons.length > 1)) {
      target = this.sounding = unisons.find((one) => !this.has(one)) ?? target ?? heard.target;
      this.streak = undefined;
    }
    if (counts && !heard.faded) this.count(target, heard.verdict === 'in-tune', reading.time);
    else this.streak = undefined;
    return { ...heard, target };
  }

  private isPluck(reading: Reading): boolean {
    this.recent = [...this.recent.filter(({ time }) => Math.abs(reading.time - time) <= PLUCK.seconds), reading];
    return this.recent.some(({ inputLevel }) => reading.inputLevel - inputLevel > PLUCK.db);
  }

  private count({ string, frequency }: Target, inTune: boolean, time: number): void {
    if (inTune !== this.streak?.inTune) this.streak = { inTune, since: time };
    if (time - this.streak.since < TICK_SECONDS) return;
    if (inTune) this.done.set(string, frequency);
    else this.done.delete(string);
  }
}
