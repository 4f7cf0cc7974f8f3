import { Candidate } from './candidate';
import { Peaks } from './peaks';
import { Spectrum } from './spectrum';

/** A window tells partials apart once it holds this many periods. */
export const RESOLVING_PERIODS: f32 = 2.7;
/** Each of the strongest peaks is tried as every partial up to this one. */
const ANCHORS: i32 = 2;
const HIGHEST_ANCHOR: i32 = 16;
const ANCHOR_ERROR: f32 = 0.15;
/** Two pitches within this ratio are the same note. */
export const SAME_NOTE: f32 = 0.04;

const DESCENT_SHARE: f32 = 0.5;
const DESCENT_WEIGHT: f32 = 0.02;
const DESCENT_SLOTS: f32 = 0.5;

/** What the search is looking for. */
export class Quarry {
  lowestHz: f32 = 0;
  highestHz: f32 = 0;
  stiff: bool = false;
  /** How far a partial may stray from its place, as a share of its frequency. */
  jitter: f32 = 0;
}

/** The search through one window length: its best pitch, and its opinion of the note being followed. */
export class View {
  readonly best: Candidate = new Candidate();
  readonly held: Candidate = new Candidate();
  /** How long `best` has stayed on one note, in seconds. */
  steadySeconds: f32 = 0;
  /** The time of the last look, in seconds. */
  lookedAt: f64 = 0;
  private readonly trial: Candidate = new Candidate();

  constructor(
    readonly spectrum: Spectrum,
    private readonly peaks: Peaks,
    private readonly quarry: Quarry,
  ) {}

  resolves(hz: f32): bool {
    return hz * this.spectrum.seconds >= RESOLVING_PERIODS;
  }

  rest(now: f64): void {
    this.best.clear();
    this.held.clear();
    this.lookedAt = now;
  }

  /** Searches the spectrum, which has just been analysed. `heldHz` is the followed pitch at its middle, or 0. */
  look(now: f64, heldHz: f32): void {
    const peaks = this.peaks;
    const quarry = this.quarry;
    const before = this.best.hz;
    peaks.find(this.spectrum);
    this.best.clear();
    this.held.clear();
    if (heldHz > 0 && this.resolves(heldHz)) this.consider(heldHz, 0.25 * SAME_NOTE * heldHz, heldHz);

    let ceiling = <f32>Infinity;
    let firstHz: f32 = 0;
    for (let anchor = 0; anchor < ANCHORS; anchor++) {
      const at = this.strongestBelow(ceiling);
      if (at < 0) break;
      ceiling = peaks.weight[at];
      for (let k: f32 = 1; k <= <f32>HIGHEST_ANCHOR; k++) {
        const guess = peaks.hz[at] / k;
        if (guess < 0.97 * quarry.lowestHz || !this.resolves(guess)) break;
        const asFirst = firstHz / guess;
        const tried = anchor > 0 && abs(asFirst - nearest(asFirst)) < 0.01 * asFirst;
        if (guess > 1.03 * quarry.highestHz || tried) continue;
        this.consider(guess, (ANCHOR_ERROR * peaks.resolutionHz) / k + 0.004 * guess, heldHz);
      }
      firstHz = peaks.hz[at];
    }
    if (quarry.stiff) this.descend(heldHz);
    const stayed = abs(this.best.hz - before) < 1.5 * SAME_NOTE * before;
    this.steadySeconds = stayed ? this.steadySeconds + <f32>(now - this.lookedAt) : 0;
    this.lookedAt = now;
  }

  /** Weak partials between the best pitch's put it an octave or a twelfth lower, if they are most of what is left. */
  private descend(heldHz: f32): void {
    const best = this.best;
    const trial = this.trial;
    for (let divisor: f32 = 2; divisor <= 3; divisor++) {
      const guess = best.hz / divisor;
      if (guess < this.quarry.lowestHz || !this.resolves(guess)) return;
      trial.fit(this.peaks, guess, 0.002 * guess, true, this.quarry.jitter);
      const isHeld = abs(trial.hz - heldHz) < SAME_NOTE * heldHz;
      const added = trial.breadth - best.breadth;
      const needed: f32 = isHeld ? 0.4 : 1;
      if (added < needed * DESCENT_SHARE * (1 - best.breadth) || added < needed * DESCENT_WEIGHT) continue;
      if (trial.slots - best.slots < needed * DESCENT_SLOTS * best.slots * (divisor - 1)) continue;
      trial.score = best.score + added * this.peaks.totalWeight;
      best.copy(trial);
      if (isHeld) this.held.copy(trial);
      divisor = 1;
    }
  }

  private consider(guess: f32, error: f32, heldHz: f32): void {
    const trial = this.trial;
    const quarry = this.quarry;
    trial.fit(this.peaks, guess, error, quarry.stiff, quarry.jitter);
    if (trial.hz < quarry.lowestHz || trial.hz > quarry.highestHz) return;
    if (trial.score > this.best.score) this.best.copy(trial);
    if (abs(trial.hz - heldHz) < SAME_NOTE * heldHz && trial.explained > this.held.explained) this.held.copy(trial);
  }

  private strongestBelow(ceiling: f32): i32 {
    const weight = this.peaks.weight;
    let at = -1;
    for (let i = 0, most: f32 = 0; i < this.peaks.count; i++) {
      if (weight[i] <= most || weight[i] >= ceiling) continue;
      most = weight[i];
      at = i;
    }
    return at;
  }
}
