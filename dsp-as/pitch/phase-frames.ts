import { TWO_PI } from '../math/scalar';
import { Floats, floats } from '../math/vector';
import { Partials } from './partials';
import { MAX_HARMONICS } from './pitch';

/** Frames over which a partial's noise is averaged. */
const NOISE_FRAMES: f64 = 48;
/** The first guess of the noise, from the broadband error, counts as this many frames. */
const GUESS_FRAMES: f64 = 3;
/** For Gaussian d, the variance is this times the geometric mean of d². */
const GEOMETRIC_TO_MEAN: f64 = 3.56;
/** No phase is trusted to better than this variance, in cycles²: about what f32 carriers can give. */
const LEAST_VARIANCE: f64 = 1e-12;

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
  private readonly size: Floats = floats(MAX_HARMONICS);
  private readonly sizeChange: Floats = floats(MAX_HARMONICS);
  private readonly logNoise: StaticArray<f64> = new StaticArray<f64>(MAX_HARMONICS);

  constructor(private readonly partials: Partials) {}

  reset(): void {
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

  /** Adds a step that the estimator has compared and not yet absorbed. */
  add(length: i32, errorPower: f32): void {
    const partials = this.partials;
    const toMiddle = 0.5 * (length - 1) * (partials.frequency + 0.5 * partials.slope * length);
    for (let m = 0; m < partials.count; m++) {
      this.sumRe[m] += <f32>length * partials.re[m] + partials.missRe[m];
      this.sumIm[m] += <f32>length * partials.im[m] + partials.missIm[m];
      this.carrierSum[m] += (partials.phase[m] + partials.ratio[m] * toMiddle) * length;
    }
    this.errorEnergy += <f64>errorPower * length;
    this.remaining -= length;
  }

  close(): void {
    const length = <f64>this.length;
    this.interval = 0.5 * (length + this.lastLength);
    for (let m = 0; m < this.partials.count; m++) {
      const re = this.sumRe[m] / <f32>length;
      const im = this.sumIm[m] / <f32>length;
      let angle = <f64>Mathf.atan2(im, re) / TWO_PI;
      if (this.frames > 0) angle -= nearest(angle - this.angle[m]);
      this.angle[m] = this.frames > 0 ? 0.5 * (angle + this.angle[m]) : angle;
      this.phase[m] = this.carrierSum[m] / length + angle;

      const size = Mathf.sqrt(re * re + im * im);
      const power = <f64>size * (this.frames > 0 ? min(size, 0.5 * (size + this.size[m])) : size);
      const noise = this.followNoise(m, size) / length;
      this.variance[m] = LEAST_VARIANCE + noise / (TWO_PI * TWO_PI * power + f64.MIN_NORMAL_VALUE);
    }
    this.frames++;
  }

  /**
   * The noise near partial m in one sample, along one axis. Noise shakes the size as much as the phase,
   * while vibrato and decay leave the size smooth, so its second difference measures the noise alone.
   */
  private followNoise(m: i32, size: f32): f64 {
    const length = <f64>this.length;
    const change = size - this.size[m];
    if (this.frames < 2) {
      this.logNoise[m] = Math.log((0.5 * this.errorEnergy) / length + f64.MIN_NORMAL_VALUE);
    } else {
      const bend = <f64>(change - this.sizeChange[m]);
      const seen = Math.log((GEOMETRIC_TO_MEAN * bend * bend * length) / 6 + LEAST_VARIANCE * size * size + 1e-60);
      this.logNoise[m] += (seen - this.logNoise[m]) / min(NOISE_FRAMES, this.frames - 1 + GUESS_FRAMES);
    }
    this.size[m] = size;
    this.sizeChange[m] = change;
    return Math.exp(this.logNoise[m]);
  }
}
