import { Partials } from './partials';
import { PhaseFrames } from './phase-frames';
import { PhaseTrack } from './phase-track';
import { MAX_HARMONICS } from './pitch';

/** How fast each model lets the pitch wander, in relative variance a second: 0.005 to 170 cents in a second. */
const DRIFTS: StaticArray<f64> = [1e-11, 1e-8, 1e-6, 1e-4, 1e-2];
const MODELS: i32 = 5;
/** A model's log likelihood is floored this far under the best, so that each can take over promptly. */
const MAX_LAG: f64 = 12;
/** Each step towards a steadier model is favoured by this log likelihood a second. */
const STEADY_BIAS_PER_SECOND: f64 = 6;
/** Degrees of freedom of the Student likelihood, which keeps one wild partial from deciding. */
const TAIL: f64 = 4;
const MAX_INNOVATION_RATIO: f64 = 100;
/** A phase noisier than this, in cycles², could slip a cycle, so the partial is left out. */
const USABLE_VARIANCE: f64 = 0.05;
/** A partial counts towards the likelihood only if its variance is under this, or near the best partial's. */
const VOTING_VARIANCE: f64 = 0.003;
const VOTING_RANGE: f64 = 4;
/** How far off the estimator's own frequency is taken to be when a partial joins, relatively. */
const START_ERROR: f64 = 0.02;
/** The steadier models start this far behind the quickest, in log likelihood. */
const START_LAG: f64 = 2;
/** While the steadier models together weigh more than this, those at the floor add no variance. */
const MIN_STEADY_WEIGHT: f64 = 1e-3;

/** A usable partial gives its phase in its first frame, is filtered from its second, and is read from its third. */
enum Age {
  Unusable,
  Joined,
  Filtered,
  Read,
}

/**
 * A multiple-model adaptive estimator of frequency. The phases are Kalman-filtered under five rates of drift side by
 * side, and the results are weighted by likelihood. A steady note is thus averaged over its whole length, and a moving
 * one is tracked at once. A model that diverges restarts from a quicker one.
 */
export class DriftBank {
  /** For each partial, the frequency over the steadier models and its variance; variance 0 if it is left out. */
  readonly frequency: StaticArray<f64> = new StaticArray<f64>(MAX_HARMONICS);
  readonly variance: StaticArray<f64> = new StaticArray<f64>(MAX_HARMONICS);
  /** The probability of the quickest model, under which the estimator's own frequency is the best. */
  moving: f64 = 1;
  /** The quickest model's relative variance of frequency. */
  movingVariance: f64 = 0;

  private readonly tracks: StaticArray<PhaseTrack> = new StaticArray<PhaseTrack>(MODELS * MAX_HARMONICS);
  private readonly ages: StaticArray<Age> = new StaticArray<Age>(MAX_HARMONICS);
  private readonly scores: StaticArray<f64> = new StaticArray<f64>(MODELS);
  private readonly weights: StaticArray<f64> = new StaticArray<f64>(MODELS);

  constructor(
    private readonly partials: Partials,
    private readonly frames: PhaseFrames,
    private readonly rate: f64,
  ) {
    for (let i = 0; i < MODELS * MAX_HARMONICS; i++) this.tracks[i] = new PhaseTrack();
  }

  reset(): void {
    for (let m = 0; m < MAX_HARMONICS; m++) this.variance[m] = this.ages[m] = Age.Unusable;
    for (let model = 0; model < MODELS; model++) this.scores[model] = model == MODELS - 1 ? 0 : -START_LAG;
    this.moving = 1;
    this.movingVariance = START_ERROR * START_ERROR;
  }

