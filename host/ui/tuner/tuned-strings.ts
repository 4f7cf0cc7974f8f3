import type { Reading } from '../../../worklet/reading.js';
import type { StableNote } from '../../analysis/stabiliser.js';
import { OnsetDetector } from '../../analysis/onset-detector.js';
import type { Chord } from './strum/strum-detector.js';
import { centsFrom, type Target } from '../../analysis/target.js';
import { FAR_CENTS, RETUNING_CENTS, type Targets } from './targets.js';
import { judge } from './strum/judge.js';

/** A string gets its tick after this long in tune, and loses it after as long out of tune. */
const TICK_SECONDS = 0.6;

/**
 * Which strings have been tuned. Strings in unison sound alike, so each pluck is taken for the first that has no tick.
 */
export class TunedStrings {
  /** The target of each string that is done, in Hz by its number, so that a tick lasts only while its target does. */
  private readonly done = new Map<number | undefined, number>();
  private readonly onsets = new OnsetDetector();
  private sounding?: Target;
  private streak?: { inTune: boolean; since: number };

  has({ string, frequency }: Target): boolean {
    return this.done.get(string) === frequency;
  }

  clear(): void {
    this.done.clear();
    this.streak = undefined;
  }

  /** Returns the note with the string that it is assigned to. Ticks change only with `mayTick`. */
  update(
    reading: Reading | undefined,
    note: StableNote | undefined,
    targets: Targets,
    mayTick: boolean,
  ): StableNote | undefined {
    const plucked = reading !== undefined && this.onsets.update(reading);
    // A harmonic sounds like a fretted note, which says nothing of the open string.
    if (!reading || !note?.target.string || note.target.harmonic) {
      this.sounding = undefined;
      return note?.target.harmonic ? this.qualifyHarmonic(note, targets) : note;
    }
    const unisons = targets.locked ? [targets.locked] : targets.strings.filter((one) => one.midi === note.target.midi);
    let target = unisons.find((one) => one === this.sounding);
    if (!target || (plucked && unisons.length > 1)) {
      target = this.sounding = unisons.find((one) => !this.has(one)) ?? target ?? note.target;
      this.streak = undefined;
    }
    const isOpenString = !note.faded && Math.abs(note.cents) < FAR_CENTS;
    if (mayTick && isOpenString) this.count(target, note.verdict === 'in-tune', reading.time);
    else this.streak = undefined;
    return { ...note, target };
  }

  /** Strings that were read together. A unison that beats is not done, however near to the note its strings are. */
  updateChord({ voices, settled, faded }: Chord, tolerance: number): void {
    if (!settled || faded) return;
    for (const voice of voices.filter(({ frequency, cents }) => frequency > 0 && Math.abs(cents) < FAR_CENTS)) {
      this.mark(voice.target, voice.beatHz === 0 && judge(voice.cents, tolerance).verdict === 'in-tune');
    }
  }

  /** A harmonic has the pitch of an open string that was left in another tuning. Only that string's tick rules it out. */
  private qualifyHarmonic(note: StableNote, { strings }: Targets): StableNote {
    const candidates = strings.filter(
      (string) => !this.has(string) && Math.abs(centsFrom(string, note.target.frequency)) < RETUNING_CENTS,
    );
    return candidates.length > 0 ? { ...note, verdict: 'ambiguous', candidates } : note;
  }

  private count(target: Target, inTune: boolean, time: number): void {
    if (inTune !== this.streak?.inTune) this.streak = { inTune, since: time };
    if (time - this.streak.since >= TICK_SECONDS) this.mark(target, inTune);
  }

  private mark({ string, frequency }: Target, inTune: boolean): void {
    if (inTune) this.done.set(string, frequency);
    else this.done.delete(string);
  }
}
