import { HumHarmonic } from './harmonic';
import { HIGHEST_BUZZ, LOW_HARMONICS } from './pattern';

// The test statistic is the amplitude-weighted mean, over the low harmonics, of ln(power after cancelling / power
// before).
/** Limits each frame's statistic to about ±20 dB. */
const POWER_RATIO_FLOOR: f64 = 0.01;
/** Discounts a rotating residual: by half if it changes by a sixth each cycle, as G1 does against 50 Hz. */
const ROTATION_WEIGHT: f64 = 36;
/** Two frames with 5 dB of cancellation confirm the model. One with 13 dB means that it has converged. */
const EFFECTIVE: f64 = -1.2;
const CONVERGED: f64 = -3;
/** The CUSUM's allowance per frame, which covers a note that beats with the hum. */
const CUSUM_ALLOWANCE: f64 = 0.3;
/** The CUSUM's threshold. One clearly worsened frame exceeds it. */
const CUSUM_THRESHOLD: f64 = 1.5;

/** A CUSUM test of whether subtracting the model raises the power, as it would once the hum has stopped. */
export class DivergenceGuard {
  hasDiverged: bool = false;
  isConverged: bool = false;
  wasEffective: bool = false;
  private cusum: f64 = 0;

  reset(): void {
    this.hasDiverged = false;
    this.cusum = 0;
  }

  check(lines: StaticArray<HumHarmonic>): void {
    let change: f64 = 0;
    let steadyChange: f64 = 0;
    let weights: f64 = 0;
    let hasLowHarmonic = false;
    for (let k = 1; k < LOW_HARMONICS; k++) {
      const weight = Math.sqrt(lines[k].power);
      if (weight == 0) continue;
      change += weight * lines[k].powerChange(POWER_RATIO_FLOOR, 0);
      steadyChange += weight * lines[k].powerChange(5 * POWER_RATIO_FLOOR, ROTATION_WEIGHT);
      weights += weight;
      if (k <= HIGHEST_BUZZ) hasLowHarmonic = true;
    }
    const isEffective = change < EFFECTIVE * weights;
    if (isEffective && this.wasEffective) this.reset();
    else if (weights > 0) this.cusum = max(0, this.cusum + steadyChange / weights - CUSUM_ALLOWANCE);
    if (this.cusum > CUSUM_THRESHOLD) this.hasDiverged = true;
    this.wasEffective = isEffective;
    // 50 and 60 Hz share some high harmonics, so convergence needs a low one.
    this.isConverged = hasLowHarmonic && change < CONVERGED * weights;
  }
}
