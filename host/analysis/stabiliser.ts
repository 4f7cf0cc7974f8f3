import type { Reading } from '../../worklet/reading.js';
import { toCents } from '../util/cents.js';
import { average, midRange, type Average } from './average.js';
import { centsFrom, HARMONIC_CENTS, type TargetSet, type Target } from './target.js';
import { DebouncedVerdict, type Verdict } from './verdict.js';

/** Two cycles of a slow vibrato. */
const WINDOW_SECONDS = 0.5;
/** With less than this, the average may be just one side of a vibrato. */
const SETTLED_SECONDS = 0.42;
/** A pitch this far from the average is a new note or a tracking error; no vibrato reaches it. */
const LEAP_CENTS = 170;
/** Outlasts a 50 ms dip. A new note is accepted after this long. */
const LEAP_SECONDS = 0.055;
/**
 * A new note's centre may differ from its mid-range by this many times the pitch's range over the last
 * `MOTION_SECONDS`.
 */
const EXCURSION_FACTOR = 2;
const MOTION_SECONDS = 0.065;
/** The longest that a new note waits while its name is ambiguous. */
const MAX_NAMING_SECONDS = 0.21;
/** Outlasts half a cycle of a slow vibrato. A step to the next note is accepted after this long. */
const STEP_SECONDS = 0.15;
/** Hysteresis: the name holds until the pitch is this far past the half-way point, or this share of a narrower gap. */
const HYSTERESIS_CENTS = 8;
const HYSTERESIS_SHARE = 0.1;
/** Without a pitch, the note is shown as it was, then faded, and then cleared. */
const DROPOUT_SECONDS = 0.25;
const HOLD_SECONDS = 2;

/** The note that is being played, as the tuner shows it. */
export interface StableNote extends Average {
  readonly target: Target;
  /** How far the average lies above the target. */
  readonly cents: number;
  readonly verdict: Verdict;
  /** With the verdict `ambiguous`, the open strings that the note may be instead. */
  readonly candidates?: readonly Target[];
  /** The offset to display: the latest that agreed with the debounced verdict. */
  readonly displayedCents: number;
  /** Whether the note has lasted long enough for the average to be trusted. */
  readonly settled: boolean;
  /** The sound has ended, and this is its last state. */
  readonly faded: boolean;
}

const span = (readings: readonly Reading[]): number => (readings.at(-1)?.time ?? 0) - (readings[0]?.time ?? 0);
const isLeap = (from: number, to: number): boolean => Math.abs(toCents(to / from)) > LEAP_CENTS;

/** Turns readings into a note with a debounced name and smoothed cents. It runs on the readings' clock. */
export class NoteStabiliser {
  private current?: StableNote;
  /** The note's recent readings, oldest first. */
  private window: Reading[] = [];
  /** The consecutive readings that indicate another note. */
  private pending: Reading[] = [];
  private verdict?: DebouncedVerdict;
  private lastPitchAt = -Infinity;

  constructor(private readonly targets: TargetSet) {}

  update(reading: Reading): StableNote | undefined {
    const silence = reading.time - this.lastPitchAt;
    if (silence > HOLD_SECONDS || silence < 0) this.current = undefined;
    if (silence > DROPOUT_SECONDS || silence < 0) {
      this.window = [];
      this.current &&= { ...this.current, faded: true };
    }
    if (reading.frequency > 0) this.addPitched(reading);
    else this.pending = [];
    return this.current;
  }

  private addPitched(reading: Reading): void {
    const { current } = this;
    const { frequency, time } = reading;
    const leapt = !current || current.faded || isLeap(current.frequency, frequency);
    const last = this.pending.at(-1);
    if (last && (isLeap(last.frequency, frequency) || time < last.time)) this.pending = [];
    if (leapt || this.hasLeft(current.target, frequency)) this.pending.push(reading);
    else this.pending = [];

    const far = this.pending.filter(
      (candidate) => !current || current.faded || isLeap(current.frequency, candidate.frequency),
    );
    const isNewNote = leapt ? this.isUnambiguous(far) : span(this.pending) >= STEP_SECONDS;
    if (isNewNote) [this.window, this.pending] = [leapt ? far : this.pending, []];
    else if (leapt) return;
    else this.window = [...this.window.filter((kept) => time - kept.time < WINDOW_SECONDS), reading];
    this.lastPitchAt = time;
    this.current = this.describe(isNewNote, leapt);
  }

  /** Whether a new note can be named: it has lasted, and would have the same name if it were one side of a vibrato. */
  private isUnambiguous(run: readonly Reading[]): boolean {
    if (span(run) < LEAP_SECONDS) return false;
    if (span(run) >= MAX_NAMING_SECONDS) return true;
    const end = run[run.length - 1].time;
    const latest = run.filter(({ time }) => end - time <= MOTION_SECONDS).map(({ frequency }) => frequency);
    const excursion = (Math.max(...latest) / Math.min(...latest)) ** EXCURSION_FACTOR;
    const frequency = midRange(run);
    return (
      this.targets.nearest(frequency / excursion).frequency === this.targets.nearest(frequency * excursion).frequency
    );
  }

  /** Only a note that starts with a leap can be a harmonic, since a string that is being tuned glides through them. */
  private describe(isNewNote: boolean, leapt: boolean): StableNote {
    const mean = average(this.window);
    const settled = span(this.window) >= SETTLED_SECONDS;
    let target = this.current?.target;
    const centre = isNewNote ? midRange(this.window) : mean.frequency;
    if (!target || ((isNewNote || settled) && this.hasLeft(target, centre))) target = this.targets.nearest(centre);
    if (leapt) target = this.targets.harmonic?.(centre) ?? target;
    const cents = centsFrom(target, mean.frequency);
    if (!this.verdict || isNewNote || target !== this.current?.target)
      this.verdict = new DebouncedVerdict(this.targets.tolerance);
    const verdict = this.verdict.update(cents, this.lastPitchAt);
    return { ...mean, target, cents, verdict, displayedCents: this.verdict.cents, settled, faded: false };
  }

  private hasLeft(target: Target, frequency: number): boolean {
    if (target.harmonic) return Math.abs(centsFrom(target, frequency)) > HARMONIC_CENTS + HYSTERESIS_CENTS;
    const nearest = this.targets.nearest(frequency);
    const gap = Math.abs(centsFrom(target, nearest.frequency));
    const pastHalfWay = (Math.abs(centsFrom(target, frequency)) - Math.abs(centsFrom(nearest, frequency))) / 2;
    return pastHalfWay > Math.min(HYSTERESIS_CENTS, HYSTERESIS_SHARE * gap);
  }
}
