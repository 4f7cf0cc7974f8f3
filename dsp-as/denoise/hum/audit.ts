import { Line } from './line';
import { LOW_HARMONICS } from './pattern';
import { SILENT_POWER } from './power';

// Evidence is the mean over the low harmonics of ln(power after cancelling / power before).
/** A frame that is 5 dB better off shows that the model is right. */
const HELP: f64 = -1.2;
/** A note that beats with the hum does this much harm a frame, by turns. */
const TOLERATED_HARM: f64 = 0.3;
/** Cancelling stops once the harm beyond that adds up to this: one clear frame. */
const HARM_LIMIT: f64 = 1.5;

/** The share of the mean evidence that is renewed each frame. */
const MEAN_RATE: f64 = 0.1;
/** This many helpful frames in a row are a calm spell. */
const CALM_FRAMES: i32 = 8;
/** A sudden change is in this many frames. */
const WINDOW_FRAMES: i32 = 3;

/** Checks each frame whether subtracting the model helps, so that hum that has gone is never put back. */
export class Audit {
  isHarmful: bool = false;
  /** Frames since cancelling last clearly helped. Loud sound makes this grow too. */
  doubtfulFrames: i32 = 0;
  /** The run of frames in which it last did. */
  private helpfulFrames: i32 = 0;
  private wasHelpful: bool = false;
  /** The evidence, averaged over the last ten frames or so. */
  meanChange: f64 = 0;
  private harm: f64 = 0;

  /** Whether a sudden change after a calm spell has just passed through the window. */
  get hasJumped(): bool {
    return this.helpfulFrames == CALM_FRAMES && this.doubtfulFrames == WINDOW_FRAMES;
  }

  reset(): void {
    this.isHarmful = false;
    this.harm = this.doubtfulFrames = 0;
  }

  check(lines: StaticArray<Line>): void {
    let change: f64 = 0;
    let steadyChange: f64 = 0;
    let weights: f64 = 0;
    for (let k = 1; k < LOW_HARMONICS; k++) {
      const line = lines[k];
      if (!line.admitted) continue;
      const weight = Math.sqrt(line.power);
      change += weight * line.powerChange(false);
      steadyChange += weight * line.powerChange(true);
      weights += weight;
    }
    this.meanChange += MEAN_RATE * (change / (weights + SILENT_POWER) - this.meanChange) + SILENT_POWER;
    // One helpful frame may be a note passing through the hum's phase.
    const isHelpful = change < HELP * weights;
    const isConfirmed = isHelpful && this.wasHelpful;
    this.wasHelpful = isHelpful;
    if (isConfirmed) {
      this.helpfulFrames = this.doubtfulFrames > 0 ? 1 : min(this.helpfulFrames + 1, CALM_FRAMES);
      this.reset();
      return;
    }
    this.doubtfulFrames = min(this.doubtfulFrames + 1, i16.MAX_VALUE);
    if (weights > 0) this.harm = max(0, this.harm + steadyChange / weights - TOLERATED_HARM);
    if (this.harm > HARM_LIMIT) this.isHarmful = true;
  }
}
