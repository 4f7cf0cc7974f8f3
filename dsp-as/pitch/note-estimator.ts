import { Hilbert } from '../filters/hilbert';
import { TWO_PI, clamp } from '../math/scalar';
import { SalienceMap } from '../note/salience';
import { MAX_STEP } from './carriers';
import { DriftBank } from './drift-bank';
import { AnalyticBuffer } from '../filters/analytic-buffer';
import { Nhe } from './nhe';
import { Partials } from './partials';
import { PhaseFrames } from './phase-frames';
import { SourceModel } from './source-model';
import { maxInharmonicity } from '../note/stiff-string';
import { StringFit } from './string-fit';

/** The frequency loop is this share of the pitch wide, so that it cannot reach the next partial, up to a limit. */
const LOOP_SHARE: f64 = 0.24;
const WIDEST_LOOP_HZ: f64 = 44;
const NARROWEST_LOOP_HZ: f64 = 2;
/** The loop narrows until the signal is this many times the noise within its natural frequency. */
const LOOP_SNR: f64 = 40;
/**
 * An interferer is mostly another string. It lies near the partials, and disturbs like this many times its power in
 * noise.
 */
const INTERFERENCE_WEIGHT: f64 = 70;
/**
 * The residual may be the NHE's own error, so it counts as interference only up to this share of the note, once
 * locked.
 */
const MAX_INTERFERENCE: f64 = 0.16;
const LOCK_SECONDS: f64 = 0.08;
/** The loop's width on a note that is not moving, as a share of its width on one that is. */
const STEADY_SHARE: f64 = 0.8;
/** Phases are read this often, or less often in noise: a frame's SNR is kept to this where it can be. */
const FRAME_SNR: f64 = 30;
const FRAME_SECONDS: f64 = 0.008;
const LONGEST_FRAME_SECONDS: f64 = 0.03;
/** A new note is filtered from this far back, so that its first reading has settled; or this share of its length so far. */
const PRE_ROLL_SECONDS: f64 = 0.016;
const PRE_ROLL_SHARE: f64 = 0.4;
/**
 * A voice's comb needs all of that at once. For an instrument the work is spread, so that no hop has it all: this many
 * samples at first, and then this many times as many as arrive.
 */
const FIRST_STEP: i32 = 16;
const CATCHING_UP_PACE: i32 = 3;
/** The B that is expected of a string, as a share of the largest. */
const USUAL_INHARMONICITY: f64 = 0.1;
const STEEPEST_OCTAVES_PER_SECOND: f64 = 12;
const POWER_SECONDS: f64 = 0.012;
const MEAN_SECONDS: f64 = 0.1;
/** A transient is an error above this share of the signal plus this many times the mean error. */
const JUMP_SHARE: f64 = 0.1;
const JUMP_OVER_MEAN: f64 = 5;
/**
 * The sound is stationary while the smoothed error is under this share of the signal and this multiple of the mean
 * error.
 */
const STATIONARY_SHARE: f64 = 0.125;
const STATIONARY_OVER_MEAN: f64 = 1.5;
/** A dip to this share of the recent peak power is a transient too. */
const DIP: f64 = 0.25;
/** A partial that has slid out of the band is not scaled up by more than this undoes. */
const MIN_GAIN: f64 = 0.05;
const CENTS_PER_RATIO: f64 = 1200 / Math.LN2;

/** Measures one note, once the classifier has named it: the NHE, and the drift models that smooth its phases. */
export class NoteEstimator {
  readonly partials: Partials;
  readonly nhe: Nhe;
  /** Smoothed power of the partials, and of what they do not explain. */
  signalPower: f64 = 0;
  errorPower: f64 = 0;
  /** Seconds since the last transient: a jump in the error, or a dip in the level. */
  secondsSinceTransient: f64 = 0;
  /** How long the partials have explained nearly all of the sound, with no new sound beside them. */
  stationarySeconds: f64 = 0;

  private readonly frames: PhaseFrames;
  private readonly bank: DriftBank;
  private readonly fit: StringFit;
  private readonly rate: f64;
  /** Samples of the buffer that are not filtered yet. */
  private backlog: i32 = 0;
  /** How much of the note has been filtered, and how much of that came before it was named. */
  private seconds: f64 = 0;
  private preRollSeconds: f64 = 0;
  /** The partials' greatest recent power. */
  private recentPeak: f64 = 0;
  private meanError: f64 = 0;
  private inharmonicitySpread: f64 = 0;

