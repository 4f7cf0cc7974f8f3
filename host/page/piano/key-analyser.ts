import type { Reading } from '../../node/index.js';
import { partialRatio } from '../../util/partials.js';
import { NoteStabiliser, type StableNote } from '../../analysis/stabiliser.js';
import { PluckDetector } from '../../analysis/onset-detector.js';
import { turnsBetween } from '../../analysis/phase.js';
import type { PianoTargets } from './targets.js';
import { partialFor } from './keys.js';
import type { KeyRecord } from './piano.js';
import { StrikeDetector } from './strike-detector.js';
import { Stroke, type Fault } from './strike.js';
import type { Unison } from './unison.js';

/** A sound further than this from a locked key is another key. */
const FURTHEST_CENTS = 170;
/** A pitch that scatters more than this is a voice, or a pin being turned. */
const STEADY_CENTS = 3;
/** A partial that seems further than this share from where the engine expects it has not been found yet. */
const STRAY_SHARE = 0.02;
/** Over 0.2 s, a partial's phase gives its frequency ten times as closely as between two readings. */
const RATE_READINGS = 10;
/** The time allowed for a sound to be identified as a key. */
const NAMING_SECONDS = 0.8;

/** A stroke that could not be measured. It has no key if no pitch was found in it. */
export interface Rejection {
  readonly midi?: number;
  readonly fault: Fault;
}

/** Tracks each piano key by the partial that suits it, and reports its pitch and inharmonicity. */
export class KeyAnalyser {
  private stabiliser: NoteStabiliser;
  private previous?: Reading;
  /** The partial's frequency between each two of the latest readings, from its phase. */
  private rates: number[] = [];
  private stroke?: Stroke;
  private strikes = new StrikeDetector();
  /** Until a key is struck, what sounds is shown but not reported. */
  private isStruck = false;
  private readonly knocks = new PluckDetector();
  /** The time of the latest onset, until it is identified as a key or reported. */
  private soundAt?: number;
  private hasReportedKnock = false;
  /** The sounding key's unison, if its strings beat. The key's error is then that of its worse string. */
  unison?: Unison;

  constructor(
    private targetSet: PianoTargets,
    private readonly onKey: (key: KeyRecord) => void,
    /** `undefined` withdraws a rejection that had no key. */
    private readonly onRejection?: (rejection: Rejection | undefined) => void,
  ) {
    this.stabiliser = new NoteStabiliser(targetSet);
  }

  /** A source has started. A recording opens with a strike of its own, where a microphone may come upon a ringing note. */
  start(isRecording: boolean): void {
    this.strikes = new StrikeDetector();
    this.isStruck = isRecording;
    this.soundAt = undefined;
  }

  /** Ends the stroke, and reports nothing more of what is sounding now. */
  awaitStrike(): void {
    this.finish();
    this.isStruck = false;
  }

  /** The targets, or the lock, have changed. */
  aim(targetSet: PianoTargets): void {
    this.targetSet = targetSet;
    this.stabiliser = new NoteStabiliser(targetSet);
  }

  /** Returns the reading, recomputed from the partial by which the key is tuned, and the note. */
  update(raw: Reading): { reading: Reading; heard?: StableNote } {
    const reading = this.byPartial(raw);
    const heard = this.stabiliser.update(reading);
    this.previous = raw;
    if (this.strikes.update(raw)) this.isStruck = true;
    this.watchForKnock(raw, heard);
    if (heard && this.isStruck) this.learn(raw, heard);
    return { reading, heard };
  }

  /** Ends the stroke, and reports where its key was left. */
  private finish(): void {
    const { stroke } = this;
    this.stroke = undefined;
    if (!stroke) return;
    const { midi, frequency, wantsStiffness } = stroke;
    if (wantsStiffness) this.measure(stroke, () => stroke.settleForLess());
    if (frequency) this.onKey({ midi, frequency: this.unison?.midi === midi ? this.unison.worstHz : frequency });
    if (!frequency || (wantsStiffness && !stroke.inharmonicity)) this.onRejection?.({ midi, fault: stroke.fault });
  }

  /** The reading of a string with the curve's B whose partial lay where this one's does. */
  private byPartial(reading: Reading): Reading {
    const { previous, targetSet } = this;
    if (reading.frequency === 0) return reading;
    const { midi, inharmonicity } = targetSet.key(targetSet.nearest(reading.frequency).midi);
    const partial = partialFor(midi);
    const expected = reading.frequency * partialRatio(partial, reading.inharmonicity);
    const turns = partial > 1 && previous?.frequency ? turnsBetween(previous, reading, partial) : undefined;
    const latest = previous && turns ? turns / (reading.time - previous.time) : NaN;
    const isNear = (hz: number): boolean => Math.abs(hz / expected - 1) < STRAY_SHARE;
    this.rates = [...this.rates.slice(1 - RATE_READINGS), latest].filter(isNear);
    const hz = this.rates.reduce((sum, rate) => sum + rate, 0) / this.rates.length || expected;
    return { ...reading, inharmonicity, frequency: hz / partialRatio(partial, inharmonicity) };
  }

  private learn({ frequency, inharmonicity }: Reading, heard: StableNote): void {
    const { midi } = heard.target;
    const isKey = !heard.faded && Math.abs(heard.cents) < FURTHEST_CENTS;
    if (!isKey || midi !== this.stroke?.midi) this.finish();
    if (!isKey) return;
    const stroke = (this.stroke ??= new Stroke(midi));
    if (frequency === 0) return;
    if (heard.settled && heard.uncertainty < STEADY_CENTS) stroke.steadyHz = heard.frequency;
    this.measure(stroke, () => stroke.add(frequency, inharmonicity, heard.settled));
  }

  /** Reports a stroke's B if this step finds it. */
  private measure(stroke: Stroke, step: () => void): void {
    const known = stroke.inharmonicity;
    step();
    if (!known && stroke.inharmonicity) this.onKey({ midi: stroke.midi, inharmonicity: stroke.inharmonicity });
  }

  /** Reports an onset in which no key is found: the top keys are mostly the hammer's knock. */
  private watchForKnock(reading: Reading, heard: StableNote | undefined): void {
    const isOnset = this.knocks.update(reading) && (this.isStruck || this.strikes.isSettled);
    if (isOnset) this.soundAt = reading.time;
    if (heard && !heard.faded) {
      if (this.hasReportedKnock) this.onRejection?.(undefined);
      [this.soundAt, this.hasReportedKnock] = [undefined, false];
    } else if (reading.time - (this.soundAt ?? Infinity) >= NAMING_SECONDS) {
      [this.soundAt, this.hasReportedKnock] = [undefined, true];
      this.onRejection?.({ fault: 'brief' });
    }
  }
}
