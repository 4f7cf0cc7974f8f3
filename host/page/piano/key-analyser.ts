import type { Reading } from '../../node/index.js';
import { partialRatio } from '../../util/partials.js';
import { NoteStabiliser, type StableNote } from '../../analysis/stabiliser.js';
import { OnsetDetector } from '../../analysis/onset-detector.js';
import { cyclesBetween } from '../../analysis/phase.js';
import type { PianoTargets } from './targets.js';
import { partialFor } from './keys.js';
import type { KeyRecord } from './piano.js';
import { StrikeDetector } from './strike-detector.js';
import { Strike, type Fault } from './strike.js';
import type { Unison } from './unison.js';

/** A sound further than this from a locked key is another key. */
const MAX_CENTS = 170;
/** A pitch that scatters more than this is a voice, or a tuning pin being turned. */
const STEADY_CENTS = 3;
/** A partial's measured frequency is ignored if it differs from the predicted one by more than this share. */
const PARTIAL_TOLERANCE = 0.02;
/** Over 0.2 s, a partial's phase gives its frequency ten times as closely as between two readings. */
const RATE_READINGS = 10;
/** The time allowed for a sound to be identified as a key. */
const NAMING_SECONDS = 0.8;

/** A strike that could not be measured. It has no key if no pitch was found in it. */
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
  private strike?: Strike;
  private strikes = new StrikeDetector();
  /** Until a key is struck, what sounds is shown but not reported. */
  private isStruck = false;
  private readonly onsets = new OnsetDetector();
  /** The time of the latest onset, until it is identified as a key or reported. */
  private onsetAt?: number;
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
    this.onsetAt = undefined;
  }

  /** Ends the strike, and reports nothing more of what is sounding now. */
  awaitStrike(): void {
    this.finish();
    this.isStruck = false;
  }

  /** The targets, or the lock, have changed. */
  setTargets(targetSet: PianoTargets): void {
    this.targetSet = targetSet;
    this.stabiliser = new NoteStabiliser(targetSet);
  }

  /** Returns the reading, recomputed from the partial by which the key is tuned, and the note. */
  update(raw: Reading): { reading: Reading; note?: StableNote } {
    const reading = this.fromTunedPartial(raw);
    const note = this.stabiliser.update(reading);
    this.previous = raw;
    if (this.strikes.update(raw)) this.isStruck = true;
    this.watchForKnock(raw, note);
    if (note && this.isStruck) this.accumulate(raw, note);
    return { reading, note };
  }

  /** Ends the strike, and reports where its key was left. */
  private finish(): void {
    const { strike } = this;
    this.strike = undefined;
    if (!strike) return;
    const { midi, frequency, needsInharmonicity } = strike;
    if (needsInharmonicity) this.measure(strike, () => strike.estimateFromLongestRun());
    if (frequency) this.onKey({ midi, frequency: this.unison?.midi === midi ? this.unison.worstHz : frequency });
    if (!frequency || (needsInharmonicity && !strike.inharmonicity)) this.onRejection?.({ midi, fault: strike.fault });
  }

  /** Replaces the frequency with the one that the tuned partial implies, given the fitted B. */
  private fromTunedPartial(reading: Reading): Reading {
    const { previous, targetSet } = this;
    if (reading.frequency === 0) return reading;
    const { midi, inharmonicity } = targetSet.key(targetSet.nearest(reading.frequency).midi);
    const partial = partialFor(midi);
    const expected = reading.frequency * partialRatio(partial, reading.inharmonicity);
    const cycles = partial > 1 && previous?.frequency ? cyclesBetween(previous, reading, partial) : undefined;
    const latest = previous && cycles ? cycles / (reading.time - previous.time) : NaN;
    const isNear = (hz: number): boolean => Math.abs(hz / expected - 1) < PARTIAL_TOLERANCE;
    this.rates = [...this.rates.slice(1 - RATE_READINGS), latest].filter(isNear);
    const hz = this.rates.reduce((sum, rate) => sum + rate, 0) / this.rates.length || expected;
    return { ...reading, inharmonicity, frequency: hz / partialRatio(partial, inharmonicity) };
  }

  private accumulate({ frequency, inharmonicity }: Reading, note: StableNote): void {
    const { midi } = note.target;
    const isKey = !note.faded && Math.abs(note.cents) < MAX_CENTS;
    if (!isKey || midi !== this.strike?.midi) this.finish();
    if (!isKey) return;
    const strike = (this.strike ??= new Strike(midi));
    if (frequency === 0) return;
    if (note.settled && note.uncertainty < STEADY_CENTS) strike.steadyHz = note.frequency;
    this.measure(strike, () => strike.add(frequency, inharmonicity, note.settled));
  }

  /** Reports a strike's B if this step finds it. */
  private measure(strike: Strike, step: () => void): void {
    const known = strike.inharmonicity;
    step();
    if (!known && strike.inharmonicity) this.onKey({ midi: strike.midi, inharmonicity: strike.inharmonicity });
  }

  /** Reports an onset in which no key is found: the top keys are mostly the hammer's knock. */
  private watchForKnock(reading: Reading, note: StableNote | undefined): void {
    const isOnset = this.onsets.update(reading) && (this.isStruck || this.strikes.isSettled);
    if (isOnset) this.onsetAt = reading.time;
    if (note && !note.faded) {
      if (this.hasReportedKnock) this.onRejection?.(undefined);
      [this.onsetAt, this.hasReportedKnock] = [undefined, false];
    } else if (reading.time - (this.onsetAt ?? Infinity) >= NAMING_SECONDS) {
      [this.onsetAt, this.hasReportedKnock] = [undefined, true];
      this.onRejection?.({ fault: 'brief' });
    }
  }
}
