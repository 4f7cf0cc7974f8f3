import { Hilbert } from '../filters/hilbert';
import { Floats } from '../math/vector';
import { NoteNetwork } from '../network/note-network';
import { History } from '../pitch/history';
import { Mode, Settings } from '../settings';
import { Belief } from './belief';
import { cellAt, hzAt } from './grid';
import { Guess } from './guess';
import { Listener } from './listener';

/** The natural logarithm of the odds on which a note is named, at a sensitivity of 0 and of 1. */
const SUREST_LOG_ODDS: f32 = 4;
const LOOSEST_LOG_ODDS: f32 = -4;
/** A note that has been named is kept on odds that are this much lower, so that it does not flicker. */
const KEPT_LOG_ODDS: f32 = 2.5;
const VOICE_KEPT_LOG_ODDS: f32 = 1;
/** A gap in a voice's pitch costs its comb and its contour more than a brief false one does. */
const VOICE_LOG_ODDS: f32 = 2;
/** Rumble that opens the sound looks like a low note until it has lasted this many periods. */
const OPENING_PERIODS: f64 = 4.5;
/** It may rest on a still note of which it is this sure. */
const RESTING_PROBABILITY: f32 = 0.95;

/** Says which note is sounding, if any, and roughly how high it is. */
export class NoteChooser {
  readonly listener: Listener;
  readonly belief: Belief;
  /** Valid while `hasNote`. */
  readonly guess: Guess;
  hasNote: bool = false;
  private readonly network: NoteNetwork = new NoteNetwork();

  constructor(
    hilbert: Hilbert,
    history: History,
    hopSeconds: f64,
    private readonly settings: Settings,
  ) {
    const listener = new Listener(hilbert, history, hopSeconds);
    this.listener = listener;
    this.belief = new Belief(listener.candidates);
    this.guess = new Guess(listener.evidence, listener.candidates);
  }

  /**
   * Takes the hop that the history has just been given, and returns whether it has chosen anew. The sound `isStill`
   * if the estimator explains it, and hears nothing new.
   */
  process(mono: Floats, lowestHz: f64, isStill: bool): bool {
    const settings = this.settings;
    const belief = this.belief;
    if (!this.listener.hear(mono, settings.mode, isStill && belief.probability > RESTING_PROBABILITY)) return false;
    const before = belief.best;
    belief.update(this.network.apply(this.listener.features.values), cellAt(lowestHz));
    const isNew = !this.hasNote || belief.best != before;
    const isVoice = settings.mode == Mode.Speech;
    let least = SUREST_LOG_ODDS + settings.sensitivity * (LOOSEST_LOG_ODDS - SUREST_LOG_ODDS);
    if (isVoice) least -= VOICE_LOG_ODDS;
    if (!isNew) least -= isVoice ? VOICE_KEPT_LOG_ODDS : KEPT_LOG_ODDS;
    const candidate = this.listener.candidates.all[belief.best];
    const periods = hzAt(candidate.cell) * this.listener.evidence.room.age;
    this.hasNote = periods > OPENING_PERIODS && belief.probability > Mathf.exp(least) * (1 - belief.probability);
    if (this.hasNote) this.guess.fit(candidate, !isVoice);
    return true;
  }
}
