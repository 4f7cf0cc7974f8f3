import { centsFrom, HARMONIC_CENTS, type Target, type TargetSet } from '../../analysis/target.js';
import { SEMITONE_CENTS } from '../../util/cents.js';
import { INSTRUMENTS, type Instrument } from '../../music/instruments.js';
import { parseNote } from '../../music/names.js';
import type { TuningOptions } from '../../music/options.js';
import { Tuning } from '../../music/tuning.js';
import { stringsOf, tuningOptionsOf, type TunerSettings } from '../tuning/settings.js';

/** Those at the twelfth, seventh and fifth frets. */
const HARMONICS = [2, 3, 4];
/** A note this near to an open string is never taken for a harmonic. */
const OPEN_CENTS = 150;
/** A note further off than this is a fretted one, or another instrument's, rather than the string gone out of tune. */
export const FAR_CENTS = 50;
/** The usual changes of tuning move a string by up to a whole tone. */
export const RETUNING_CENTS = 200 + FAR_CENTS;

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
  /** A drum's modes are no harmonic series, so it has neither strums nor harmonics. */
  private readonly isDrum: boolean;

  constructor(settings: TunerSettings, lockedString?: number) {
    const notes = stringsOf(settings);
    this.tolerance = settings.tolerance;
    this.sensitivity = settings.sensitivity;
    // A string is known by the note that it sounds, whatever is written for it.
    this.tuning = new Tuning(tuningOptionsOf(notes.length > 0 ? { ...settings, transposition: 0 } : settings));
    this.strings = notes.map((text, index) => ({ ...this.openString(parseNote(text)), string: notes.length - index }));
    this.courses = (INSTRUMENTS as Record<string, Instrument | undefined>)[settings.instrument]?.courses;
    this.isDrum = settings.instrument === 'timpani';
    const copies = this.isDrum ? 0 : this.courses === 'doubled' ? 2 : 1;
    this.voices = this.strings.flatMap((string) => Array<Target>(copies).fill(string));
    this.locked = this.strings.find(({ string }) => string === lockedString);
  }

  get options(): TuningOptions {
    return this.tuning.options;
  }

  /** A MIDI note's frequency: that of the string which has it, or else the scale's. */
  frequencyOf(midi: number): number {
    return (this.strings.find((string) => string.midi === midi) ?? this.tuning.note(midi)).frequency;
  }

  nearest(frequency: number): Target {
    if (this.strings.length === 0) return this.tuning.nearest(frequency);
    const distance = (target: Target): number => Math.abs(centsFrom(target, frequency));
    return this.locked ?? this.strings.reduce((best, string) => (distance(string) < distance(best) ? string : best));
  }

  harmonic(frequency: number): Target | undefined {
    if (this.locked || this.isDrum || this.strings.length === 0) return undefined;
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
