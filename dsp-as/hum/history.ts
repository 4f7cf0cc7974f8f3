import { Floats, floats } from '../math/vector';
import { Phasor, POWER_EPSILON, peakHold, norm } from './phasor';

/** Hum that starts in mid-stream must hold for this many cycles, which a played note does not. */
export const MAX_FRAMES: i32 = 40;
/** Hum at the start of a stream is detected after this many, if its SNR is high enough. */
export const MIN_FRAMES: i32 = 6;
/** The minimum ratio of a line's mean power to its variance, over `MAX_FRAMES` and over `MIN_FRAMES`. */
const LONG_STEADINESS: f64 = 5;
const SHORT_STEADINESS: f64 = 100;
/** The minimum coherence from one frame to the next for a phase advance to be measured. */
const MIN_COHERENCE: f64 = 0.7;
/** Caps a frame's weight at that of 25 dB SNR. */
const MIN_NOISE_RATIO: f64 = 0.003;
/** The unweighted mean must agree with the weighted one, within this fraction of its power. */
const MAX_MEAN_MISMATCH: f64 = 0.2;
/** The relative rounding error of a variance in single precision. */
const ROUNDING: f64 = 1e-7;

/** The latest frames of one harmonic, weighted by inverse noise power, so that hum is found in the gaps of speech. */
export class LineHistory {
  frames: i32 = 0;
  /** After `fit`: the power of the mean, or 0 if the line is not steady. */
  power: f64 = 0;
  /**
   * The fitted slope per frame, relative to the mean: its real part is growth, and its imaginary part rotation in
   * radians.
   */
  growth: f64 = 0;
  rotation: f64 = 0;
  /** The inverse variance of each. */
  precision: f64 = 0;

  private readonly re: Floats = floats(MAX_FRAMES);
  private readonly im: Floats = floats(MAX_FRAMES);
  private readonly weights: Floats = floats(MAX_FRAMES);
  private readonly phasor: Phasor = new Phasor();
  private newest: i32 = 0;
  private noise: f64 = 0;

  add(re: f32, im: f32): void {
    const before = this.newest;
    const at = (this.newest = (before + 1) % MAX_FRAMES);
    const hasPast = this.frames > 1;
    this.noise = peakHold(hasPast ? this.noise : 0, norm(re - this.re[before], im - this.im[before]));
    const weight = <f32>(1 / (this.noise + MIN_NOISE_RATIO * norm(re, im)));
    this.re[at] = re;
    this.im[at] = im;
    this.weights[at] = weight;
    // A frame takes the lower weight of the differences before and after it. The first frame has only the latter.
    this.weights[before] = hasPast ? min(this.weights[before], weight) : weight;
    this.frames = min(this.frames + 1, MAX_FRAMES);
  }

  /** The phase advance per frame, in radians, or NaN if it is incoherent or too fast. */
  phaseAdvance(): f64 {
    let advanceRe: f64 = 0;
    let advanceIm: f64 = 0;
    let power: f64 = 0;
    for (let age = 1; age < this.frames; age++) {
      const before = this.indexOf(age);
      const after = this.indexOf(age - 1);
      const weight = <f64>min(this.weights[before], this.weights[after]);
      const re = <f64>this.re[after];
      const im = <f64>this.im[after];
      advanceRe += weight * (re * this.re[before] + im * this.im[before]);
      advanceIm += weight * (im * this.re[before] - re * this.im[before]);
      power += 0.5 * weight * (norm(re, im) + norm(this.re[before], this.im[before]));
    }
    return advanceRe > 0 && Math.sqrt(norm(advanceRe, advanceIm)) > MIN_COHERENCE * power
      ? Math.atan2(advanceIm, advanceRe)
      : NaN;
  }

  /** Removes a phase advance of `angle` per frame, and fits a straight line by weighted least squares. */
  fit(angle: f64): void {
    const frames = this.frames;
    const phasor = this.phasor;
    let weights: f64 = 0;
    let squaredWeights: f64 = 0;
    let ages: f64 = 0;
    let squaredAges: f64 = 0;
    let power: f64 = 0;
    let meanRe: f64 = 0;
    let meanIm: f64 = 0;
    let agedRe: f64 = 0;
    let agedIm: f64 = 0;
    let sumRe: f64 = 0;
    let sumIm: f64 = 0;
    phasor.start(angle);
    for (let age = 0; age < frames; age++, phasor.next()) {
      const at = this.indexOf(age);
      const weight = <f64>this.weights[at];
      const re = phasor.rotatedRe(this.re[at], this.im[at]);
      const im = phasor.rotatedIm(this.re[at], this.im[at]);
      weights += weight;
      squaredWeights += weight * weight;
      ages += weight * age;
      squaredAges += weight * age * age;
      power += weight * norm(re, im);
      meanRe += weight * re;
      meanIm += weight * im;
      agedRe += weight * age * re;
      agedIm += weight * age * im;
      sumRe += re;
      sumIm += im;
    }
    meanRe /= weights;
    meanIm /= weights;
    const steady = norm(meanRe, meanIm) + POWER_EPSILON;
    const variance = max(power / weights - steady, 0) + ROUNDING * steady;
    const spread = squaredAges / weights - (ages * ages) / (weights * weights) + ROUNDING;
    const slopeRe = (ages * meanRe - agedRe) / (weights * spread);
    const slopeIm = (ages * meanIm - agedIm) / (weights * spread);
    const effectiveFrames = (weights * weights) / squaredWeights;
    const shortness = MIN_FRAMES / effectiveFrames;
    const isSteady =
      shortness < 2 && steady > variance * max(LONG_STEADINESS, SHORT_STEADINESS * shortness * shortness);
    // A short steady run with high weights must not pass for the whole history.
    const meansAgree = norm(sumRe / frames - meanRe, sumIm / frames - meanIm) < MAX_MEAN_MISMATCH * steady;
    this.power = isSteady && meansAgree ? steady : 0;
    this.growth = (slopeRe * meanRe + slopeIm * meanIm) / steady;
    this.rotation = (slopeIm * meanRe - slopeRe * meanIm) / steady;
    this.precision = (2 * effectiveFrames * spread * steady) / variance;
  }

  private indexOf(age: i32): i32 {
    const index = this.newest - age;
    return index < 0 ? index + MAX_FRAMES : index;
  }
}
