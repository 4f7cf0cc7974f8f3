import { OCTAVE_CENTS, SEMITONE_CENTS, toCents, toRatio } from '../util/cents.js';
import { nameOf, parseRoot, pitchClass, SEMITONES, type NoteName } from './names.js';
import { resolveTuning, type TuningOptions } from './options.js';
import { TEMPERAMENTS } from './temperaments.js';

const MIDDLE_C = 60;
const A4 = 69;
/** A scale whose last degree is (almost) its root does not say where it repeats, so it repeats at the octave. */
const MIN_PERIOD_CENTS = 1;

/** A note of a tuning. */
export interface Note extends NoteName {
  /** The sounding MIDI note that gives it its name; A4 is 69. */
  readonly midi: number;
  /** Where the note lies, in Hz. */
  readonly frequency: number;
  /** Its place in the scale; the root is 0. */
  readonly degree: number;
}

/**
 * A scale laid over the whole range of pitch.
 *
 * A scale of twelve degrees, each within a semitone of equal temperament, takes the keyboard's names and is shifted so
 * that A4 stays where it was set. Any other scale may have no A: its root lies where equal temperament has it in octave
 * 4, and each degree borrows the name of the nearest equal-tempered note.
 */
export class Tuning {
  readonly options: TuningOptions;
  /** Whether the degrees are the twelve notes of the keyboard. */
  readonly chromatic: boolean;
  /** In cents above the root, from the root itself. */
  private readonly degrees: number[];
  private readonly periodCents: number;
  private readonly rootMidi: number;
  private readonly rootHz: number;

  constructor(options: Partial<TuningOptions> = {}) {
    this.options = resolveTuning(options);
    const { temperament, root, a4 } = this.options;
    const { cents } = typeof temperament === 'string' ? TEMPERAMENTS[temperament] : temperament;
    const last = cents.at(-1) ?? 0;
    this.degrees = [0, ...cents.slice(0, -1)];
    this.periodCents = Math.abs(last) < MIN_PERIOD_CENTS ? OCTAVE_CENTS : last;
    this.chromatic =
      cents.length === SEMITONES &&
      cents.every((value, index) => Math.abs(value - (index + 1) * SEMITONE_CENTS) < SEMITONE_CENTS);
    this.rootMidi = MIDDLE_C + parseRoot(root);
    this.rootHz = a4 / toRatio(this.keyCents(A4));
  }

  /** The note that is the fewest cents from `frequency`. */
  nearest(frequency: number): Note {
    const { degrees, periodCents } = this;
    const wanted = toCents(frequency / this.rootHz);
    let best = { distance: Infinity, degree: 0, period: 0 };
    degrees.forEach((cents, degree) => {
      const period = Math.round((wanted - cents) / periodCents);
      const distance = Math.abs(cents + period * periodCents - wanted);
      if (distance < best.distance) best = { distance, degree, period };
    });
    const cents = degrees[best.degree] + best.period * periodCents;
    const semitones = this.chromatic ? best.degree + best.period * SEMITONES : Math.round(cents / SEMITONE_CENTS);
    return this.describe(this.rootMidi + semitones, cents, best.degree);
  }

  /** The note of a MIDI key or, in a scale that is not chromatic, the degree nearest to it. */
  note(midi: number): Note {
    const cents = this.keyCents(midi);
    if (!this.chromatic) return this.nearest(this.rootHz * toRatio(cents));
    return this.describe(midi, cents, pitchClass(midi - this.rootMidi));
  }

  private keyCents(midi: number): number {
    const semitones = midi - this.rootMidi;
    if (!this.chromatic) return semitones * SEMITONE_CENTS;
    return this.degrees[pitchClass(semitones)] + Math.floor(semitones / SEMITONES) * this.periodCents;
  }

  private describe(midi: number, cents: number, degree: number): Note {
    const { a4 } = this.options;
    return { ...nameOf(midi, this.options), midi, degree, frequency: a4 * toRatio(cents - this.keyCents(A4)) };
  }
}
