import { TWO_PI, wrapPhase } from '../math/scalar';
import { POWER_EPSILON, norm } from './phasor';

/** How far the search's frequency, and a rate of drift of zero, may be out. */
const START_HZ: f64 = 0.03;
const START_HZ_PER_SECOND: f64 = 0.05;
/** Random walks in one second: of the phase, the frequency and its rate of drift. */
const WANDER_RADIANS: f64 = 0.002;
const WANDER_HZ: f64 = 0.005;
const WANDER_HZ_PER_SECOND: f64 = 0.007;
/** A frequency that has been drifting fast may turn round within about a second. */
const TURNS_PER_SECOND: f64 = 2;
/** What is left each cycle of the memory of a fast drift: half after three seconds. */
const DRIFT_MEMORY: f64 = 0.995;
/** A drift is real if its square is this many times its variance. */
const REAL_DRIFT: f64 = 3;
/** The share of the mean drift that is renewed each cycle. */
const DRIFT_RATE: f64 = 0.1;

function square(value: f64): f64 {
  return value * value;
}

/**
 * What all harmonics share: the mains phase, frequency and rate of drift. This is the
 * [Φ, θ] part of the extended Kalman filter of Gouraud, Auger and Guglielmi (equations 15 to 26), once a
 * cycle. Its covariance with the amplitudes is left out, so the cost grows in line with their number.
 */
export class MainsClock {
  /** Radians by which the mains leads the folder's oscillator, at the middle of the frame. */
  phase: f64 = 0;
  /** What the last `correct` added to the phase. */
  phaseChange: f64 = 0;
  /** The covariance of (phase, speed, drift), by rows. */
  private readonly p: StaticArray<f64> = new StaticArray<f64>(9);
  private readonly gain: StaticArray<f64> = new StaticArray<f64>(3);
  /** In radians a second, and a second squared. */
  private speed: f64 = 0;
  private drift: f64 = 0;
  private speedChange: f64 = 0;
  /** The square of the fastest recent drift that was more than chance. */
  private peakDrift: f64 = 0;
  private driftTrend: f64 = 0;
  private seconds: f64 = 0;

  /** The frame's normal equations, for the phase now (0) and its advance since the last frame (1). */
  private information00: f64 = 0;
  private information01: f64 = 0;
  private information11: f64 = 0;
  private evidence0: f64 = 0;
  private evidence1: f64 = 0;

  get frequency(): f64 {
    return this.speed / TWO_PI;
  }

  /** The variance that the clock adds to harmonic k, as a share of its power. */
  varianceAt(k: f64): f64 {
    return k * k * this.p[0];
  }

  start(hz: f64): void {
    this.phase = this.drift = this.driftTrend = this.peakDrift = 0;
    this.speed = TWO_PI * hz;
    for (let i = 0; i < 9; i++) this.p[i] = 0;
    this.p[4] = square(TWO_PI * START_HZ);
    this.p[8] = square(TWO_PI * START_HZ_PER_SECOND);
  }

  /** The phase after the oscillator has made a whole number of cycles in `seconds`. */
  phaseAfter(seconds: f64): f64 {
    return wrapPhase(this.phase + seconds * (this.speed + 0.5 * seconds * this.drift));
  }

  /** Moves on by one cycle of the oscillator. */
  predict(seconds: f64): void {
    const p = this.p;
    this.phase = this.phaseAfter(seconds);
    this.speed += seconds * this.drift;
    this.seconds = seconds;
    for (let i = 0; i < 3; i++) this.integrate(i, 3);
    for (let i = 0; i < 9; i += 3) this.integrate(i, 1);
    this.driftTrend += DRIFT_RATE * (this.drift - this.driftTrend);
    this.peakDrift = max(DRIFT_MEMORY * this.peakDrift + POWER_EPSILON, square(this.driftTrend) - REAL_DRIFT * p[8]);
    p[0] += seconds * square(WANDER_RADIANS);
    p[4] += seconds * square(TWO_PI * WANDER_HZ);
    p[8] += seconds * (square(TWO_PI * WANDER_HZ_PER_SECOND) + TURNS_PER_SECOND * this.peakDrift);
    this.information00 = this.information01 = this.information11 = this.evidence0 = this.evidence1 = 0;
  }

  /**
   * Adds harmonic k, of amplitude c in noise with pole a, to the frame's normal equations. Its whitened error is
   * e = (1 − a)·c·jk·phase + a·c·jk·advance + u. Over u's variance, `information` is |c|² and `along` e·c*.
   */
  measure(k: f64, poleRe: f64, poleIm: f64, information: f64, alongRe: f64, alongIm: f64): void {
    const gap = norm(1 - poleRe, poleIm);
    this.information00 += information * k * k * gap;
    this.information01 += information * k * k * (poleRe - norm(poleRe, poleIm));
    this.information11 += information * k * k * norm(poleRe, poleIm);
    this.evidence0 += k * ((1 - poleRe) * alongIm + poleIm * alongRe);
    this.evidence1 += k * (poleRe * alongIm - poleIm * alongRe);
  }

  /** Solves the frame's normal equations. */
  correct(): void {
    this.phaseChange = this.speedChange = 0;
    if (this.information00 <= 0) return;
    // Eliminating the phase turns the two equations into two independent measurements.
    const coupling = this.information01 / this.information00;
    const rest = max(0, this.information11 - coupling * this.information01);
    this.observe(1, coupling * this.seconds, this.information00, this.evidence0);
    this.observe(0, this.seconds, rest, this.evidence1 - coupling * this.evidence0);
    this.phase += this.phaseChange;
    this.speed += this.speedChange;
  }

  /** Applies the transition to one row or column of the covariance. */
  private integrate(at: i32, stride: i32): void {
    const p = this.p;
    const gained = this.seconds * p[at + 2 * stride];
    p[at] += this.seconds * (p[at + stride] + 0.5 * gained);
    p[at + stride] += gained;
  }

  private observe(ofPhase: f64, ofSpeed: f64, information: f64, evidence: f64): void {
    const p = this.p;
    const gain = this.gain;
    for (let i = 0; i < 3; i++) gain[i] = ofPhase * p[i] + ofSpeed * p[3 + i];
    const scale = 1 / (1 + information * (ofPhase * gain[0] + ofSpeed * gain[1]));
    const error = scale * (evidence - information * (ofPhase * this.phaseChange + ofSpeed * this.speedChange));
    this.phaseChange += error * gain[0];
    this.speedChange += error * gain[1];
    this.drift += error * gain[2];
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j <= i; j++) p[3 * j + i] = p[3 * i + j] -= scale * information * gain[i] * gain[j];
    }
  }
}
