import type { Reading } from '../../../worklet/reading.js';
import { toCents } from '../../util/cents.js';
import { OnsetDetector } from '../../analysis/onset-detector.js';
import { cyclesBetween } from '../../analysis/phase.js';

/** Each note is measured over the same interval after its pluck, since a string starts sharp and then falls. */
const FROM_SECONDS = 0.4;
const TO_SECONDS = 1;
/** The share of that interval in which the note must have been read. */
const MIN_SHARE = 0.8;
/** A note further than this from the string, or from its octave, is another note. */
const MAX_CENTS = 60;
export const PLUCKS = 3;
/** The practical limit of a saddle's adjustment, and of even finger pressure. */
const GOOD_CENTS = 1;

type Fingering = 'open' | 'fretted';

export interface IntonationResult {
  /** How far the 12th fret lies above the open string's octave. */
  readonly cents: number;
  /** `unsure` if the plucks differ among themselves by more than the two notes do. */
  readonly verdict: 'good' | 'sharp' | 'flat' | 'unsure';
}

/**
 * Compares a string's 12th fret with its open note. The open string's second partial is measured against the fretted
 * note's first. They are the same wave on the same length of string, so stiffness stretches both alike.
 */
export class Intonation {
  /** The latest plucks of each note, in cents from the target's octave. */
  readonly plucks: Record<Fingering, number[]> = { open: [], fretted: [] };
  private readonly detector = new OnsetDetector();
  private previous?: Reading;
  private wasPlucked = false;
  private note?: { since: number; fingering?: Fingering; cycles: number; seconds: number };

  constructor(readonly stringHz: number) {}

  /** Undefined until each note has been plucked often enough. */
  get result(): IntonationResult | undefined {
    const [open, fretted] = [this.plucks.open, this.plucks.fretted].map((all) => all.toSorted((a, b) => a - b));
    if (open.length < PLUCKS || fretted.length < PLUCKS) return undefined;
    const middle = PLUCKS >> 1;
    const cents = fretted[middle] - open[middle];
    const scatter = Math.max(open[PLUCKS - 1] - open[0], fretted[PLUCKS - 1] - fretted[0]) / 2;
    if (scatter > Math.max(GOOD_CENTS, Math.abs(cents))) return { cents, verdict: 'unsure' };
    return { cents, verdict: Math.abs(cents) <= GOOD_CENTS ? 'good' : cents > 0 ? 'sharp' : 'flat' };
  }

  update(reading: Reading): void {
    const { previous } = this;
    const isPlucked = this.detector.update(reading);
    if (isPlucked && !this.wasPlucked) this.note = { since: reading.time, cycles: 0, seconds: 0 };
    [this.previous, this.wasPlucked] = [reading, isPlucked];
    const { note } = this;
    if (!note || !previous || reading.time - note.since < FROM_SECONDS) return;
    const fingering = this.fingeringOf(reading);
    if (fingering && fingering === (note.fingering ??= fingering) && fingering === this.fingeringOf(previous)) {
      const cycles = cyclesBetween(previous, reading, fingering === 'open' ? 2 : 1);
      note.cycles += cycles ?? 0;
      note.seconds += cycles ? reading.time - previous.time : 0;
    }
    if (reading.time - note.since < TO_SECONDS) return;
    this.note = undefined;
    if (!note.fingering || note.seconds < MIN_SHARE * (TO_SECONDS - FROM_SECONDS)) return;
    const cents = toCents(note.cycles / note.seconds / (2 * this.stringHz));
    this.plucks[note.fingering] = [...this.plucks[note.fingering].slice(1 - PLUCKS), cents];
  }

  private fingeringOf({ frequency }: Reading): Fingering | undefined {
    const isNear = (hz: number): boolean => Math.abs(toCents(frequency / hz)) < MAX_CENTS;
    return isNear(this.stringHz) ? 'open' : isNear(2 * this.stringHz) ? 'fretted' : undefined;
  }
}
