import { Quarry } from '../profile';
import { Candidate } from './candidate';
import { Peaks } from './peaks';
import { Shortlist } from './shortlist';
import { Spectrum } from './spectrum';

/** A window tells partials apart once it holds this many periods. */
const RESOLVING_PERIODS: f32 = 2.4;
/** Two pitches this near, as a share of one, are the same note; a gliding one moves half as much again between looks. */
const SAME_NOTE: f32 = 0.04;
const SAME_GLIDE: f32 = 0.06;
const MULTIPLE_ERROR: f32 = 0.03;
/** How far a fitted pitch may be off, as a share of itself; the held note's may be off by more. */
const FITTED_ERROR: f32 = 0.002;
const HELD_ERROR: f32 = 0.01;
/** With this share of the power explained, the held note needs no second fit. */
const WELL_FITTED: f32 = 0.9;

/**
 * To set the octave, weak partials must make up this share of what is unexplained and this share of the
 * whole, and fill this share of their places. The held note keeps its octave on less.
 */
const DESCENT_SHARE: f32 = 0.5;
const DESCENT_BREADTH: f32 = 0.02;
const DESCENT_SLOTS: f32 = 0.5;
const DESCENT_CERTAINTY: f32 = 0.9;
const HELD_DESCENT: f32 = 0.4;
/** Stronger partials need less certainty. */
const FLUKE_CERTAINTY: f32 = 0.5;

const START_EVIDENCE: f32 = 32;
/** Noise makes a lone peak easily if it has fewer cycles than this, and hardly ever with more than that. */
const LONE_CYCLES: f32 = 6;
const TONE_CYCLES: f32 = 30;
const LONE_PURITY: f32 = 0.6;
const LONE_MATCHES: f32 = 1.5;
const SHAKY_CYCLES: f32 = 4;
const CONVINCING_BREADTH: f32 = 0.78;
const CONVINCING_MATCHES: f32 = 13;
/** With more evidence than this, a shorter window can do a smeared one's work. */
const FAINT_EVIDENCE: f32 = 250;
/** A challenger must outscore the held note by this share of what it explains. */
const MARGIN: f32 = 0.06;

export function isSameNote(hz: f32, other: f32): bool {
  return abs(hz - other) < SAME_NOTE * other;
}

export function isMultiple(high: f32, low: f32): bool {
  const ratio = high / low;
  return ratio > 1.5 && MULTIPLE_ERROR * ratio > abs(ratio - nearest(ratio));
}

/** Whether a new pitch is a fraction of another, and owes that only to peaks that could be noise. */
function isFluke(lower: Candidate, higher: Candidate, heldHz: f32): bool {
  const isUnsupported = FLUKE_CERTAINTY > lower.certainty - higher.certainty && higher.certainty >= 1;
  return isUnsupported && isMultiple(higher.hz, lower.hz) && !isSameNote(lower.hz, heldHz);
}

/** Whether the partials that a lower pitch has between a higher one's are too many, and too strong, for chance. */
function addsPartials(lower: Candidate, higher: Candidate, strictness: f32): bool {
  const places = higher.slots * (nearest(higher.hz / lower.hz) - 1);
  return (
    places > 0 &&
    lower.certainty - higher.certainty >= strictness * DESCENT_CERTAINTY &&
    lower.slots - higher.slots >= strictness * DESCENT_SLOTS * places &&
    lower.breadth - higher.breadth >= strictness * max(DESCENT_SHARE * (1 - higher.breadth), DESCENT_BREADTH)
  );
}

/** The search through one window length: its best pitch, and its opinion of the note that is held. */
export class View {
  readonly best: Candidate = new Candidate();
  readonly held: Candidate = new Candidate();
  /** How long it has preferred one other note to the held one, in seconds, and whether for more than one look. */
  dissentSeconds: f32 = 0;
  insists: bool = false;
  strongestPower: f32 = 0;
  /** The time of the last look, in seconds. */
  lookedAt: f64 = 0;
  private readonly trial: Candidate = new Candidate();

  constructor(
    readonly spectrum: Spectrum,
    private readonly peaks: Peaks,
    private readonly shortlist: Shortlist,
    private readonly quarry: Quarry,
  ) {}

  resolves(hz: f32): bool {
    return hz * this.spectrum.seconds >= RESOLVING_PERIODS;
  }

  /** Whether it hears the held note. */
  supports(): bool {
    const held = this.held;
    const profile = this.quarry.profile;
    return held.evidence >= profile.keepEvidence && held.share >= profile.keepShare && this.isBelieved(held);
  }

