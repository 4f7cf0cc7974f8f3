import type { Reading } from '../reading.js';
import { A4_HZ, A4_KEY } from './keys.js';
import type { NoteModel } from './model.js';

/** The fields of a reading that the segmenter uses. */
export type PitchFrame = Pick<Reading, 'time' | 'frequency' | 'confidence' | 'inputLevel' | 'inputPeak'>;

/** No voice glides faster, so such a step between two readings is a leap, and not motion. */
const LEAP_SEMITONES_PER_SECOND = 60;
/** A wider leap may be a tracking error, so it is scored only by its distance from the note. */
const WIDEST_STEP_SEMITONES = 2.5;
/** A peak that rises faster than this has been struck. */
const SWELL_DB_PER_SECOND = 60;
/** Level changes are clamped to this, so that a rise from digital silence does not outlast the attack. */
const MAX_CHANGE_DB = 12;
/** The interval between readings is capped at this, in case the stream has stalled. */
const LONGEST_FRAME_SECONDS = 0.05;

/** What the note model observes in the latest reading. It allocates nothing. */
export class NoteFeatures {
  /** The frequency of key 69. */
  a4Hz = A4_HZ;
  time = 0;
  /** Since the reading before. */
  seconds = 0;
  isPitched = false;
  /** As a fractional MIDI key. It holds through a gap. */
  pitch = 0;
  weight = 0;
  /** How far the pitch lies above its running mean, in semitones. */
  motion = 0;
  /** Whether the pitch has just jumped to a neighbouring note, as between two frets. */
  hasStepped = false;
  /** How far the level lies above its running mean. */
  riseDb = 0;
  /** Onset strength: the peak level's recent rise in excess of `SWELL_DB_PER_SECOND`. */
  strikeDb = 0;
  peakDb = -Infinity;
  private levelDb = -Infinity;

  constructor(private readonly model: NoteModel) {}

  update(frame: PitchFrame): void {
    const { model } = this;
    const seconds = (this.seconds = Math.max(0, Math.min(LONGEST_FRAME_SECONDS, frame.time - this.time)));
    this.time = frame.time;

    const rise = (this.riseDb + frame.inputLevel - this.levelDb) * Math.exp(-seconds / model.levelSeconds);
    this.riseDb = Math.max(-MAX_CHANGE_DB, Math.min(MAX_CHANGE_DB, rise));
    this.levelDb = frame.inputLevel;
    const jump = Math.max(0, frame.inputPeak - this.peakDb - SWELL_DB_PER_SECOND * seconds);
    this.strikeDb = Math.min(MAX_CHANGE_DB, this.strikeDb * Math.exp(-seconds / model.strikeSeconds) + jump);
    this.peakDb = frame.inputPeak;

    const wasPitched = this.isPitched;
    this.isPitched = frame.frequency > 0;
    this.hasStepped = false;
    if (!this.isPitched) return;
    const step = A4_KEY + 12 * Math.log2(frame.frequency / this.a4Hz) - this.pitch;
    const moves = wasPitched && Math.abs(step) < LEAP_SEMITONES_PER_SECOND * seconds;
    this.hasStepped = wasPitched && !moves && Math.abs(step) < WIDEST_STEP_SEMITONES;
    this.motion = moves ? (this.motion + step) * Math.exp(-seconds / model.pitchSeconds) : 0;
    this.pitch += step;
    this.weight = frame.confidence ** model.confidencePower;
  }
}
