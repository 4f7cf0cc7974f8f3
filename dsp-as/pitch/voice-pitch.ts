import { Hilbert } from '../filters/hilbert';
import { NEGLIGIBLE, TWO_PI, clamp, flushDenormal } from '../math/scalar';
import { MAX_STEP } from './carriers';
import { AnalyticBuffer } from '../filters/analytic-buffer';
import { Nhe } from './nhe';
import { Partials } from './partials';
import { PeriodFinder } from './period-finder';
import { Pitch } from './pitch';
import { VOICE } from './source-model';

/** With the three shared states, these fill two vectors. */
const HARMONICS: i32 = 5;
/** The NHE starts on a period that correlates this well, and no sooner than this after its last start. */
const SEEDING_PERIODICITY: f32 = 0.7;
const RESEEDING_SECONDS: f32 = 0.02;
/** It unlocks when it has been this share off the period for this long. */
const STRAYED: f64 = 0.05;
const STRAYED_SECONDS: f32 = 0.008;
/** The frequency loop is this share of the pitch wide, up to a limit. It narrows until it has this SNR. */
const LOOP_SHARE: f64 = 0.24;
const WIDEST_LOOP_HZ: f64 = 44;
const NARROWEST_LOOP_HZ: f64 = 8;
const LOOP_SNR: f64 = 100;
/** On a held note it narrows to this share, as the pitch's deviation falls from 7 cents to nothing. */
const HELD_SHARE: f32 = 0.6;
const MOVING_DEVIATION: f32 = 0.004;
const STEEPEST_OCTAVES_PER_SECOND: f64 = 12;
const POWER_SECONDS: f32 = 0.012;
/**
 * A pitch is reliable once the NHE has followed it for this long, and explains this share of the power. A low vowel has its
 * power above the NHE's harmonics, so this periodicity will do too.
 */
const RELIABLE_SECONDS: f32 = 0.02;
const RELIABLE_PURITY: f32 = 0.6;
const RELIABLE_PERIODICITY: f32 = 0.95;
/** Noise shakes the pitch faster than the first of these, and a singer more slowly. */
const JITTER_SECONDS: f32 = 0.04;
const DEVIATION_SECONDS: f32 = 0.35;

/**
 * The pitch that the speech denoiser works with. The period finder seeds a small NHE, and stands in for it while it is
 * not locked. Nothing here is trained, and no parameter reaches it.
 */
export class VoicePitch {
  /** The likeliest pitch at all times, in Hz. */
  hz: f32 = 0;
  /** The share of the power that the NHE explains, and how long it has been locked. Both are 0 while it is not. */
  purity: f32 = 0;
  ageSeconds: f32 = 0;
  /** How far the pitch strays from its recent mean, as a share. No singer holds it as still as a motor does. */
  deviation: f32 = 0;
  /** Has a frequency only while the pitch is reliable. */
  readonly reliable: Pitch = new Pitch();
  readonly period: PeriodFinder;

  private readonly nhe: Nhe;
  private readonly hopSeconds: f32;
  private isLocked: bool = false;
  private hasSkipped: bool = false;
  private seededSeconds: f32 = 0;
  private strayedSeconds: f32 = 0;
  private signalPower: f32 = 0;
  private errorPower: f32 = 0;
  private smoothHz: f64 = 0;
  private meanHz: f64 = 0;

  constructor(
    private readonly hilbert: Hilbert,
    private readonly analytic: AnalyticBuffer,
    hopSeconds: f64,
  ) {
    const nhe = new Nhe(new Partials(hilbert));
    nhe.steepestGlide = (STEEPEST_OCTAVES_PER_SECOND * Math.LN2) / analytic.rate;
    nhe.slopeShare = VOICE.slopeShare;
    this.nhe = nhe;
    this.period = new PeriodFinder(analytic, hopSeconds);
    this.hopSeconds = <f32>hopSeconds;
  }

  /** Takes in the buffer's latest `count` samples. */
  process(count: i32): void {
    const period = this.period;
    if (this.hasSkipped) period.reset();
    this.hasSkipped = false;
    period.process(count);
    this.seededSeconds = min(this.seededSeconds + this.hopSeconds, RESEEDING_SECONDS);
    if (this.isLocked) this.follow(count);
    if (!this.isLocked && period.periodicity > SEEDING_PERIODICITY && this.seededSeconds == RESEEDING_SECONDS) {
      this.seed();
    }
    this.hz = period.hz;
    if (this.isLocked) this.publish();
  }

