import { Floats, floats } from '../math/vector';
import { Phasor, POWER_EPSILON, peakHold, norm } from './phasor';

/** Hum that starts in mid-stream must hold for this many cycles, which a played note does not. */
export const MOST_FRAMES: i32 = 40;
/** Hum that was there from the start is believed after this many, if it is clear enough. */
export const FEWEST_FRAMES: i32 = 6;
/** The least ratio of a steady line's power to what varies about it, over the most frames and over the fewest. */
const LONG_STEADINESS: f64 = 5;
const SHORT_STEADINESS: f64 = 100;
/** A line turns evenly if it is this alike from one frame to the next. */
const LEAST_COHERENCE: f64 = 0.7;
/** No frame weighs more than one that is steady to 25 dB. */
const CLEAREST: f64 = 0.003;
/** A line has lasted if the plain mean is within this share of its power from the weighted one. */
const LASTING_SHARE: f64 = 0.2;
/** What single precision leaves of a variance that is really 0, as a share. */
const ROUNDING: f64 = 1e-7;

/** The latest frames of one harmonic. Each is weighted by how quiet it is, so hum shows through the gaps in speech. */
export class LineHistory {
  frames: i32 = 0;
  /** After `fit`: the power of the mean, or 0 if the line is not steady. */
  power: f64 = 0;
  /** The slope over the mean, a frame. Its real part is growth, and its imaginary part rotation in radians. */
  growth: f64 = 0;
  rotation: f64 = 0;
  /** The inverse variance of each. */
  precision: f64 = 0;

  private readonly re: Floats = floats(MOST_FRAMES);
  private readonly im: Floats = floats(MOST_FRAMES);
  private readonly weights: Floats = floats(MOST_FRAMES);
  private readonly phasor: Phasor = new Phasor();
  private newest: i32 = 0;
  private noise: f64 = 0;

  add(re: f32, im: f32): void {
    const before = this.newest;
    const at = (this.newest = (before + 1) % MOST_FRAMES);
    const hasPast = this.frames > 1;
    this.noise = peakHold(hasPast ? this.noise : 0, norm(re - this.re[before], im - this.im[before]));
    const weight = <f32>(1 / (this.noise + CLEAREST * norm(re, im)));
    this.re[at] = re;
    this.im[at] = im;
    this.weights[at] = weight;
    // A frame is only as good as the change after it, too. The first has no other.
    this.weights[before] = hasPast ? min(this.weights[before], weight) : weight;
    this.frames = min(this.frames + 1, MOST_FRAMES);
  }

  /** How far the line turns each frame, in radians, or NaN if it does not turn evenly and slowly. */
  turn(): f64 {
    let turnRe: f64 = 0;
    let turnIm: f64 = 0;
    let power: f64 = 0;
    for (let age = 1; age < this.frames; age++) {
      const before = this.indexOf(age);
      const after = this.indexOf(age - 1);
      const weight = <f64>min(this.weights[before], this.weights[after]);
      const re = <f64>this.re[after];
      const im = <f64>this.im[after];
      turnRe += weight * (re * this.re[before] + im * this.im[before]);
      turnIm += weight * (im * this.re[before] - re * this.im[before]);
      power += 0.5 * weight * (norm(re, im) + norm(this.re[before], this.im[before]));
    }
    return turnRe > 0 && Math.sqrt(norm(turnRe, turnIm)) > LEAST_COHERENCE * power ? Math.atan2(turnIm, turnRe) : NaN;
  }

  /** Takes out a turn of `angle` a frame, and fits a weighted straight line through what is left. */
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
    let plainRe: f64 = 0;
    let plainIm: f64 = 0;
    phasor.start(angle);
    for (let age = 0; age < frames; age++, phasor.next()) {
      const at = this.indexOf(age);
      const weight = <f64>this.weights[at];
      const re = phasor.turnedRe(this.re[at], this.im[at]);
      const im = phasor.turnedIm(this.re[at], this.im[at]);
      weights += weight;
      squaredWeights += weight * weight;
      ages += weight * age;
      squaredAges += weight * age * age;
      power += weight * norm(re, im);
      meanRe += weight * re;
      meanIm += weight * im;
      agedRe += weight * age * re;
      agedIm += weight * age * im;
      plainRe += re;
      plainIm += im;
    }
    meanRe /= weights;
    meanIm /= weights;
    const steady = norm(meanRe, meanIm) + POWER_EPSILON;
    const varying = max(power / weights - steady, 0) + ROUNDING * steady;
    const spread = squaredAges / weights - (ages * ages) / (weights * weights) + ROUNDING;
    const slopeRe = (ages * meanRe - agedRe) / (weights * spread);
    const slopeIm = (ages * meanIm - agedIm) / (weights * spread);
    const heard = (weights * weights) / squaredWeights;
    const shortness = FEWEST_FRAMES / heard;
    const isSteady = shortness < 2 && steady > varying * max(LONG_STEADINESS, SHORT_STEADINESS * shortness * shortness);
    // The weights must not let a short steady stretch speak for the whole time.
    const hasLasted = norm(plainRe / frames - meanRe, plainIm / frames - meanIm) < LASTING_SHARE * steady;
    this.power = isSteady && hasLasted ? steady : 0;
    this.growth = (slopeRe * meanRe + slopeIm * meanIm) / steady;
    this.rotation = (slopeIm * meanRe - slopeRe * meanIm) / steady;
    this.precision = (2 * heard * spread * steady) / varying;
  }

  private indexOf(age: i32): i32 {
    const index = this.newest - age;
    return index < 0 ? index + MOST_FRAMES : index;
  }
}
