/**
 * `beating` is for unison strings that differ, whose mean pitch would mislead. `ambiguous` is for a pitch that may be
 * one string's harmonic, or another string that is far out of tune.
 */
export type Verdict = 'flat' | 'in-tune' | 'sharp' | 'beating' | 'ambiguous';

/** Hysteresis: a note that is in tune stays so this far outside the band. */
const HYSTERESIS_CENTS = 0.5;
/** A string's two polarisations beat, which modulates its pitch. A new verdict must last this long. */
const DEBOUNCE_SECONDS = 0.4;
/** This far outside the band, the verdict changes at once. */
const IMMEDIATE_CENTS = 5;

/** Says whether one note is within `tolerance` cents of its target, without flickering at the edge. */
export class DebouncedVerdict {
  /** The latest offset that agrees with the verdict. The figure is held while a new verdict is debounced. */
  cents = 0;
  private verdict?: Verdict;
  private agreedAt = 0;

  constructor(private readonly tolerance: number) {}

  update(cents: number, time: number): Verdict {
    const excess = Math.abs(cents) - this.tolerance;
    const isInside = excess <= (this.verdict === 'in-tune' ? HYSTERESIS_CENTS : 0);
    const now = isInside ? 'in-tune' : cents < 0 ? 'flat' : 'sharp';
    if (!this.verdict || excess > IMMEDIATE_CENTS || time - this.agreedAt >= DEBOUNCE_SECONDS) this.verdict = now;
    if (now === this.verdict) [this.agreedAt, this.cents] = [time, cents];
    return this.verdict;
  }
}