  /** In place of `process`. The period finder then starts afresh, since a seam in its past would mislead it. */
  skip(): void {
    this.unlock();
    this.hasSkipped = true;
  }

  private unlock(): void {
    this.isLocked = false;
    this.reliable.frequency = this.purity = this.ageSeconds = this.deviation = 0;
  }

  private seed(): void {
    const nhe = this.nhe;
    const analytic = this.analytic;
    const samples = <i32>nearest(analytic.rate / this.period.hz);
    nhe.partials.reset(this.period.hz / analytic.rate, 0, HARMONICS);
    nhe.seed(analytic, analytic.startOfLast(samples), samples);
    this.signalPower = NEGLIGIBLE;
    for (let m = 0; m < nhe.partials.count; m++) this.signalPower += nhe.partials.power(m);
    this.errorPower = this.signalPower * (1 / this.period.periodicity - 1);
    this.tuneLoop();
    nhe.initialiseCovariance();
    this.isLocked = true;
    this.seededSeconds = this.strayedSeconds = 0;
  }

  private follow(count: i32): void {
    const nhe = this.nhe;
    this.tuneLoop();
    for (let left = count; left > 0; left -= MAX_STEP) {
      nhe.compare(this.analytic, this.analytic.startOfLast(left), min(left, MAX_STEP));
      nhe.correct(min(left, MAX_STEP));
    }
    const rate = this.hopSeconds / POWER_SECONDS;
    this.signalPower += rate * (nhe.jacobian.signalPower - this.signalPower);
    this.errorPower += rate * (nhe.errorPower + NEGLIGIBLE - this.errorPower);
    const residual = abs((nhe.partials.frequency * this.analytic.rate) / this.period.hz - 1);
    this.strayedSeconds = residual < STRAYED && this.period.periodicity > 0 ? 0 : this.strayedSeconds + this.hopSeconds;
    // The second test also catches a NaN.
    if (this.strayedSeconds > STRAYED_SECONDS || !(residual < 4 * STRAYED)) this.unlock();
  }

  /** What the NHE does not explain counts as its noise. */
  private tuneLoop(): void {
    const rate = this.analytic.rate;
    const moving: f32 = this.ageSeconds < DEVIATION_SECONDS ? 1 : min<f32>(this.deviation / MOVING_DEVIATION, 1);
    const widest = (HELD_SHARE + (1 - HELD_SHARE) * moving) * min(LOOP_SHARE * this.period.hz, WIDEST_LOOP_HZ);
    const allowed = (this.signalPower * rate) / (LOOP_SNR * (this.errorPower + NEGLIGIBLE));
    this.nhe.noisePower = this.errorPower;
    this.nhe.bandwidth = <f32>((TWO_PI * clamp<f64>(allowed, NARROWEST_LOOP_HZ, widest)) / rate);
  }

  /** The pitch is carried over the Hilbert stage's delay. Its means start afresh with each note. */
  private publish(): void {
    const partials = this.nhe.partials;
    const hz = (partials.frequency + partials.slope * this.hilbert.lag()) * this.analytic.rate;
    const age = (this.ageSeconds += this.hopSeconds);
    const slowRate = this.hopSeconds / min(age, DEVIATION_SECONDS);
    this.hz = <f32>hz;
    this.purity = this.signalPower / (this.signalPower + this.errorPower);
    this.smoothHz += <f64>(this.hopSeconds / min(age, JITTER_SECONDS)) * (hz - this.smoothHz);
    this.meanHz += <f64>slowRate * (this.smoothHz - this.meanHz);
    const deviation = <f32>abs(this.smoothHz / this.meanHz - 1);
    this.deviation = flushDenormal(this.deviation + slowRate * (deviation - this.deviation));
    const isAlone = this.purity > RELIABLE_PURITY || this.period.periodicity > RELIABLE_PERIODICITY;
    this.reliable.frequency = age > RELIABLE_SECONDS && isAlone ? hz : 0;
  }
}
