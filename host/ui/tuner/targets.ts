import { toCents } from '../../music/cents.js';
import { parseNote } from '../../music/names.js';
import type { Note, Tuning } from '../../music/tuning.js';
import { stringsOf, tuningOf, type TunerSettings } from './settings.js';

/** A note to tune to. */
export interface Target extends Note {
  /** The string's number as players count them, from 1 for the last in the list; none in chromatic mode. */
  readonly string?: number;
}

/** How far `frequency` lies above a target. */
export const centsFrom = (target: Target, frequency: number): number => toCents(frequency / target.frequency);

/** What the display needs to know of the notes that may be aimed at. */
export interface Aims {
  readonly tuning: Tuning;
  readonly locked?: Target;
  /** How many cents from a target still count as in tune. */
  readonly tolerance: number;
  nearest(frequency: number): Target;
}

/**
 * What the player may be aiming at: any note, the open strings, or one locked string. A lock does not narrow the
 * engine's range, because the engine would then read a string an octave too high as being in tune.
 */
export class Targets implements Aims {
  readonly tolerance: number;
  readonly sensitivity: number;
  readonly tuning: Tuning;
  readonly strings: readonly Target[];
  readonly locked?: Target;

  constructor(settings: TunerSettings, lockedString?: number) {
    this.tolerance = settings.tolerance;
    this.sensitivity = settings.sensitivity;
    this.tuning = tuningOf(settings);
    this.strings = stringsOf(settings).map((text, index, { length }) => ({
      ...this.tuning.note(parseNote(text)),
      string: length - index,
    }));
    this.locked = this.strings.find(({ string }) => string === lockedString);
  }

  nearest(frequency: number): Target {
    if (this.strings.length === 0) return this.tuning.nearest(frequency);
    const distance = (target: Target): number => Math.abs(centsFrom(target, frequency));
    return this.locked ?? this.strings.reduce((best, string) => (distance(string) < distance(best) ? string : best));
  }
}
