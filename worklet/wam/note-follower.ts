import { decodeReading } from '../reading.js';

/** Where each field lies in a packed reading: the decoding of one that holds its own indices. */
const AT = decodeReading(Float64Array.from({ length: 64 }, (_, index) => index));

const NOTE_OFF = 0x80;
const NOTE_ON = 0x90;
const PITCH_BEND = 0xe0;
const NO_NOTE = -1;
const A4_NOTE = 69;
const A4_HZ = 440;
/** General MIDI's default range, either way. */
const BEND_SEMITONES = 2;
const BEND_CENTRE = 8192;
/** About half a cent. */
const SMALLEST_BEND_STEP = 20;
const BEND_INTERVAL_SECONDS = 0.01;
/** Nearer than this, the pitch bends the note that is sounding. */
const SAME_NOTE_SEMITONES = 0.8;
/** Further than this, it is a leap and not a wide vibrato. */
const LEAP_SEMITONES = 1.5;
/** How long a change must last: a first note or a leap, a step to the next semitone, and silence. */
const ONSET_SECONDS = 0.012;
const STEP_SECONDS = 0.06;
const RELEASE_SECONDS = 0.03;
/** A note-on cannot be taken back, so it also waits this long divided by the odds on its note, up to a limit. */
const EVEN_ODDS_SECONDS = 0.07;
const LEAST_ODDS = 0.5;
/** A peak that rises by this much more than a swell could is the same note struck again. */
const RESTRIKE_DB = 6;
const SWELL_DB_PER_SECOND = 60;
/** A note's own attack is over by then. */
const ATTACK_SECONDS = 0.1;
/** The peak level that gives the least velocity. Full scale gives the most. */
const SOFTEST_DB = -60;
/** A note this far under its attack is its own tail, however it beats or drops out, until it has been gone this long. */
const TAIL_DB = 20;
const TAIL_SECONDS = 1;

/** Turns readings into one voice of MIDI on channel 1. Every note-on is followed by its note-off before the next. */
export class NoteFollower {
  private note = NO_NOTE;
  private noteSince = 0;
  private candidate = NO_NOTE;
  private candidateSince = 0;
  /** The candidate's seconds so far, each weighted by the odds on it. */
  private evidence = 0;
  private bend = BEND_CENTRE;
  private bentAt = 0;
  private time = 0;
  /** The pitch as a fractional note number. */
  private pitch = 0;
  private peakDb = 0;
  /** The peak level, allowed to rise only as fast as a swell. */
  private swellDb = 0;
  /** The last note that was sent, the peak of its attack, and when it was last heard. */
  private lastNote = NO_NOTE;
  private attackDb = 0;
  private heardAt = 0;

  constructor(private readonly send: (status: number, first: number, second: number) => void) {}

  follow(packed: Float64Array): void {
    const time = packed[AT.time];
    const hz = packed[AT.frequency];
    this.peakDb = packed[AT.inputPeak];
    const swollen = this.swellDb + SWELL_DB_PER_SECOND * (time - this.time);
    this.swellDb = time - this.noteSince < ATTACK_SECONDS ? this.peakDb : Math.min(this.peakDb, swollen);
    const confidence = packed[AT.confidence];
    this.evidence += (time - this.time) * Math.max(LEAST_ODDS, confidence / (1.001 - confidence));
    this.time = time;
    if (hz > 0) this.pitch = A4_NOTE + 12 * Math.log2(hz / A4_HZ);
    if (time - this.noteSince < ATTACK_SECONDS) this.attackDb = Math.max(this.attackDb, this.peakDb);
    const isTail = this.peakDb < this.attackDb - TAIL_DB && time - this.heardAt < TAIL_SECONDS;
    if (hz > 0 && (isTail || this.note !== NO_NOTE)) this.heardAt = time;
    if (!isTail && this.peakDb - this.swellDb > RESTRIKE_DB) this.endNote();

    const distance = Math.abs(this.pitch - this.note);
    const heard = hz === 0 ? NO_NOTE : distance < SAME_NOTE_SEMITONES ? this.note : Math.round(this.pitch);
    if (heard !== this.candidate) {
      this.candidate = heard;
      this.candidateSince = time;
      this.evidence = 0;
    }
    const wait = heard === NO_NOTE ? RELEASE_SECONDS : distance > LEAP_SEMITONES ? ONSET_SECONDS : STEP_SECONDS;
    if (heard !== this.note && time - this.candidateSince >= wait) {
      if (heard !== NO_NOTE && this.evidence < EVEN_ODDS_SECONDS) return;
      this.endNote();
      if (heard !== NO_NOTE && !(isTail && heard === this.lastNote)) this.startNote(heard);
    } else if (hz > 0 && distance <= LEAP_SEMITONES && time - this.bentAt >= BEND_INTERVAL_SECONDS) {
      this.sendBend(SMALLEST_BEND_STEP);
    }
  }

  /** Ends the note and centres the bend, so that a synthesiser is left as it was found. */
  stop(): void {
    this.endNote();
    if (this.bend !== BEND_CENTRE) this.send(PITCH_BEND, 0, BEND_CENTRE >> 7);
    this.bend = BEND_CENTRE;
  }

  private startNote(note: number): void {
    this.note = this.lastNote = note;
    this.attackDb = this.peakDb;
    this.noteSince = this.time;
    this.sendBend(0);
    this.send(NOTE_ON, note, Math.max(1, Math.min(127, Math.round(127 * (1 - this.peakDb / SOFTEST_DB)))));
  }

  private endNote(): void {
    if (this.note === NO_NOTE) return;
    this.send(NOTE_OFF, this.note, 0);
    this.note = this.candidate = NO_NOTE;
  }

  private sendBend(smallestStep: number): void {
    const bend = Math.round(BEND_CENTRE * (1 + (this.pitch - this.note) / BEND_SEMITONES));
    if (Math.abs(bend - this.bend) < smallestStep) return;
    this.bend = bend;
    this.bentAt = this.time;
    this.send(PITCH_BEND, bend & 0x7f, bend >> 7);
  }
}
