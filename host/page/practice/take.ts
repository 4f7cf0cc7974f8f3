import type { Reading } from '../../node/index.js';
import { toCents } from '../../util/cents.js';
import { partialRatio } from '../../util/partials.js';
import type { KeyedNote } from '../../analysis/notes/midi-file.js';
import { SHORTEST_NOTE_SECONDS, Transcriber, type PlayedNote } from '../../analysis/notes/transcriber.js';
import { fraction } from '../../ui/format.js';
import { NoteStabiliser } from '../../analysis/stabiliser.js';
import { cyclesBetween } from '../../analysis/phase.js';
import { centsFrom, type TargetSet, type Target } from '../../analysis/target.js';
import { vibratoOf, type Point, type Vibrato } from './vibrato.js';

export const KEPT_SECONDS = 600;
/** A note counts as held if this much is left once its ends are taken off. */
const HELD_SECONDS = 0.3;
/** The attack and the release, which are left out of a note's figures. */
const ATTACK_SECONDS = 0.08;
const RELEASE_SECONDS = 0.1;
/** A note is listed once this much has followed it, when the segmenter's choice of its end is final. */
const SETTLING_SECONDS = 0.4;
/** No vibrato reaches this far, so such a reading is a tracking error or the next note. */
const OUTLIER_CENTS = 170;
/** A longer wait between two readings is a pause in the input, which is left off the time axis. */
const LONGEST_STEP_SECONDS = 0.25;
/** The phase of higher partials cannot be unwrapped reliably between two readings. */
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

/** The pitch between two readings, from a strong partial's phase. `frequency` overstates a vibrato's depth by 10 %. */
function pitchBetween(previous: Reading | undefined, reading: Reading): number {
  if (!previous?.frequency || !reading.frequency) return reading.frequency;
  const levels = reading.harmonicLevels.slice(0, PHASE_PARTIALS);
  const partial = Math.max(1, levels.indexOf(Math.max(...levels)) + 1);
  const cycles = cyclesBetween(
    previous,
    { ...reading, frequency: (previous.frequency + reading.frequency) / 2 },
    partial,
  );
  const hz = (cycles ?? NaN) / (reading.time - previous.time) / partialRatio(partial, reading.inharmonicity);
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

/** The last minutes of practice: every pitch, every note, and the figures of each that was held. Its clock runs only while it is fed. */
export class Take {
  now = 0;
  readonly samples: Sample[] = [];
  readonly notes: HeldNote[] = [];
  readonly melody: KeyedNote[] = [];
  /** The note that is sounding, as a tuner would name it. */
  target?: Target;
  private stabiliser: NoteStabiliser;
  private transcriber = new Transcriber();
  private previous?: Reading;

  constructor(private targetSet: TargetSet) {
    this.stabiliser = new NoteStabiliser(targetSet);
  }

  update(reading: Reading): void {
    const { previous } = this;
    const frequency = pitchBetween(previous, reading);
    this.now += Math.max(0, Math.min(LONGEST_STEP_SECONDS, reading.time - (previous ?? reading).time));
    this.previous = reading;
    const { now } = this;
    const note = this.stabiliser.update(reading);
    this.target = note?.faded ? undefined : note?.target;
    if (frequency > 0) this.samples.push({ time: now, frequency });
    this.transcriber.add({ ...reading, time: now });
    for (const note of this.transcriber.take(now - SETTLING_SECONDS)) this.addNote(note);
    while (this.samples[0]?.time < now - KEPT_SECONDS) this.samples.shift();
    for (const list of [this.notes, this.melody]) while (list[0]?.end < now - KEPT_SECONDS) list.shift();
  }

  /** Pauses the take. When it resumes, notes are measured against `targetSet`. */
  pause(targetSet = this.targetSet): void {
    for (const note of this.transcriber.take()) this.addNote(note);
    this.transcriber = new Transcriber();
    this.target = undefined;
    this.targetSet = targetSet;
    this.stabiliser = new NoteStabiliser(targetSet);
  }

  private addNote({ start, end, frequency, peak }: PlayedNote): void {
    const target = this.targetSet.nearest(frequency);
    if (end - start >= SHORTEST_NOTE_SECONDS) this.melody.push({ start, end, peak, key: target.midi });
    const body = this.samples
      .filter(({ time }) => time >= start + ATTACK_SECONDS && time <= end - RELEASE_SECONDS)
      .map((sample) => ({ time: sample.time, cents: centsFrom(target, sample.frequency) }))
      .filter(({ cents }) => Math.abs(cents) < OUTLIER_CENTS);
    if (body.length === 0 || body[body.length - 1].time - body[0].time < HELD_SECONDS) return;
    const vibrato = vibratoOf(body);
    this.notes.push({ target, start, end, cents: meanOf(body, vibrato), vibrato });
  }
}
