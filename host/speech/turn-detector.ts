export interface TurnRules {
  /** The speech probability above which a frame counts as speech. */
  threshold: number;
  /** How much of the sound before the speech belongs to a turn. */
  preRoll: number;
  /** How long speech must last, unbroken, to start a turn. */
  minSpeech: number;
  /** The silence that ends a turn. */
  minSilence: number;
  /** The longest that a turn's sound may be. Speech that goes on begins the next turn at the cut. */
  maxTurn: number;
}

/** In seconds. Whisper takes 30 s at a time. */
export const TURN_DEFAULTS: TurnRules = { threshold: 0.5, preRoll: 0.3, minSpeech: 0.15, minSilence: 0.6, maxTurn: 30 };

/** A turn ended at a silence, was cut for its length, or was ended by the caller. */
export type EndReason = 'silence' | 'maxTurn' | 'flush';

/** The speech lies from `start` to `end`, within the sound from `from` to `to`. */
export interface Turn {
  readonly from: number;
  readonly start: number;
  end: number;
}

type TurnEnd = Readonly<Turn> & { type: 'speechend'; to: number; reason: EndReason };
export type TurnChange = (Readonly<Turn> & { type: 'speechstart' }) | TurnEnd;

/** Hysteresis: speech goes on until its probability is under this share of the threshold. */
const RELEASE_SHARE = 0.7;
/** Over this last share of `maxTurn`, ever shorter pauses end a turn, so that the cut falls between words if it can. */
const WIND_DOWN_SHARE = 0.2;

/**
 * Cuts a series of speech probabilities into turns. Every start is followed by its end before the next. Times may be in
 * any unit, if the rules have the same.
 */
export class TurnDetector {
  /** The turn that is open. */
  turn?: Turn;
  /** Sound before this belongs to an earlier turn, or to none. */
  private earliest: number;
  /** Where the present run of speech began. */
  private onset?: number;
  /** A turn that was cut for its length. Its end is held back until it is known whether the speaker has finished. */
  private cut?: TurnEnd;
  /** After a cut, any speech before this time continues the turn, however short it is. */
  private continuesUntil = -Infinity;

  constructor(
    private readonly rules: TurnRules,
    private now = 0,
  ) {
    this.earliest = now;
  }

  /** Whether a start is still waiting for its end. */
  get isInTurn(): boolean {
    return (this.turn ?? this.cut) !== undefined;
  }

  /** No turn, open or to come, reaches further back than this. */
  get oldestNeeded(): number {
    const open = this.turn ?? this.cut;
    if (open) return open.from;
    if (this.now < this.continuesUntil) return this.earliest;
    return Math.max(this.earliest, (this.onset ?? this.now) - this.rules.preRoll);
  }

  /** Takes the probability of speech between the last call and `now`. */
  update(now: number, probability: number): TurnChange[] {
    const { threshold, minSpeech, minSilence, maxTurn } = this.rules;
    const isSpeech = probability > threshold * (this.onset === undefined ? 1 : RELEASE_SHARE);
    this.onset = isSpeech ? (this.onset ?? this.now) : undefined;
    const changes: TurnChange[] = [];
    for (;;) {
      const start = Math.max(this.onset ?? now, this.earliest);
      if (!this.turn && now > start && (now - start >= minSpeech || this.now < this.continuesUntil)) {
        changes.push(...this.releaseCut('maxTurn'));
        this.turn = { from: this.oldestNeeded, start, end: now };
        changes.push({ type: 'speechstart', ...this.turn });
      }
      const { turn } = this;
      if (!turn) break;
      const limit = turn.from + maxTurn;
      const to = Math.min(now, limit);
      if (isSpeech) turn.end = to;
      const pause = to - turn.end;
      if (pause < minSilence * Math.min(1, (limit - to) / (WIND_DOWN_SHARE * maxTurn))) break;
      if (pause < minSilence) this.cut = this.close(turn, to, 'maxTurn');
      else changes.push(this.close(turn, to, 'silence'));
    }
    if (now >= this.continuesUntil) changes.push(...this.releaseCut('silence'));
    this.now = now;
    return changes;
  }

  /** Ends any open turn, and forgets all that came before `now`. */
  flush(now = this.now): TurnChange[] {
    const changes = this.turn ? [this.close(this.turn, this.now, 'flush')] : this.releaseCut('flush');
    this.onset = undefined;
    this.continuesUntil = -Infinity;
    this.earliest = this.now = now;
    return changes;
  }

  private releaseCut(reason: EndReason): TurnEnd[] {
    const { cut } = this;
    this.cut = undefined;
    return cut ? [{ ...cut, reason }] : [];
  }

  private close(turn: Turn, to: number, reason: EndReason): TurnEnd {
    this.turn = undefined;
    this.earliest = to;
    this.continuesUntil = reason === 'maxTurn' ? turn.end + this.rules.minSilence : -Infinity;
    return { type: 'speechend', ...turn, to, reason };
  }
}
