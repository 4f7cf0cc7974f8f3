import type { Reading } from '../../../worklet/reading.js';
import { toCents } from '../../music/cents.js';
import { partialRatio } from '../../music/stretch.js';
import { fraction } from '../../ui/format.js';
import { Follower } from '../../ui/tuner/follower.js';
import { turnsBetween } from '../../ui/tuner/strobe-bands.js';
import { centsFrom, type Aims, type Target } from '../../ui/tuner/targets.js';
import { vibratoOf, type Point, type Vibrato } from './vibrato.js';

export const KEPT_SECONDS = 600;
/** A note counts as held if this much is left once its ends are taken off. */
const HELD_SECONDS = 0.3;
/** The way into a note, and the way out to a rest. */
const ATTACK_SECONDS = 0.05;
const RELEASE_SECONDS = 0.1;
/** Under a vibrato, the next note's name can take this long to be believed. */
const STEP_SECONDS = 0.35;
/** No vibrato reaches this far, so such a reading is a fault or the next note. */
const STRAY_CENTS = 170;
/** A longer wait between two readings is a stop, and takes no room. */
const LONGEST_STEP_SECONDS = 0.25;
/** Of higher partials, the number of whole turns between two readings is in doubt. */
const PHASE_PARTIALS = 4;
/** A phase that disagrees with the reading by more than this belongs to another note. */
const PHASE_CENTS = 40;

export interface Sample {
  readonly time: number;
  readonly frequency: number;
}

export interface HeldNote {
  readonly target: Target;
  readonly start: number;
  readonly end: number;
  /** The mean error. */
  readonly cents: number;
  readonly vibrato?: Vibrato;
}

/** The pitch between two readings, from a strong partial's phase. A reading's own overstates a vibrato by a tenth. */
function pitchBetween(previous: Reading | undefined, reading: Reading): number {
  if (!previous?.frequency || !reading.frequency) return reading.frequency;
  const levels = reading.harmonicLevels.slice(0, PHASE_PARTIALS);
  const partial = Math.max(1, levels.indexOf(Math.max(...levels)) + 1);
  const turns = turnsBetween(
    previous,
    { ...reading, frequency: (previous.frequency + reading.frequency) / 2 },
    partial,
  );
  const hz = (turns ?? NaN) / (reading.time - previous.time) / partialRatio(partial, reading.inharmonicity);
  return Math.abs(toCents(hz / reading.frequency)) < PHASE_CENTS ? hz : reading.frequency;
}

/** The mean over whole cycles of a vibrato, since a part of one would pull it to that side. */
function meanOf(points: readonly Point[], vibrato?: Vibrato): number {
  const start = points[0].time;
  const seconds = points[points.length - 1].time - start;
  const length = vibrato ? Math.floor(seconds * vibrato.rateHz) / vibrato.rateHz : Infinity;
  const step = seconds / (points.length - 1);
  const weights = points.map(({ time }) => fraction(start + length - time, 0, step));
  const total = weights.reduce((sum, weight) => sum + weight);
  return points.reduce((sum, { cents }, index) => sum + weights[index] * cents, 0) / total;
}

/** The last minutes of practice: every pitch, and each note that was held. Its clock runs only while it is fed. */
export class Take {
  now = 0;
  readonly samples: Sample[] = [];
  readonly notes: HeldNote[] = [];
  private follower: Follower;
  private previous?: Reading;
  private sounding?: { target: Target; points: Point[] };

  constructor(private aims: Aims) {
    this.follower = new Follower(aims);
  }

  /** The note that is sounding. */
  get target(): Target | undefined {
    return this.sounding?.target;
  }

  update(reading: Reading): void {
    const { previous } = this;
    const frequency = pitchBetween(previous, reading);
    this.now += Math.max(0, Math.min(LONGEST_STEP_SECONDS, reading.time - (previous ?? reading).time));
    this.previous = reading;
    const { now } = this;
    const heard = this.follower.update(reading);
    const target = heard?.faded ? undefined : heard?.target;
    if (target?.frequency !== this.target?.frequency) {
      this.endNote(target ? STEP_SECONDS : RELEASE_SECONDS);
      this.sounding = target && { target, points: [] };
    }
    if (frequency > 0) this.samples.push({ time: now, frequency });
    const cents = target && frequency > 0 ? centsFrom(target, frequency) : Infinity;
    if (Math.abs(cents) < STRAY_CENTS) this.sounding?.points.push({ time: now, cents });
    while (this.samples[0]?.time < now - KEPT_SECONDS) this.samples.shift();
    while (this.notes[0]?.end < now - KEPT_SECONDS) this.notes.shift();
  }

  /** The readings stop for now. When they go on, it is against `aims`. */
  rest(aims = this.aims): void {
    this.endNote(RELEASE_SECONDS);
    this.aims = aims;
    this.follower = new Follower(aims);
  }

  private endNote(releaseSeconds: number): void {
    const { sounding } = this;
    this.sounding = undefined;
    if (!sounding?.points.length) return;
    const [start, end] = [sounding.points[0].time, sounding.points[sounding.points.length - 1].time];
    const body = sounding.points.filter(({ time }) => time >= start + ATTACK_SECONDS && time <= end - releaseSeconds);
    if (body.length === 0 || body[body.length - 1].time - body[0].time < HELD_SECONDS) return;
    const vibrato = vibratoOf(body);
    this.notes.push({ target: sounding.target, start, end, cents: meanOf(body, vibrato), vibrato });
  }
}
