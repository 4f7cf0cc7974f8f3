export type Verdict = 'flat' | 'in-tune' | 'sharp';

/** A note that is in tune stays so this far outside the band. */
const MARGIN_CENTS = 0.5;
/** A string's two planes of vibration beat, and rock its pitch. A new verdict must last this long. */
const DWELL_SECONDS = 0.4;
/** This far outside the band there is no doubt, and no wait. */
const PLAIN_CENTS = 5;

/** Says whether one note is within `tolerance` cents of its target, without flickering at the edge. */
export class SteadyVerdict {
  private verdict?: Verdict;
  private agreedAt = 0;

  constructor(private readonly tolerance: number) {}

  update(cents: number, time: number): Verdict {
    const excess = Math.abs(cents) - this.tolerance;
    const isInside = excess <= (this.verdict === 'in-tune' ? MARGIN_CENTS : 0);
    const now = isInside ? 'in-tune' : cents < 0 ? 'flat' : 'sharp';
    if (!this.verdict || excess > PLAIN_CENTS || time - this.agreedAt >= DWELL_SECONDS) this.verdict = now;
    if (now === this.verdict) this.agreedAt = time;
    return this.verdict;
  }
}
