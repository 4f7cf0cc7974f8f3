import { TWO_PI, wrapPhase } from '../math/scalar';
import { POWER_EPSILON, norm } from './phasor';

/** Initial standard deviations of the frequency and of its drift rate. */
const START_HZ: f64 = 0.03;
const START_HZ_PER_SECOND: f64 = 0.05;
/** Process noise, as standard deviations after one second: of the phase, the frequency and the drift rate. */
const PHASE_NOISE_RADIANS: f64 = 0.002;
const FREQUENCY_NOISE_HZ: f64 = 0.005;
const DRIFT_NOISE_HZ_PER_SECOND: f64 = 0.007;
/** Extra process noise after a fast drift, which may reverse within about a second. */
const REVERSALS_PER_SECOND: f64 = 2;
/** The decay per cycle of the peak drift: a half-life of three seconds. */
const PEAK_DRIFT_DECAY: f64 = 0.995;
/** A drift is significant if its square is this many times its variance. */
const SIGNIFICANT_DRIFT: f64 = 3;
/** The smoothing coefficient of the mean drift, per cycle. */
const DRIFT_SMOOTHING: f64 = 0.1;

function square(value: f64): f64 {
  return value * value;
}

/**
 * Tracks the mains phase, frequency and drift rate, which all harmonics share. This is the [Φ, θ] part of the extended
 * Kalman filter of Gouraud, Auger and Guglielmi (equations 15 to 26), updated once a cycle. Its covariance with the
 * amplitudes is dropped, so the cost is linear in their number.
 */
export class MainsClock {
  /** Radians by which the mains leads the folder's oscillator, at the middle of the frame. */
  phase: f64 = 0;
  /** What the last `correct` added to the phase. */
  phaseChange: f64 = 0;
  /** The covariance of (phase, omega, drift), by rows. */
  private readonly p: StaticArray<f64> = new StaticArray<f64>(9);
  private readonly gain: StaticArray<f64> = new StaticArray<f64>(3);
  /** In radians a second, and a second squared. */
  private omega: f64 = 0;
  private drift: f64 = 0;
  private omegaChange: f64 = 0;
  /** The peak-held square of the significant drift. */
  private peakDrift: f64 = 0;
  private driftTrend: f64 = 0;
  private seconds: f64 = 0;

  /** The frame's normal equations, for the phase now (0) and its advance since the last frame (1). */
  private information00: f64 = 0;
  private information01: f64 = 0;
  private information11: f64 = 0;
  private score0: f64 = 0;
  private score1: f64 = 0;

  get frequency(): f64 {
    return this.omega / TWO_PI;
  }

  /** The phase variance at harmonic k. */
  varianceAt(k: f64): f64 {
    return k * k * this.p[0];
  }

  start(hz: f64): void {
    this.phase = this.drift = this.driftTrend = this.peakDrift = 0;
    this.omega = TWO_PI * hz;
    for (let i = 0; i < 9; i++) this.p[i] = 0;
    this.p[4] = square(TWO_PI * START_HZ);
    this.p[8] = square(TWO_PI * START_HZ_PER_SECOND);
  }

  /** The phase after the oscillator has made a whole number of cycles in `seconds`. */
  phaseAfter(seconds: f64): f64 {
    return wrapPhase(this.phase + seconds * (this.omega + 0.5 * seconds * this.drift));
  }

  /** Moves on by one cycle of the oscillator. */
  predict(seconds: f64): void {
    const p = this.p;
    this.phase = this.phaseAfter(seconds);
    this.omega += seconds * this.drift;
    this.seconds = seconds;
    for (let i = 0; i < 3; i++) this.integrate(i, 3);
    for (let i = 0; i < 9; i += 3) this.integrate(i, 1);
    this.driftTrend += DRIFT_SMOOTHING * (this.drift - this.driftTrend);
    this.peakDrift = max(
      PEAK_DRIFT_DECAY * this.peakDrift + POWER_EPSILON,
      square(this.driftTrend) - SIGNIFICANT_DRIFT * p[8],
    );
    p[0] += seconds * square(PHASE_NOISE_RADIANS);
    p[4] += seconds * square(TWO_PI * FREQUENCY_NOISE_HZ);
    p[8] += seconds * (square(TWO_PI * DRIFT_NOISE_HZ_PER_SECOND) + REVERSALS_PER_SECOND * this.peakDrift);
    this.information00 = this.information01 = this.information11 = this.score0 = this.score1 = 0;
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
    this.score0 += k * ((1 - poleRe) * alongIm + poleIm * alongRe);
    this.score1 += k * (poleRe * alongIm - poleIm * alongRe);
  }

  /** Solves the frame's normal equations. */
  correct(): void {
    this.phaseChange = this.omegaChange = 0;
    if (this.information00 <= 0) return;
    // Eliminating the phase turns the two equations into two independent measurements.
    const coupling = this.information01 / this.information00;
    const rest = max(0, this.information11 - coupling * this.information01);
    this.observe(1, coupling * this.seconds, this.information00, this.score0);
    this.observe(0, this.seconds, rest, this.score1 - coupling * this.score0);
    this.phase += this.phaseChange;
    this.omega += this.omegaChange;
  }

  /** Applies the transition to one row or column of the covariance. */
  private integrate(at: i32, stride: i32): void {
    const p = this.p;
    const gained = this.seconds * p[at + 2 * stride];
    p[at] += this.seconds * (p[at + stride] + 0.5 * gained);
    p[at + stride] += gained;
  }

  private observe(phaseWeight: f64, omegaWeight: f64, information: f64, score: f64): void {
    const p = this.p;
    const gain = this.gain;
    for (let i = 0; i < 3; i++) gain[i] = phaseWeight * p[i] + omegaWeight * p[3 + i];
    const scale = 1 / (1 + information * (phaseWeight * gain[0] + omegaWeight * gain[1]));
    const error = scale * (score - information * (phaseWeight * this.phaseChange + omegaWeight * this.omegaChange));
    this.phaseChange += error * gain[0];
    this.omegaChange += error * gain[1];
    this.drift += error * gain[2];
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j <= i; j++) p[3 * j + i] = p[3 * i + j] -= scale * information * gain[i] * gain[j];
    }
  }
}