  constructor(
    private readonly hilbert: Hilbert,
    private readonly analytic: AnalyticBuffer,
    private readonly map: SalienceMap,
  ) {
    const partials = new Partials(hilbert);
    const frames = new PhaseFrames(partials);
    const bank = new DriftBank(partials, frames, hilbert.outputRate);
    this.partials = partials;
    this.frames = frames;
    this.bank = bank;
    this.nhe = new Nhe(partials);
    this.fit = new StringFit(partials, bank);
    this.rate = hilbert.outputRate;
  }

  /** Initialises the NHE a little in the past, on a note that has sounded for `heardSeconds`. */
  start(hz: f64, inharmonicity: f64, source: SourceModel, harmonics: i32, heardSeconds: f64): void {
    const period = <i32>nearest(this.rate / hz);
    this.preRollSeconds = min(PRE_ROLL_SECONDS, PRE_ROLL_SHARE * heardSeconds);
    const preRoll = <i32>(this.preRollSeconds * this.rate);
    this.nhe.maxInharmonicity = source.isVoice ? 0 : maxInharmonicity(hz);
    this.inharmonicitySpread = max(USUAL_INHARMONICITY * this.nhe.maxInharmonicity, inharmonicity);
    this.partials.reset(hz / this.rate, clamp<f64>(inharmonicity, 0, this.nhe.maxInharmonicity), harmonics);
    this.nhe.steepestGlide = (STEEPEST_OCTAVES_PER_SECOND * Math.LN2) / this.rate;
    this.nhe.slopeShare = source.slopeShare;
    this.frames.reset(!source.isVoice);
    this.bank.reset();
    this.fit.frequency = this.fit.inharmonicity = 0;
    this.nhe.seed(this.analytic, this.analytic.startOfLast(period + preRoll), period);
    this.signalPower = this.partialPower();
    this.errorPower = this.seconds = 0;
    this.retune();
    this.nhe.initialiseCovariance();
    this.backlog = preRoll;
    this.filter(source.isVoice ? preRoll : min(FIRST_STEP, preRoll));
  }

  /** Takes the latest `count` samples, and works off some of the backlog. */
  follow(count: i32): void {
    this.backlog += count;
    this.filter(min(CATCHING_UP_PACE * count, this.backlog));
  }

  /** Filters the oldest `count` samples of the backlog. */
  private filter(count: i32): void {
    const nhe = this.nhe;
    const frames = this.frames;
    // A frequency that has run off to nothing, or to NaN, has no period to frame. The tracker then drops the note.
    while (count > 0 && this.analytic.holdsPeriodsOf(this.modelHz()) && this.partials.frequency < 1) {
      if (frames.remaining == 0) frames.open(this.retune() * this.rate);
      const length = min(min(count, MAX_STEP), frames.remaining);
      nhe.compare(this.analytic, this.analytic.startOfLast(this.backlog), length);
      frames.add(length, nhe.errorPower);
      nhe.correct(length);
      this.trackPower(length / this.rate);
      if (frames.remaining == 0) {
        frames.close(nhe.noisePower);
        this.bank.update();
        this.fit.update(this.inharmonicitySpread);
      }
      count -= length;
      this.backlog -= length;
    }
    this.backlog -= count;
  }

  modelHz(): f64 {
    return this.partials.frequency * this.rate;
  }

  /** The estimator's own first partial, carried over its delay to the present. */
  instantHz(): f64 {
    return (this.partials.frequency + this.partials.slope * this.lag()) * this.rate;
  }

  /** Whether any partial's phase could be read in the last frames. */
  hasPhase(): bool {
    return this.fit.frequency > 0;
  }

  /** The best reading of the first partial. */
  hz(): f64 {
    const moving = this.movingShare();
    return moving * this.instantHz() + (1 - moving) * this.fit.frequency * this.rate;
  }

  /** One standard deviation of a reading, which may lag `hz`. */
  uncertaintyCents(readingHz: f64): f64 {
    const lag = readingHz / this.hz() - 1;
    const moving = this.movingShare();
    const gap = (this.fit.frequency * this.rate) / this.instantHz() - 1;
    const steadyVariance = this.fit.variance + moving * gap * gap;
    return CENTS_PER_RATIO * Math.sqrt(moving * this.bank.movingVariance + (1 - moving) * steadyVariance + lag * lag);
  }

  /** The partials' share of the power that is not noise. */
  purity(): f64 {
    return this.signalPower / (this.signalPower + max(0, this.errorPower - this.nhe.noisePower));
  }

