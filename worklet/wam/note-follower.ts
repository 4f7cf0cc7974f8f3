import { NO_KEY, velocityOf } from '../notes/keys.js';
import { BEND_REACH_SEMITONES, LiveNotes } from '../notes/live.js';
import { FRAME_SECONDS } from '../notes/model.js';
import { decodeReading } from '../reading.js';

/** Where each field lies in a packed reading: the decoding of one that holds its own indices. */
const AT = decodeReading(Float64Array.from({ length: 64 }, (_, index) => index));

const NOTE_OFF = 0x80;
const NOTE_ON = 0x90;
const CONTROL_CHANGE = 0xb0;
const PITCH_BEND = 0xe0;
/** The controllers that set a registered parameter. Number 0 is the bend's range, and 127 is none. */
const [RPN_MSB, RPN_LSB, DATA_MSB, DATA_LSB, NO_RPN] = [101, 100, 6, 38, 127];
/** General MIDI's default range, up and down. */
export const DEFAULT_BEND_SEMITONES = 2;
const BEND_CENTRE = 8192;
const MIN_BEND_SEMITONES = 0.005;
const BEND_INTERVAL_SECONDS = 0.01;
/** Reading times are quantised to hops, so a slightly early one is accepted. */
const MIN_FRAME_SECONDS = 0.9 * FRAME_SECONDS;

/** Turns readings into one voice of MIDI on channel 1. Every note-on is followed by its note-off before the next. */
export class NoteFollower {
  readonly notes = new LiveNotes();
  /** The bend range, up and down. At 0 no bend is sent. */
  bendSemitones = DEFAULT_BEND_SEMITONES;

  private readonly frame = { time: -Infinity, frequency: 0, confidence: 0, inputLevel: 0, inputPeak: 0 };
  private key = NO_KEY;
  private bend = BEND_CENTRE;
  private bentAt = -Infinity;
  /** The bend range that was last sent to the synthesiser. */
  private sentSemitones = DEFAULT_BEND_SEMITONES;

  constructor(private readonly send: (status: number, first: number, second: number) => void) {}

  follow(packed: Float64Array): void {
    const { frame, notes } = this;
    if (packed[AT.time] - frame.time < MIN_FRAME_SECONDS) return;
    frame.time = packed[AT.time];
    frame.frequency = packed[AT.frequency];
    frame.confidence = packed[AT.confidence];
    frame.inputLevel = packed[AT.inputLevel];
    frame.inputPeak = packed[AT.inputPeak];
    notes.usesPitchBend = this.bendSemitones >= BEND_REACH_SEMITONES;
    const starts = notes.step(frame);
    if (starts || notes.key === NO_KEY) this.endNote();
    if (notes.key !== NO_KEY) this.followPitch(starts);
    if (starts) this.send(NOTE_ON, (this.key = notes.key), velocityOf(frame.inputPeak));
  }

  /** Ends the note and resets the bend, so that a synthesiser is left as it was found. */
  stop(): void {
    if (this.frame.time === -Infinity) return;
    this.frame.time = -Infinity;
    this.notes.reset();
    this.endNote();
    if (this.bend !== BEND_CENTRE) this.sendBend(BEND_CENTRE);
    this.sendBendRange(DEFAULT_BEND_SEMITONES);
  }

  private endNote(): void {
    if (this.key !== NO_KEY) this.send(NOTE_OFF, this.key, 0);
    this.key = NO_KEY;
  }

  private followPitch(starts: boolean): void {
    const { bendSemitones } = this;
    if (bendSemitones === 0) {
      if (this.bend !== BEND_CENTRE) this.sendBend(BEND_CENTRE);
      return;
    }
    this.sendBendRange(bendSemitones);
    const { features } = this.notes.decoder;
    // From the key that was played, so that the bend does not undo the move to a scale.
    const offset = features.pitch - this.notes.playedKey;
    const isNear = Math.abs(offset) <= BEND_REACH_SEMITONES;
    const bend = Math.round(BEND_CENTRE * (1 + (isNear ? offset : 0) / bendSemitones));
    const limited = Math.max(0, Math.min(2 * BEND_CENTRE - 1, bend));
    const hasMoved = Math.abs(limited - this.bend) * bendSemitones >= MIN_BEND_SEMITONES * BEND_CENTRE;
    const isDue = features.time - this.bentAt >= BEND_INTERVAL_SECONDS;
    if (starts || (isNear && hasMoved && isDue)) this.sendBend(limited);
  }

  private sendBend(bend: number): void {
    this.bend = bend;
    this.bentAt = this.frame.time;
    this.send(PITCH_BEND, bend & 0x7f, bend >> 7);
  }

  private sendBendRange(semitones: number): void {
    if (semitones === this.sentSemitones) return;
    this.sentSemitones = semitones;
    this.send(CONTROL_CHANGE, RPN_MSB, 0);
    this.send(CONTROL_CHANGE, RPN_LSB, 0);
    this.send(CONTROL_CHANGE, DATA_MSB, semitones);
    this.send(CONTROL_CHANGE, DATA_LSB, 0);
    this.send(CONTROL_CHANGE, RPN_MSB, NO_RPN);
    this.send(CONTROL_CHANGE, RPN_LSB, NO_RPN);
  }
}
