import { SEMITONE_CENTS, toCents } from '../../music/cents.js';
import { INSTRUMENTS, type Instrument } from '../../music/instruments.js';
import { parseNote } from '../../music/names.js';
import { Tuning, type Note } from '../../music/tuning.js';
import { stringsOf, tuningOf, type TunerSettings } from './settings.js';

/** Those at the twelfth, seventh and fifth frets. */
const HARMONICS = [2, 3, 4];
/** A note this near to a harmonic is taken for it, unless it is within `OPEN_CENTS` of an open string. */
export const HARMONIC_CENTS = 40;
const OPEN_CENTS = 150;
/** A note further off than this is a fretted one, or another instrument's, rather than the string gone out of tune. */
export const FAR_CENTS = 50;
/** The usual changes of tuning move a string by up to a whole tone. */
export const RETUNING_CENTS = 200 + FAR_CENTS;

/** A note to tune to. */
export interface Target extends Note {
  /** The string's number as players count them, from 1 for the last in the list; none in chromatic mode. */
  readonly string?: number;
  /** Which harmonic of the string `frequency` is, unless it is the open note. */
  readonly harmonic?: number;
  /** The scale in force has no degree near this string. */
  readonly isOffScale?: boolean;
}

/** How far `frequency` lies above a target. */
export const centsFrom = (target: Target, frequency: number): number => toCents(frequency / target.frequency);

/** What the display needs to know of the target notes. */
export interface TargetSet {
  readonly tuning: Tuning;
  readonly locked?: Target;
  /** How many cents from a target still count as in tune. */
  readonly tolerance: number;
  nearest(frequency: number): Target;
  /** The harmonic of a string that a new note is taken for, if any. */
  harmonic?(frequency: number): Target | undefined;
}

/**
 * What the player may be aiming at: any note, the open strings, or one locked string. A lock does not narrow the
 * engine's range, because the engine would then read a string an octave too high as being in tune.
 */
export class Targets implements TargetSet {
  readonly tolerance: number;
  readonly sensitivity: number;
  readonly tuning: Tuning;
  readonly strings: readonly Target[];
  /** Every string that can sound. A course that is listed as one string is here twice. */
  readonly voices: readonly Target[];
  readonly locked?: Target;
  private readonly courses?: Instrument['courses'];

  constructor(settings: TunerSettings, lockedString?: number) {
    const notes = stringsOf(settings);
    this.tolerance = settings.tolerance;
    this.sensitivity = settings.sensitivity;
    // A string is known by the note that it sounds, whatever is written for it.
    this.tuning = tuningOf(notes.length > 0 ? { ...settings, transposition: 0 } : settings);
    this.strings = notes.map((text, index) => ({ ...this.openString(parseNote(text)), string: notes.length - index }));
    this.courses = (INSTRUMENTS as Record<string, Instrument | undefined>)[settings.instrument]?.courses;
    this.voices = this.strings.flatMap((string) => (this.courses === 'doubled' ? [string, string] : [string]));
    this.locked = this.strings.find(({ string }) => string === lockedString);
  }

  /** A MIDI note, as the string that has it is tuned, or else as the scale has it. */
  note(midi: number): Note {
    return this.strings.find((string) => string.midi === midi) ?? this.tuning.note(midi);
  }

  nearest(frequency: number): Target {
    if (this.strings.length === 0) return this.tuning.nearest(frequency);
    const distance = (target: Target): number => Math.abs(centsFrom(target, frequency));
    return this.locked ?? this.strings.reduce((best, string) => (distance(string) < distance(best) ? string : best));
  }

  harmonic(frequency: number): Target | undefined {
    if (this.locked || this.strings.length === 0) return undefined;
    if (Math.abs(centsFrom(this.nearest(frequency), frequency)) < OPEN_CENTS) return undefined;
    return HARMONICS.flatMap((harmonic) =>
      this.strings.map((string) => ({ ...string, harmonic, frequency: harmonic * string.frequency })),
    ).find((target) => Math.abs(centsFrom(target, frequency)) < HARMONIC_CENTS);
  }

  /** The voices that are plucked together with a string, itself included. */
  courseOf(target: Target): Target[] {
    if (target.harmonic) return [];
    const pairOf = ({ string = 0 }: Target): number => Math.ceil(string / 2);
    return this.voices.filter((one) =>
      this.courses === 'paired' ? pairOf(one) === pairOf(target) : one.midi === target.midi,
    );
  }

  /** A scale may have no degree for a string, or the same one for two. The string then stays equal-tempered. */
  private openString(midi: number): Target {
    const inScale = this.tuning.note(midi);
    if (this.tuning.chromatic) return inScale;
    const equal = new Tuning({ ...this.tuning.options, temperament: 'equal' }).note(midi);
    const isNear = Math.abs(centsFrom(equal, inScale.frequency)) < SEMITONE_CENTS / 2;
    return isNear ? { ...equal, frequency: inScale.frequency, degree: inScale.degree } : { ...equal, isOffScale: true };
  }
}
