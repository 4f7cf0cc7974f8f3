import { MainsClock } from './clock';
import { LineFit } from './line-fit';
import { FAINT_SHARE, SILENT_POWER, hold, norm } from './pattern';

/** A fitted amplitude, or a difference from it, is real if its power is this many times its variance. */
const SIGNIFICANT: f64 = 12;
/** A fit that is still running is looked at every frame, so it must be clearer. */
const PLAIN: f64 = 40;
/** Fits start short, so that lines are admitted as the clock settles, and double up to the longest. */
const SHORTEST_FIT: i32 = 8;
const LONGEST_FIT: i32 = 128;
/** An admitted line is checked this often. */
const CHECKING_FIT: i32 = 32;
/** An innovation with more than this many times its expected power is other sound. */
const SURPRISING: f64 = 4;
/** The variance that an amplitude gains each cycle, as a share of its power (1.4 % in a second)… */
const WANDER: f64 = 4e-6;
/** …and as a share of the noise floor, which makes the memory about two seconds. */
const FORGETTING: f64 = 1e-4;
/** The floor's rise each cycle: 2 dB a second. */
const FLOOR_RISE: f64 = 1.01;
/** The share of the noise pole's sums that is renewed each cycle. */
const POLE_RATE: f64 = 0.25;
/** No frame counts as changed by more than about 13 dB. */
const DEEPEST_CHANGE: f64 = 0.05;
/** A residual that moves by a sixth of its size each cycle, as G1 does against 50 Hz, is half discounted. */
const TURNING_WEIGHT: f64 = 36;

/**
 * One harmonic of the hum in one channel, in the frame of the mains phase. A fit admits it; a Kalman filter
 * then follows it. Whatever else sounds near it is AR(1) noise, whitened out as in equation 4 of Gouraud,
 * Auger and Guglielmi. A note right on the harmonic gives a pole at 1, which stops the learning.
 */