  inharmonicity(): f64 {
    return this.hasPhase() ? this.fit.inharmonicity : this.partials.inharmonicity;
  }

  /** Partial m's mean square at the input. */
  inputPower(m: i32): f64 {
    const gain = this.gainAt(this.partials.ratio[m] * this.modelHz());
    return this.partials.power(m) / (2 * gain * gain);
  }

  /** Partial m's cosine phase at the input, now. */
  inputPhase(m: i32): f64 {
    const partials = this.partials;
    const hz = partials.ratio[m] * this.hz();
    const cycles = partials.phase[m] + (hz / this.rate) * this.lag();
    const lead = this.analytic.phaseLead(hz, this.gainAt(hz));
    return TWO_PI * (cycles - nearest(cycles)) + Mathf.atan2(partials.im[m], partials.re[m]) - lead;
  }

  /** How far the model lies behind the input, in samples. */
  private lag(): f64 {
    return this.hilbert.lag() + this.backlog;
  }

  private gainAt(hz: f64): f64 {
    return max<f64>(this.hilbert.gainAt(hz), MIN_GAIN);
  }

  private movingShare(): f64 {
    return this.hasPhase() ? this.bank.moving : 1;
  }

  private partialPower(): f64 {
    let power: f32 = 0;
    for (let m = 0; m < this.partials.count; m++) power += this.partials.power(m);
    return power;
  }

  private trackPower(seconds: f64): void {
    const error = <f64>this.nhe.errorPower;
    const power = <f64>this.nhe.jacobian.signalPower;
    this.seconds += seconds;
    const jumped = error > JUMP_SHARE * this.signalPower + JUMP_OVER_MEAN * this.meanError;
    this.secondsSinceTransient = jumped || power < DIP * this.recentPeak ? 0 : this.secondsSinceTransient + seconds;
    const quick = seconds / (seconds + POWER_SECONDS);
    const slow = seconds / (seconds + MEAN_SECONDS);
    this.signalPower += quick * (power - this.signalPower);
    this.errorPower += max(quick, seconds / this.seconds) * (error - this.errorPower);
    if (this.seconds <= this.preRollSeconds) {
      this.meanError = this.errorPower;
      this.recentPeak = this.signalPower;
      this.secondsSinceTransient = this.stationarySeconds = 0;
      return;
    }
    this.meanError += slow * (error - this.meanError);
    this.recentPeak = max(this.signalPower, this.recentPeak * (1 - slow));
    const isChanging =
      this.errorPower > min(STATIONARY_OVER_MEAN * this.meanError, STATIONARY_SHARE * this.signalPower);
    this.stationarySeconds = isChanging ? 0 : min(this.stationarySeconds + seconds, this.secondsSinceTransient);
  }

  /** The noise floor at each partial, weighed by the partial's power. */
  private measureNoise(): void {
    const partials = this.partials;
    let noise = 0.0;
    for (let m = 0; m < partials.count; m++) {
      noise += <f64>partials.power(m) * this.map.noiseBeside(partials.ratio[m] * this.modelHz(), this.modelHz());
    }
    this.nhe.noisePower = <f32>((noise * this.rate) / (this.partialPower() + f64.MIN_NORMAL_VALUE));
  }

  /** Sets the estimator's process noise from the pitch, the noise and the drift. Returns a frame length to match. */
  private retune(): f64 {
    this.measureNoise();
    const widest = min(LOOP_SHARE * this.modelHz(), WIDEST_LOOP_HZ);
    const unexplained = min(
      min(this.errorPower, this.meanError) - this.nhe.noisePower,
      MAX_INTERFERENCE * this.signalPower,
    );
    const others = this.nhe.maxInharmonicity > 0 && this.seconds > LOCK_SECONDS ? max(0, unexplained) : 0;
    const noise = this.nhe.noisePower + INTERFERENCE_WEIGHT * others + f64.MIN_NORMAL_VALUE;
    const allowed = (this.signalPower * this.rate) / (LOOP_SNR * noise);
    const wanted = widest * (STEADY_SHARE + (1 - STEADY_SHARE) * this.movingShare());
    const hz = max(NARROWEST_LOOP_HZ, min(wanted, allowed));
    this.nhe.bandwidth = <f32>((TWO_PI * hz) / this.rate);
    return clamp<f64>(FRAME_SNR / (LOOP_SNR * allowed), FRAME_SECONDS, LONGEST_FRAME_SECONDS);
  }
}
