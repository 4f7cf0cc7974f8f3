import { HumHarmonic } from './harmonic';
import { HIGHEST_BUZZ, LOW_HARMONICS } from './pattern';

// Evidence is the mean over the low harmonics of ln(power after cancelling / power before).
/** No frame counts as changed by more than about 20 dB. */
const DEEPEST_CHANGE: f64 = 0.01;
/** A residual that moves by a sixth of its size each cycle, as G1 does against 50 Hz, is half discounted. */
const TURNING_WEIGHT: f64 = 36;
/** Two frames that are 5 dB better off show that the model is right. One that is 13 dB better leaves nothing to seek. */
const HELP: f64 = -1.2;
const CONVERGED: f64 = -3;
/** A note that beats with the hum does this much harm a frame, by turns. */
const TOLERATED_HARM: f64 = 0.3;
/** Cancelling stops once the harm beyond that adds up to this: one clear frame. */
const HARM_LIMIT: f64 = 1.5;

/** Checks each frame whether subtracting the model helps, so that hum that has gone is never put back. */
export class DivergenceGuard {
  hasDiverged: bool = false;
  isConverged: bool = false;
  wasHelpful: bool = false;
  private harm: f64 = 0;

  reset(): void {
    this.hasDiverged = false;
    this.harm = 0;
  }

  check(lines: StaticArray<HumHarmonic>): void {
    let change: f64 = 0;
    let steadyChange: f64 = 0;
    let weights: f64 = 0;
    let hasRoot = false;
    for (let k = 1; k < LOW_HARMONICS; k++) {
      const weight = Math.sqrt(lines[k].power);
      if (weight == 0) continue;
      change += weight * lines[k].powerChange(DEEPEST_CHANGE, 0);
      steadyChange += weight * lines[k].powerChange(5 * DEEPEST_CHANGE, TURNING_WEIGHT);
      weights += weight;
      if (k <= HIGHEST_BUZZ) hasRoot = true;
    }
    const isHelpful = change < HELP * weights;
    if (isHelpful && this.wasHelpful) this.reset();
    else if (weights > 0) this.harm = max(0, this.harm + steadyChange / weights - TOLERATED_HARM);
    if (this.harm > HARM_LIMIT) this.hasDiverged = true;
    this.wasHelpful = isHelpful;
    // High harmonics alone may be those that another mains shares, so the search goes on.
    this.isConverged = hasRoot && change < CONVERGED * weights;
  }
}