  /** Searches the spectrum, which has just been analysed. `heldHz` is the followed pitch at its middle, or 0. */
  look(now: f64, heldHz: f32): void {
    const best = this.best;
    const held = this.held;
    const shortlist = this.shortlist;
    const before = best.hz;
    best.clear();
    held.clear();
    this.peaks.find(this.spectrum);
    this.strongestPower = this.peaks.strongestPower;
    if (this.resolves(heldHz)) this.consider(heldHz, HELD_ERROR * heldHz, heldHz);
    shortlist.draw(RESOLVING_PERIODS / this.spectrum.seconds);
    for (let i = 0; i < shortlist.count; i++) {
      const fitted = abs(shortlist.hz[i] - held.hz) < HELD_ERROR * held.hz && held.share > WELL_FITTED;
      if (!fitted) this.consider(shortlist.hz[i], shortlist.errorHz[i], heldHz);
    }
    if (this.quarry.profile.stiff) this.descend(heldHz);

    const outscores =
      best.score > held.score + MARGIN * best.explained || (this.quarry.profile.stiff && addsPartials(best, held, 1));
    const dissents = outscores && !isSameNote(best.hz, heldHz) && this.isNote(best);
    this.insists = dissents && this.dissentSeconds > 0 && abs(best.hz - before) < SAME_GLIDE * before;
    this.dissentSeconds = dissents ? (this.insists ? this.dissentSeconds : 0) + <f32>(now - this.lookedAt) : 0;
    this.lookedAt = now;
  }

  /** Whether its best pitch explains too much, or too many peaks, to be chance. */
  isConvincing(): bool {
    const best = this.best;
    return (best.breadth >= CONVINCING_BREADTH && best.certainty >= 1) || best.matches >= CONVINCING_MATCHES;
  }

  /** Whether its best pitch has so few periods in the window that rumble fits it now and then. */
  isShaky(): bool {
    return !this.insists && !this.isConvincing() && SHAKY_CYCLES > this.best.hz * this.spectrum.seconds;
  }

  /** Passes a turn without an opinion. */
  abstain(now: f64): void {
    this.best.clear();
    this.adopt(0);
    this.lookedAt = now;
  }

  /** The held note has changed, so what it thought of the last one is void. */
  adopt(hz: f32): void {
    this.dissentSeconds = 0;
    if (isSameNote(this.best.hz, hz)) this.held.copy(this.best);
    else this.held.clear();
  }

  private consider(guess: f32, errorHz: f32, heldHz: f32): void {
    const trial = this.trial;
    trial.fit(this.peaks, guess, errorHz, this.quarry.profile);
    if (!this.quarry.covers(trial.hz, HELD_ERROR)) return;
    const best = this.best;
    if (isFluke(best, trial, heldHz) || (trial.score > best.score && !isFluke(trial, best, heldHz))) best.copy(trial);
    if (isSameNote(trial.hz, heldHz) && trial.explained > this.held.explained) this.held.copy(trial);
  }

  /** Weak partials between the best pitch's put it an octave or a twelfth lower, if they are most of what is left. */
  private descend(heldHz: f32): void {
    const best = this.best;
    const trial = this.trial;
    for (let divisor: f32 = 2; divisor <= 3 && 1 - best.breadth > HELD_DESCENT * DESCENT_BREADTH; divisor++) {
      const guess = best.hz / divisor;
      if (!this.quarry.covers(guess, 0) || !this.resolves(guess)) return;
      trial.fit(this.peaks, guess, FITTED_ERROR * guess, this.quarry.profile);
      const isHeld = isSameNote(trial.hz, heldHz);
      if (!addsPartials(trial, best, isHeld ? HELD_DESCENT : 1)) continue;
      trial.score = best.score + trial.explained - best.explained;
      best.copy(trial);
      if (isHeld) this.held.copy(trial);
      divisor = 1;
    }
  }

  private isNote(candidate: Candidate): bool {
    const profile = this.quarry.profile;
    const cycles = candidate.hz * this.spectrum.seconds;
    const isLone = LONE_MATCHES > candidate.matches;
    if (isLone && (LONE_CYCLES > cycles || profile.loneEvidence > candidate.evidence)) return false;
    if (isLone && TONE_CYCLES > cycles && LONE_PURITY > this.peaks.purity) return false;
    // A high note is known by its own sharp peak, even amid the thump of a hammer.
    const isBroad =
      candidate.breadth >= candidate.chance + profile.startBreadth * (1 - candidate.chance) ||
      (profile.stiff && cycles > TONE_CYCLES);
    return (
      isBroad &&
      candidate.share >= profile.startShare &&
      candidate.evidence >= START_EVIDENCE &&
      this.isBelieved(candidate)
    );
  }

  private isBelieved(candidate: Candidate): bool {
    // The partials of a note above the range are also those of a half or a third of it.
    if (!this.quarry.covers(candidate.hz * <f32>max(1, candidate.spacing), HELD_ERROR)) return false;
    return this.spectrum.seconds <= this.quarry.profile.steadySeconds || candidate.evidence < FAINT_EVIDENCE;
  }
}
