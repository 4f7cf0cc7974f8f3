import { TWO_PI } from '../math/scalar';
import { Floats, floats } from '../math/vector';
import { BeatNulls } from './beat-nulls';
import { PartialNoise } from './partial-noise';
import { Partials } from './partials';
import { MAX_HARMONICS } from './pitch';

/**
 * Reads each partial's phase from the estimator, once in a frame of whole periods. The other partials
 * have been subtracted and what is left of them averages to nothing over such a frame, and the noise
 * is independent from frame to frame, however the estimator itself is smoothing.
 */
export class PhaseFrames {
  /** The unwrapped phase at the middle of the last frame, in cycles, and its variance. */
  readonly phase: StaticArray<f64> = new StaticArray<f64>(MAX_HARMONICS);
  readonly variance: StaticArray<f64> = new StaticArray<f64>(MAX_HARMONICS);
  /** Samples from the middle of the frame before to the middle of the last. */
  interval: f64 = 0;
  /** Samples that the present frame still needs. */
  remaining: i32 = 0;

  private length: i32 = 0;
  private lastLength: i32 = 0;
  private frames: f64 = 0;
  private errorEnergy: f64 = 0;
  private readonly sumRe: Floats = floats(MAX_HARMONICS);
  private readonly sumIm: Floats = floats(MAX_HARMONICS);
  private readonly carrierSum: StaticArray<f64> = new StaticArray<f64>(MAX_HARMONICS);
  /** A smoothed angle of the amplitude, in cycles, against which the next one is unwrapped. */
  private readonly angle: StaticArray<f64> = new StaticArray<f64>(MAX_HARMONICS);
  private readonly noise: StaticArray<PartialNoise> = new StaticArray<PartialNoise>(MAX_HARMONICS);
  private readonly nulls: BeatNulls = new BeatNulls();
  private countsBeating: bool = false;

  constructor(private readonly partials: Partials) {
    for (let m = 0; m < MAX_HARMONICS; m++) this.noise[m] = new PartialNoise();
  }

  /** `countsBeating` is for a source whose partials hold their level, so that a wavering level means interference. */
  reset(countsBeating: bool): void {
    this.countsBeating = countsBeating;
    this.frames = 0;
    this.remaining = 0;
  }

  /** Opens a frame of the fewest whole periods that fill `leastSamples`. */
  open(leastSamples: f64): void {
    const frequency = this.partials.frequency;
    this.lastLength = this.length;
    this.remaining = this.length = <i32>nearest(ceil(leastSamples * frequency) / frequency);
    this.errorEnergy = 0;
    for (let m = 0; m < this.partials.count; m++) {
      this.sumRe[m] = this.sumIm[m] = 0;
      this.carrierSum[m] = 0;
    }
  }

  /** Adds a step that the NHE has compared and not yet corrected for. */
  add(length: i32, errorPower: f32): void {
    const partials = this.partials;
    const toMiddle = 0.5 * (length - 1) * (partials.frequency + 0.5 * partials.slope * length);
    for (let m = 0; m < partials.count; m++) {
      this.sumRe[m] += <f32>length * partials.re[m] + partials.correlation.re[m];
      this.sumIm[m] += <f32>length * partials.im[m] - partials.correlation.im[m];
      this.carrierSum[m] += (partials.phase[m] + partials.ratio[m] * toMiddle) * length;
    }
    this.errorEnergy += <f64>errorPower * length;
    this.remaining -= length;
  }

  /** The variance of a jump in partial m's phase between the last two frames, in cycles². */
  slipVariance(m: i32): f64 {
    return this.countsBeating ? this.nulls.slipVariance(m) : 0;
  }

  /** `noisePower` is that of the background at the partials, in one sample. */
  close(noisePower: f32): void {
    const length = <f64>this.length;
    this.interval = 0.5 * (length + this.lastLength);
    for (let m = 0; m < this.partials.count; m++) {
      const re = this.sumRe[m] / <f32>length;
      const im = this.sumIm[m] / <f32>length;
      let angle = <f64>Mathf.atan2(im, re) / TWO_PI;
      if (this.frames > 0) angle -= nearest(angle - this.angle[m]);
      this.angle[m] = this.frames > 0 ? 0.5 * (angle + this.angle[m]) : angle;
      this.phase[m] = this.carrierSum[m] / length + angle;

      const noise = this.noise[m];
      noise.update(
        <f32>this.frames,
        <f32>length,
        sqrt(re * re + im * im),
        <f32>(this.errorEnergy / length),
        this.countsBeating,
      );
      this.variance[m] = noise.variance / (TWO_PI * TWO_PI);
      if (this.countsBeating) this.nulls.add(m, <f32>this.frames, noise.size, (0.5 * noisePower) / <f32>length);
    }
    this.frames++;
  }
}