  /** Takes in the frame that has just closed. */
  update(): void {
    const count = this.partials.count;
    let followed = 0;
    let least = Infinity;
    for (let m = 0; m < count; m++) {
      this.ages[m] = this.frames.variance[m] < USABLE_VARIANCE ? min(this.ages[m] + 1, Age.Read) : Age.Unusable;
      if (this.ages[m] == Age.Joined) this.join(m);
      if (this.ages[m] >= Age.Filtered) this.allowSlip(m);
      if (this.ages[m] >= Age.Filtered) least = min(least, this.frames.variance[m]);
    }
    const voting = max(VOTING_VARIANCE, VOTING_RANGE * least);
    for (let m = 0; m < count; m++) if (this.ages[m] >= Age.Filtered && voting > this.frames.variance[m]) followed++;
    // The partials share their drift, so their evidence is less than its sum.
    const temper = followed > 0 ? 0.5 / Math.sqrt(followed) : 0;
    const bias = (STEADY_BIAS_PER_SECOND * this.frames.interval) / this.rate;
    let best = -Infinity;
    for (let model = 0; model < MODELS; model++) {
      let spread = 1.0;
      let innovationRatio = 1.0;
      for (let m = 0; m < count; m++) {
        if (this.ages[m] < Age.Filtered) continue;
        const track = this.tracks[m * MODELS + model];
        track.filter(this.frames.phase[m], this.frames.variance[m], this.frames.interval, DRIFTS[model] / this.rate);
        if (this.frames.variance[m] >= voting) continue;
        spread *= track.varianceRatio;
        innovationRatio *= 1 + min(track.innovationRatio, MAX_INNOVATION_RATIO) / TAIL;
      }
      this.scores[model] -= temper * (Math.log(spread) + (TAIL + 1) * Math.log(innovationRatio)) + bias * model;
      best = max(best, this.scores[model]);
    }
    for (let model = MODELS - 1; model >= 0; model--) {
      const score = this.scores[model] - best;
      if (score < -MAX_LAG && model < MODELS - 1 && this.isBehindQuicker(model)) this.restart(model);
      this.scores[model] = max(score, -MAX_LAG);
    }
    this.blend();
  }

  private join(m: i32): void {
    const frequency = this.partials.frequency * this.partials.ratio[m];
    for (let at = m * MODELS; at < (m + 1) * MODELS; at++) {
      this.tracks[at].start(this.frames.phase[m], this.frames.variance[m], frequency, START_ERROR * frequency);
    }
  }

  private allowSlip(m: i32): void {
    const variance = this.frames.slipVariance(m);
    for (let at = m * MODELS; at < (m + 1) * MODELS; at++) this.tracks[at].slip(variance);
  }

  /** Scores above `model` are already relative to the best. */
  private isBehindQuicker(model: i32): bool {
    for (let quicker = model + 1; quicker < MODELS; quicker++) if (this.scores[quicker] == 0) return true;
    return false;
  }

  private restart(model: i32): void {
    for (let at = model; at < this.partials.count * MODELS; at += MODELS) this.tracks[at].copyFrom(this.tracks[at + 1]);
  }

  private blend(): void {
    const weights = this.weights;
    let steady = 0.0;
    for (let model = 0; model < MODELS - 1; model++) steady += weights[model] = Math.exp(this.scores[model]);
    const moving = Math.exp(this.scores[MODELS - 1]);
    // At its floor a model's true weight is smaller still, and even that much of it would blur a steady note.
    this.moving = this.scores[MODELS - 1] > -MAX_LAG ? moving / (moving + steady) : 0;
    let movingPrecision = 1 / (START_ERROR * START_ERROR);
    for (let m = 0; m < this.partials.count; m++) {
      this.variance[m] = 0;
      if (this.ages[m] < Age.Read) continue;
      let mean = 0.0;
      let deviation = 0.0;
      for (let model = 0; model < MODELS - 1; model++)
        mean += weights[model] * this.tracks[m * MODELS + model].frequency;
      mean /= steady;
      for (let model = 0; model < MODELS - 1; model++) {
        if (this.scores[model] <= -MAX_LAG && steady > MIN_STEADY_WEIGHT) continue;
        const track = this.tracks[m * MODELS + model];
        deviation +=
          weights[model] * Math.sqrt(track.frequencyVariance + (track.frequency - mean) * (track.frequency - mean));
      }
      this.frequency[m] = mean;
      this.variance[m] = (deviation * deviation) / (steady * steady);
      movingPrecision = max(movingPrecision, (mean * mean) / this.tracks[m * MODELS + MODELS - 1].frequencyVariance);
    }
    this.movingVariance = 1 / movingPrecision;
  }
}
