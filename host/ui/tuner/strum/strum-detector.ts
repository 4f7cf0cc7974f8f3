import { toCents } from '../../../util/cents.js';
import type { StableNote } from '../../../analysis/stabiliser.js';
import { centsFrom, type Target } from '../../../analysis/target.js';
import type { Targets } from '../targets.js';
import { withoutOctaveErrors } from './octave-errors.js';
import type { StrokeReading } from '../../../analysis/strokes/stroke-analyser.js';
import { struckStrings } from './struck.js';

/** From this age on, a reading is exact enough to give or take a tick, and to say that a unison does not beat. */
export const SETTLED_SECONDS = 1.3;
/** The residual of the cancelled reference tone lies this near to one of its harmonics. */
const TONE_CENTS = 5;

/** One string of several. It has no frequency until it has been read. */
export interface Voice {
  readonly target: Target;
  readonly frequency: number;
  readonly cents: number;
  readonly uncertainty: number;
  /** The beat rate with the other string of its unison, in Hz; 0 if they do not beat, or there is none. */
  readonly beatHz: number;
}

/** Strings to show side by side: a whole strum, or one course. */
export interface Chord {
  readonly voices: readonly Voice[];
  readonly isStrum: boolean;
  readonly settled: boolean;
  /** The sound has ended or been struck anew, and this is its last state. */
  readonly faded: boolean;
}

const isTone = (hz: number, toneHz: number): boolean =>
  toneHz > 0 && Math.abs(toCents(hz / (toneHz * Math.max(1, Math.round(hz / toneHz))))) < TONE_CENTS;

/** Decides from the readings of each stroke whether several strings are to be shown, and which. */
export class StrumDetector {
  chord?: Chord;
  /** Whether this stroke has rung long enough for a beat to have shown. */
  isSettled = false;
  /** The latest reading of each string in this stroke: the high ones die first. */
  private voices: Voice[] = [];
  private isStrum = false;

  constructor(private readonly targets: Targets) {
    this.begin();
  }

  /** What the reader is to look for, in Hz. */
  get wanted(): number[] {
    return this.targets.voices.map(({ frequency }) => frequency);
  }

  /** A stroke has begun. Until it is read, the last chord stays up, in case this is another. */
  begin(): void {
    this.voices = this.targets.voices.map((target) => ({ target, frequency: 0, cents: 0, uncertainty: 0, beatHz: 0 }));
    this.isStrum = this.isSettled = false;
    this.chord &&= { ...this.chord, faded: true };
  }

  /** `note` is the note that the needle shows. `toneHz` is the tuner's own tone, or 0. */
  update({ age, targets, strings, windows }: StrokeReading, note: StableNote | undefined, toneHz: number): void {
    if (String(targets) !== String(this.wanted)) return;
    const played = strings.map(({ frequency }) => (isTone(frequency, toneHz) ? 0 : frequency));
    const found = withoutOctaveErrors(played, targets, windows);
    this.voices = this.voices.map((voice, index) => {
      const frequency = found[index];
      if (frequency === 0) return voice;
      const unison = found.filter((hz, other) => hz > 0 && targets[other] === targets[index]);
      const beatHz = Math.max(...unison) - Math.min(...unison);
      return { ...voice, ...strings[index], cents: centsFrom(voice.target, frequency), beatHz };
    });
    const ringing = [...new Set(found)].filter(Boolean);
    if (!this.isStrum && !this.targets.locked && ringing.length > 1) {
      const { risen, independent } = struckStrings(ringing, note?.faded === false ? note.frequency : 0, windows);
      // In a tuning of octaves alone, every partial is the lowest string's too.
      this.isStrum = independent > 1 || (new Set(targets).size > 1 && found.every((hz) => risen.includes(hz)));
    }
    this.isSettled = age >= SETTLED_SECONDS;
    const course = note ? this.targets.courseOf(note.target) : [];
    const voices = this.isStrum ? this.voices : this.voices.filter(({ target }) => course.includes(target));
    const pitches = new Set(voices.map(({ frequency }) => frequency).filter(Boolean));
    const { isStrum, isSettled: settled } = this;
    this.chord = pitches.size > 1 ? { voices, isStrum, settled, faded: ringing.length === 0 } : undefined;
  }
}
