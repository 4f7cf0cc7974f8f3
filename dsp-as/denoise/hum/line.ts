import { MainsClock } from './clock';
import { LineFit } from './line-fit';
import { LineNoise } from './line-noise';
import { FAINT_SHARE } from './pattern';
import { Phasor } from './phasor';
import { SILENT_POWER, norm } from './power';

/** A fitted amplitude, or a difference from it, is real if its power is this many times its variance. */
const SIGNIFICANT: f64 = 12;
/** A young fit is looked at every frame and knows its variance poorly, so it must be clearer. */
const PLAIN: f64 = 40;
/** A power this many times what was expected has another cause. */
const SURPRISING: f64 = 4;
/** In frames. Fits start short, so that lines are admitted as the clock settles, and double up to the longest. */
const SHORTEST_FIT: i32 = 8;
const LONGEST_FIT: i32 = 128;
/** An admitted line is checked this often. */
const CHECKING_FIT: i32 = 32;
/** The variance that an amplitude gains each cycle, as a share of its power: 1.4 % in a second. */
const WANDER: f64 = 4e-6;
/** It also gains this share of the noise floor, which makes the memory about two seconds. */
const FORGETTING: f64 = 1e-4;
/** No frame counts as changed by more than about 13 dB. */
const DEEPEST_CHANGE: f64 = 0.05;
/** A residual that moves by a sixth of its size each cycle, as G1 does against 50 Hz, is half discounted. */
const TURNING_WEIGHT: f64 = 36;

/**
 * One harmonic of the hum in one channel, turned back by the mains phase. A fit admits it, and a Kalman filter
 * then follows its amplitude c through the whitened error of Gouraud, Auger and Guglielmi's equation 4.
 */
export class Line {
  readonly fit: LineFit = new LineFit();
  private readonly noise: LineNoise = new LineNoise();
  /** The amplitude; 0 until the line is admitted. */
  re: f64 = 0;
  im: f64 = 0;
  admitted: bool = false;
  private variance: f64 = 0;
  /** The most power that hum can have here, from the quietest fit so far. What is louder came later. */
  private ceiling: f64 = 0;
  private fitLength: i32 = 0;
  private inputRe: f64 = 0;
  private inputIm: f64 = 0;

  constructor(private readonly harmonic: f64) {}

  get power(): f64 {
    return norm(this.re, this.im);
  }

  /** The power by which the line plainly and steadily differs from its amplitude, or 0. */
  get discrepancy(): f64 {
    return this.fit.isColoured ? 0 : this.differsBy(PLAIN);
  }

  /** ln(the frame's power after cancelling / before). If `steadyOnly`, a residual that is turning counts for little. */
  powerChange(steadyOnly: bool): f64 {
    const noise = this.noise;
    const least = DEEPEST_CHANGE * this.power + (steadyOnly ? TURNING_WEIGHT * noise.movement : 0) + SILENT_POWER;
    return Math.log((norm(noise.re, noise.im) + least) / (norm(this.inputRe, this.inputIm) + least));
  }

  forget(): void {
    this.dismiss();
    this.ceiling = Infinity;
    this.fitLength = SHORTEST_FIT;
  }

  copyFrom(other: Line): void {
    const from = offsetof<Line>('re');
    memory.copy(changetype<usize>(this) + from, changetype<usize>(other) + from, offsetof<Line>() - from);
    memory.copy(changetype<usize>(this.noise), changetype<usize>(other.noise), offsetof<LineNoise>());
    this.fit.restart();
  }

  /** Takes in a frame, turned by the phasor. */
  take(re: f64, im: f64, phasor: Phasor): void {
    this.inputRe = phasor.turnedRe(re, im);
    this.inputIm = phasor.turnedIm(re, im);
  }

  /** Tells the clock what the frame says of the phase and the level. */
  inform(clock: MainsClock, humPower: f64): void {
    const noise = this.noise;
    const power = this.power;
    this.variance += WANDER * power + FORGETTING * noise.floor;
    const explained = SURPRISING * (this.variance + power * clock.varianceAt(this.harmonic));
    noise.fitPole(explained);
    const errorRe = this.inputRe - this.re - noise.predictedRe;
    const errorIm = this.inputIm - this.im - noise.predictedIm;
    const noisePower = max(noise.whitenedPower, norm(errorRe, errorIm) - noise.gap * explained);
    // A faint line may be a chance fit to noise, which would only echo the clock's own error.
    if (power < FAINT_SHARE * humPower && power < SIGNIFICANT * noisePower) return;
    const weight = 2 / (noisePower + noise.gap * this.variance + noise.hiddenPower);
    const alongRe = weight * (errorRe * this.re + errorIm * this.im);
    const alongIm = weight * (errorIm * this.re - errorRe * this.im);
    clock.measure(this.harmonic, noise.poleRe, noise.poleIm, weight * power, alongRe, alongIm);
  }

  /** Learns from the frame, which the phasor turns by the clock's correction. */
  learn(clock: MainsClock, phasor: Phasor): void {
    this.take(this.inputRe, this.inputIm, phasor);
    this.fit.add(this.inputRe, this.inputIm);
    if (!this.admitted) return;
    this.re *= 1 + clock.levelChange;
    this.im *= 1 + clock.levelChange;

    const noise = this.noise;
    const errorRe = this.inputRe - this.re - noise.predictedRe;
    const errorIm = this.inputIm - this.im - noise.predictedIm;
    // The clock has just taken some of the noise for its own error. Its variance says how much.
    noise.addWhitened(norm(errorRe, errorIm) + noise.gap * this.power * clock.varianceAt(this.harmonic));
    const gain = this.variance / (noise.gap * this.variance + noise.whitenedPower);
    this.re += gain * (errorRe * (1 - noise.poleRe) - errorIm * noise.poleIm);
    this.im += gain * (errorIm * (1 - noise.poleRe) + errorRe * noise.poleIm);
    this.variance = gain * noise.whitenedPower;
    noise.addResidual(this.inputRe - this.re, this.inputIm - this.im);
  }

  /** Admits the line if the fit shows it above `leastPower`. A finished fit may also correct it, but only downwards. */
  review(leastPower: f64): void {
    const fit = this.fit;
    const power = norm(fit.re, fit.im);
    const isFinished = fit.pairs >= (this.admitted ? min(this.fitLength, CHECKING_FIT) : this.fitLength);
    const isTooStrong = isFinished && power < this.power && SURPRISING * this.differsBy(SURPRISING) > this.power;
    if (isTooStrong || this.power < this.variance) this.dismiss();
    if (!this.admitted) {
      this.ceiling = min(this.ceiling, SURPRISING * (power + SIGNIFICANT * fit.variance));
      const isYoung = !isFinished && fit.pairs <= 2 * SHORTEST_FIT;
      const isClear = power > (isYoung ? PLAIN : SIGNIFICANT) * fit.variance;
      if (isClear && power > leastPower && power < this.ceiling) this.admit();
    }
    if (!isFinished) return;
    fit.restart();
    this.fitLength = min(2 * this.fitLength, LONGEST_FIT);
  }

  private differsBy(significance: f64): f64 {
    const power = norm(this.fit.re - this.re, this.fit.im - this.im);
    return power > significance * (this.fit.variance + this.variance) ? power : 0;
  }

  private dismiss(): void {
    this.admitted = false;
    this.re = this.im = this.variance = 0;
  }

  private admit(): void {
    const fit = this.fit;
    this.admitted = true;
    this.re = fit.re;
    this.im = fit.im;
    this.variance = fit.variance;
    this.noise.start(0.5 * fit.pairs * fit.variance);
  }
}
