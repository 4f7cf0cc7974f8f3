import { Complex, ZERO, minus, norm, plus, scaled } from '../math/complex';

/** The phasor is averaged over intervals of this length, and must agree with the last one this many times running. */
const INTERVAL_SECONDS: f64 = 0.12;
const STEADY_INTERVALS: i32 = 2;
/** Its size may change by this share of the error, which is 1 dB a second. A string decays faster. */
const TOLERANCE: f64 = 0.015;
/** An error under this share of it is of no account. */
const MIN_ERROR_SHARE: f64 = 0.25;

/** Tests whether a phasor that an adaptive filter has not yet cancelled holds its size and its phase. */
export class SteadyPhasor {
  private seconds: f64 = 0;
  private sum: Complex = ZERO;
  private previous: Complex = ZERO;
  private steadyIntervals: i32 = 0;

  /** The phasor is `estimate` plus `error`. It may turn by `driftRate` radians a second. */
  update(estimate: Complex, error: Complex, driftRate: f64, hopSeconds: f64): bool {
    this.sum = plus(this.sum, scaled(plus(estimate, error), hopSeconds));
    this.seconds += hopSeconds;
    if (this.seconds < INTERVAL_SECONDS) return false;
    const mean = scaled(this.sum, 1 / this.seconds);
    const size = sqrt(norm(mean));
    const errorSize = sqrt(norm(error));
    const slack = TOLERANCE * errorSize;
    const turn = driftRate * this.seconds * size;
    const holdsSize = abs(size - sqrt(norm(this.previous))) < slack;
    const holdsPhase = norm(minus(mean, this.previous)) < slack * slack + turn * turn;
    const isSteady = holdsSize && holdsPhase && errorSize > MIN_ERROR_SHARE * size;
    this.steadyIntervals = isSteady ? min(this.steadyIntervals + 1, STEADY_INTERVALS) : 0;
    this.previous = mean;
    this.sum = ZERO;
    this.seconds = 0;
    return this.steadyIntervals == STEADY_INTERVALS;
  }
}