export class Line {
  readonly fit: LineFit = new LineFit();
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
  private residualRe: f64 = 0;
  private residualIm: f64 = 0;
  private residualPower: f64 = 0;
  private movement: f64 = 0;
  private lagRe: f64 = 0;
  private lagIm: f64 = 0;
  private poleRe: f64 = 0;
  private poleIm: f64 = 0;
  /** The power of the whitened noise, and the least that it has lately been. */
  private noise: f64 = 0;
  private floor: f64 = 0;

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
    const least = DEEPEST_CHANGE * this.power + (steadyOnly ? TURNING_WEIGHT * this.movement : 0) + SILENT_POWER;
    return Math.log((norm(this.residualRe, this.residualIm) + least) / (norm(this.inputRe, this.inputIm) + least));
  }

  forget(): void {
    this.dismiss();
    this.ceiling = Infinity;
    this.fitLength = SHORTEST_FIT;
  }

  copyFrom(other: Line): void {
    const from = offsetof<Line>('re');
    memory.copy(changetype<usize>(this) + from, changetype<usize>(other) + from, offsetof<Line>() - from);
    this.fit.restart();
  }

  take(re: f64, im: f64): void {
    this.inputRe = re;
    this.inputIm = im;
  }

  /** Tells the clock what the frame says of the phase and the level. */
  inform(clock: MainsClock, humPower: f64): void {
    const k = this.harmonic;
    const power = this.power;
    this.variance += WANDER * power + FORGETTING * this.floor;
    const expected = this.uncertainty(clock);

    // What our own uncertainty explains is no evidence of colour, and weak evidence is shrunk.
    const scale = 1 / (this.residualPower + SURPRISING * expected);
    const strength = scale * scale * norm(this.lagRe, this.lagIm);
    const shrink = scale * min(1, 2 * strength);
    const poleRe = (this.poleRe = shrink * this.lagRe);
    const poleIm = (this.poleIm = shrink * this.lagIm);
    const gap = norm(1 - poleRe, poleIm);
    const errorRe = this.whitenedRe();
    const errorIm = this.whitenedIm();
    const noise = max(this.noise, norm(errorRe, errorIm) - SURPRISING * gap * expected);
    // A faint line may be a chance fit to noise, which would only echo the clock's own error.
    if (power < FAINT_SHARE * humPower && power < SIGNIFICANT * noise) return;
    const weight = 2 / (noise + gap * this.variance);

    // The error is (1 − a)·c·(level + jk·phase) + a·c·jk·advance + noise.
    const alongRe = weight * (errorRe * this.re + errorIm * this.im);
    const alongIm = weight * (errorIm * this.re - errorRe * this.im);
    const information = weight * power;
    clock.information00 += information * k * k * gap;
    clock.information01 += information * k * k * (poleRe - norm(poleRe, poleIm));
    clock.information11 += information * k * k * norm(poleRe, poleIm);
    clock.evidence0 += k * ((1 - poleRe) * alongIm + poleIm * alongRe);
    clock.evidence1 += k * (poleRe * alongIm - poleIm * alongRe);
    clock.levelInformation += information * gap;
    clock.levelEvidence += (1 - poleRe) * alongRe - poleIm * alongIm;
  }

  /** Learns from the frame, once the clock's correction has turned it by (cos, sin). */
  learn(cos: f64, sin: f64, clock: MainsClock): void {
    const re = cos * this.inputRe - sin * this.inputIm;
    this.inputIm = cos * this.inputIm + sin * this.inputRe;
    this.inputRe = re;
    this.fit.add(re, this.inputIm);
    if (!this.admitted) return;
    this.re *= 1 + clock.levelChange;
    this.im *= 1 + clock.levelChange;

    const gapRe = 1 - this.poleRe;
    const gapIm = -this.poleIm;
    const gap = norm(gapRe, gapIm);
    const errorRe = this.whitenedRe();
    const errorIm = this.whitenedIm();
    this.noise = hold(this.noise, norm(errorRe, errorIm) + gap * this.power * this.sharedVariance(clock));
    this.floor = min(this.noise, FLOOR_RISE * this.floor);
    const gain = this.variance / (gap * this.variance + this.noise);
    this.re += gain * (errorRe * gapRe + errorIm * gapIm);
    this.im += gain * (errorIm * gapRe - errorRe * gapIm);
    this.variance = gain * this.noise;

    const nowRe = this.inputRe - this.re;
    const nowIm = this.inputIm - this.im;
    const power = 0.5 * (norm(nowRe, nowIm) + norm(this.residualRe, this.residualIm)) + SILENT_POWER;
    this.residualPower += POLE_RATE * (power - this.residualPower);
    this.lagRe += POLE_RATE * (nowRe * this.residualRe + nowIm * this.residualIm - this.lagRe);
    this.lagIm += POLE_RATE * (nowIm * this.residualRe - nowRe * this.residualIm - this.lagIm);
    this.movement = norm(nowRe - this.residualRe, nowIm - this.residualIm);
    this.residualRe = nowRe;
    this.residualIm = nowIm;
  }

  /** Admits the line if the fit shows it. A finished fit may also correct it, but only downwards. */
  review(isUnderNote: bool): void {
    const fit = this.fit;
    const power = norm(fit.re, fit.im);
    const isFinished = fit.pairs >= (this.admitted ? min(this.fitLength, CHECKING_FIT) : this.fitLength);
    const isTooStrong = isFinished && power < this.power && this.differsBy(SURPRISING) > 0.25 * this.power;
    if (this.admitted && (isTooStrong || this.power < this.variance)) this.dismiss();
    if (!this.admitted) {
      this.ceiling = min(this.ceiling, SURPRISING * (power + SIGNIFICANT * fit.variance));
      const isClear = power > (isFinished || fit.pairs > 2 * SHORTEST_FIT ? SIGNIFICANT : PLAIN) * fit.variance;
      if (isClear && power < this.ceiling && !isUnderNote) this.admit();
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
    this.residualRe = this.residualIm = this.residualPower = this.lagRe = this.lagIm = 0;
    this.noise = this.floor = 0.5 * fit.pairs * fit.variance;
  }

  private sharedVariance(clock: MainsClock): f64 {
    return this.harmonic * this.harmonic * clock.phaseVariance + clock.levelVariance;
  }

  private uncertainty(clock: MainsClock): f64 {
    return this.variance + this.power * this.sharedVariance(clock);
  }

  private whitenedRe(): f64 {
    return this.inputRe - this.re - (this.poleRe * this.residualRe - this.poleIm * this.residualIm);
  }

  private whitenedIm(): f64 {
    return this.inputIm - this.im - (this.poleRe * this.residualIm + this.poleIm * this.residualRe);
  }
}
