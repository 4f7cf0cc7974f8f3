import type { Reading } from '../../worklet/reading.js';
import { toCents } from '../util/cents.js';
import { average, midRange, type Average } from './average.js';
import { centsFrom, HARMONIC_CENTS, type TargetSet, type Target } from './target.js';
import { SteadyVerdict, type Verdict } from './verdict.js';

/** Two cycles of a slow vibrato. */
const WINDOW_SECONDS = 0.5;
/** With less than this, the average may be just one side of a vibrato. */
const SETTLED_SECONDS = 0.42;
/** A pitch this far from the average is another note or a fault; no vibrato reaches it. */
const LEAP_CENTS = 170;
/** Outlasts a 50 ms dip. A new note is accepted after this long. */
const LEAP_SECONDS = 0.055;
/** A new note's centre is taken to lie within this many times its latest motion of its mid-range. */
const DOUBT_FACTOR = 2;
const MOTION_SECONDS = 0.065;
/** The longest that a new note waits while its name is ambiguous. */
const DOUBT_SECONDS = 0.21;
/** Outlasts half a cycle of a slow vibrato. A step to the next note is accepted after this long. */
const STEP_SECONDS = 0.15;
/** Hysteresis: the name holds until the pitch is this far past the half-way point, or this share of a narrower gap. */
const HYSTERESIS_CENTS = 8;
const HYSTERESIS_SHARE = 0.1;
/** Without a pitch, the note is shown as it was, then faded, and then cleared. */
const BRIDGE_SECONDS = 0.25;
const HOLD_SECONDS = 2;

/** The note that is being played, as the tuner shows it. */
export interface StableNote extends Average {
  readonly target: Target;
  /** How far the average lies above the target. */
  readonly cents: number;
  readonly verdict: Verdict;
  /** With the verdict `ambiguous`, the open strings that the note may be instead. */
  readonly candidates?: readonly Target[];
  /** The offset to write beside the verdict: the latest that agreed with it. */
  readonly statedCents: number;
  /** Whether the note has lasted long enough for the average to be trusted. */
  readonly settled: boolean;
  /** The sound has ended, and this is its last state. */
  readonly faded: boolean;
}

const span = (readings: readonly Reading[]): number => (readings.at(-1)?.time ?? 0) - (readings[0]?.time ?? 0);
const isLeap = (from: number, to: number): boolean => Math.abs(toCents(to / from)) > LEAP_CENTS;

/** Turns readings into a note with a debounced name and smoothed cents. It runs on the readings' clock. */
export class NoteStabiliser {
  private heard?: StableNote;
  /** The note's recent readings, oldest first. */
  private window: Reading[] = [];
  /** The consecutive readings that indicate another note. */
  private rivals: Reading[] = [];
  private verdict?: SteadyVerdict;
  private heardAt = -Infinity;

  constructor(private readonly targets: TargetSet) {}

  update(reading: Reading): StableNote | undefined {
    const silence = reading.time - this.heardAt;
    if (silence > HOLD_SECONDS || silence < 0) this.heard = undefined;
    if (silence > BRIDGE_SECONDS || silence < 0) {
      this.window = [];
      this.heard &&= { ...this.heard, faded: true };
    }
    if (reading.frequency > 0) this.take(reading);
    else this.rivals = [];
    return this.heard;
  }

  private take(reading: Reading): void {
    const { heard } = this;
    const { frequency, time } = reading;
    const leapt = !heard || heard.faded || isLeap(heard.frequency, frequency);
    const last = this.rivals.at(-1);
    if (last && (isLeap(last.frequency, frequency) || time < last.time)) this.rivals = [];
    if (leapt || this.hasLeft(heard.target, frequency)) this.rivals.push(reading);
    else this.rivals = [];

    const far = this.rivals.filter((rival) => !heard || heard.faded || isLeap(heard.frequency, rival.frequency));
    const isNewNote = leapt ? this.canName(far) : span(this.rivals) >= STEP_SECONDS;
    if (isNewNote) [this.window, this.rivals] = [leapt ? far : this.rivals, []];
    else if (leapt) return;
    else this.window = [...this.window.filter((kept) => time - kept.time < WINDOW_SECONDS), reading];
    this.heardAt = time;
    this.heard = this.describe(isNewNote, leapt);
  }

  /** Whether a new note has lasted, and its motion leaves no doubt of its name. It may be one side of a vibrato. */
  private canName(run: readonly Reading[]): boolean {
    if (span(run) < LEAP_SECONDS) return false;
    if (span(run) >= DOUBT_SECONDS) return true;
    const end = run[run.length - 1].time;
    const latest = run.filter(({ time }) => end - time <= MOTION_SECONDS).map(({ frequency }) => frequency);
    const reach = (Math.max(...latest) / Math.min(...latest)) ** DOUBT_FACTOR;
    const frequency = midRange(run);
    return this.targets.nearest(frequency / reach).frequency === this.targets.nearest(frequency * reach).frequency;
  }

  /** Only a note that came by a leap can be a harmonic: a string that is wound up slides through them. */
  private describe(isNewNote: boolean, leapt: boolean): StableNote {
    const mean = average(this.window);
    const settled = span(this.window) >= SETTLED_SECONDS;
    let target = this.heard?.target;
    const centre = isNewNote ? midRange(this.window) : mean.frequency;
    if (!target || ((isNewNote || settled) && this.hasLeft(target, centre))) target = this.targets.nearest(centre);
    if (leapt) target = this.targets.harmonic?.(centre) ?? target;
    const cents = centsFrom(target, mean.frequency);
    if (!this.verdict || isNewNote || target !== this.heard?.target)
      this.verdict = new SteadyVerdict(this.targets.tolerance);
    const verdict = this.verdict.update(cents, this.heardAt);
    return { ...mean, target, cents, verdict, statedCents: this.verdict.cents, settled, faded: false };
  }

  private hasLeft(target: Target, frequency: number): boolean {
    if (target.harmonic) return Math.abs(centsFrom(target, frequency)) > HARMONIC_CENTS + HYSTERESIS_CENTS;
    const nearest = this.targets.nearest(frequency);
    const gap = Math.abs(centsFrom(target, nearest.frequency));
    const pastHalfWay = (Math.abs(centsFrom(target, frequency)) - Math.abs(centsFrom(nearest, frequency))) / 2;
    return pastHalfWay > Math.min(HYSTERESIS_CENTS, HYSTERESIS_SHARE * gap);
  }
}
