import { toRatio } from '../../util/cents.js';
import { formatNumber, formatSigned } from '../format.js';
import type { StableNote } from '../../analysis/stabiliser.js';

const MAX_CENTS_DECIMALS = 2;
const MAX_HZ_DECIMALS = 3;
/** A decimal appears once the uncertainty is within one step of it. So as not to blink, it stays up to this many. */
const KEEP_STEPS = 2;

/** How many decimals the uncertainty supports, given how many are shown now. */
function supported(uncertainty: number, shown: number, most: number): number {
  const allowed = (steps: number): number => Math.floor(-Math.log10(uncertainty / steps));
  return Math.max(0, Math.min(most, allowed(KEEP_STEPS), Math.max(shown, allowed(1))));
}

/** Writes a note's cents and Hz with no more decimals than its uncertainty supports. */
export class Digits {
  private centsDecimals = 0;
  private hzDecimals = 0;

  write({ displayedCents: cents, target, uncertainty }: StableNote): { cents: string; hz: string } {
    const frequency = target.frequency * toRatio(cents);
    this.centsDecimals = supported(uncertainty, this.centsDecimals, MAX_CENTS_DECIMALS);
    this.hzDecimals = supported(frequency * (toRatio(uncertainty) - 1), this.hzDecimals, MAX_HZ_DECIMALS);
    return { cents: formatSigned(cents, this.centsDecimals), hz: formatNumber(frequency, this.hzDecimals) };
  }
}
