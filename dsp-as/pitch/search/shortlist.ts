import { Floats, floats } from '../../math/vector';
import { Quarry } from '../profile';
import { roughScore } from './candidate';
import { Peaks } from './peaks';

const PLACES: i32 = 3;
/** A guess stays on the list with this share of the best one's rough score. */
const CONTENDER: f32 = 0.7;
/** This many of the strongest peaks are each tried as every partial up to `HIGHEST_ANCHOR`. */
const ANCHORS: i32 = 2;
const HIGHEST_ANCHOR: f32 = 16;
/** How far a guess may be off: in reciprocal window lengths at its anchor, and as a share of itself. */
const ANCHOR_ERROR: f32 = 0.15;
const GUESS_ERROR: f32 = 0.004;
const RANGE_SLACK: f32 = 0.03;

/** The few pitches that are worth a full fit, best first. */
export class Shortlist {
  count: i32 = 0;
  readonly hz: Floats = floats(PLACES);
  readonly errorHz: Floats = floats(PLACES);
  private readonly score: Floats = floats(PLACES);

  constructor(
    private readonly peaks: Peaks,
    private readonly quarry: Quarry,
  ) {}

  /** `resolvedHz` is the lowest pitch whose partials the window tells apart. */
  draw(resolvedHz: f32): void {
    const peaks = this.peaks;
    for (let i = 0; i < PLACES; i++) this.score[i] = 0;
    let ceiling = <f32>Infinity;
    let lastAnchorHz: f32 = 0;
    for (let anchor = 0; anchor < ANCHORS; anchor++) {
      const at = this.strongestBelow(ceiling);
      if (at < 0) break;
      ceiling = peaks.weight[at];
      for (let k: f32 = 1; k <= HIGHEST_ANCHOR && peaks.hz[at] >= k * resolvedHz; k++) {
        const guess = peaks.hz[at] / k;
        const asLastAnchor = lastAnchorHz / guess;
        const tried = abs(asLastAnchor - nearest(asLastAnchor)) < GUESS_ERROR * asLastAnchor;
        if (tried || !this.quarry.covers(guess, RANGE_SLACK)) continue;
        this.enter(guess, (ANCHOR_ERROR * peaks.resolutionHz) / k + GUESS_ERROR * guess, roughScore(peaks, guess));
      }
      lastAnchorHz = peaks.hz[at];
    }
    this.count = 0;
    while (this.count < PLACES && this.score[this.count] > CONTENDER * this.score[0]) this.count++;
  }

  private enter(hz: f32, errorHz: f32, score: f32): void {
    for (let i = PLACES - 1; i >= 0 && score > this.score[i]; i--) {
      if (i + 1 < PLACES) {
        this.hz[i + 1] = this.hz[i];
        this.errorHz[i + 1] = this.errorHz[i];
        this.score[i + 1] = this.score[i];
      }
      this.hz[i] = hz;
      this.errorHz[i] = errorHz;
      this.score[i] = score;
    }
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
