// Chooses the process noise with which a modal filter best forecasts a segment, by hill climbing over decimated trials.

import { Doubles, doubles } from '../../math/complex';
import { TWO_PI } from '../../math/scalar';
import { Sound, powerOf } from '../shared/sound';
import { ModalFilter, ProcessNoise } from './modal-filter';
import { ModalPass } from './modal-pass';

/** A trial has this many measurements to a cycle of the highest line, and at least this many to a period. */
const MEASUREMENTS_PER_CYCLE: f64 = 3;
const MEASUREMENTS_PER_PERIOD: f64 = 12;

// Loop bandwidths, in radians per period. The search runs over levels: 0 at level 0, else 2^level radians per segment.
const OFFSET_RADIANS: f64 = 0.5;
const FAST_PITCH_RADIANS: f64 = 4;
const FAST_AMPLITUDE_RADIANS: f64 = 1;
/** The widest bandwidth: in radians a period, or a cycle of the lowest line if that gives more. */
const MAX_RADIANS: f64 = 32;
const MAX_LEVELS: i32 = 32;

/** While the error stays within this fraction of the last segment's, the levels are kept for up to this many segments. */
const SIMILAR_ERROR: f64 = 0.06;
const MAX_KEPT: i32 = 2;
/** The log-likelihood penalty for each level, which favours less process noise. */
const LEVEL_PENALTY: f64 = 0.5;
/** The loss in log-likelihood, against predicting no tone, at which a segment is taken to have none. */
const NO_TONE_LOSS: f64 = 5;
/** Keeps the ratios finite in a segment of silence. */
const MIN_POWER: f64 = 1e-12;

export class ModalTuning {
  readonly processNoise: ProcessNoise;
  readonly pass: ModalPass;
  /** The power expected of each line, in a segment of unit power. */
  readonly relativePowers: Doubles;
  /** The boundaries that the segment runs between, forwards or backwards, and its mean power. */
  from: i32 = 0;
  to: i32 = 0;
  power: f64 = 0;
  /** Of the best trial: the fraction of the power that it forecast, and whether it did any better than silence. */
  explained: f64 = 0;
  hasTone: bool = false;
  private readonly trial: ModalFilter;
  /** For each pitch level, a bit for each amplitude level tried on this segment. */
  private readonly tried: StaticArray<u32> = new StaticArray<u32>(MAX_LEVELS);
  private period: f64 = 0;
  private topLevel: i32 = 0;
  private pitchLevel: i32 = 0;
  private amplitudeLevel: i32 = 0;
  private cost: f64 = 0;
  /** The best trial's mean squared forecast error, and the segments since the levels were last climbed. */
  private error: f64 = 0;
  private kept: i32 = 0;

  constructor(
    private readonly sound: Sound,
    private readonly filter: ModalFilter,
  ) {
    const processNoise = new ProcessNoise(filter.lines, filter.oscillators);
    this.processNoise = processNoise;
    this.pass = new ModalPass(sound, processNoise);
    this.relativePowers = doubles(filter.lines);
    this.trial = filter.clone();
  }

  /** Selects a segment, and sets the pass's stride and horizon for trials on it. */
  setSegment(from: i32, to: i32, period: f64): void {
    this.from = from;
    this.to = to;
    this.power = max(powerOf(this.sound.samples, min(from, to), max(from, to)), MIN_POWER);
    this.period = min<f64>(period, abs(to - from));
    this.processNoise.offset = (OFFSET_RADIANS / this.period) ** 2;
    this.topLevel = min(
      this.levelOf(MAX_RADIANS * max(1, (this.period * this.filter.lowestOmega()) / TWO_PI)),
      MAX_LEVELS - 1,
    );
    let stride = this.period / MEASUREMENTS_PER_PERIOD;
    for (let i = 0; i < this.filter.lines; i++) {
      stride = min(stride, TWO_PI / (MEASUREMENTS_PER_CYCLE * abs(this.filter.omega(i))));
    }
    this.pass.stride = max(<i32>stride, 1);
    this.pass.horizon = <i32>nearest(this.period / this.pass.stride);
  }

  /**
   * Sets `processNoise`. From the best of the last setting and two fast ones, it climbs a level at a time. The
   * filter stands at sample `anchor`, and runs from there to the segment's start first.
   */
  choose(anchor: i32): void {
    const fastPitch = this.levelOf(FAST_PITCH_RADIANS);
    const fastAmplitude = this.levelOf(FAST_AMPLITUDE_RADIANS);
    this.tried.fill(0);
    this.cost = Infinity;
    this.explained = -Infinity;
    this.hasTone = false;
    const lastError = this.error;
    this.error = Infinity;
    this.attempt(anchor, this.pitchLevel, this.amplitudeLevel);
    const isSimilar = abs(this.error / lastError - 1) < SIMILAR_ERROR;
    if (!isSimilar) {
      this.attempt(anchor, fastPitch >> 1, fastAmplitude >> 1);
      this.attempt(anchor, fastPitch, fastAmplitude);
    }
    this.kept = isSimilar && this.kept < MAX_KEPT ? this.kept + 1 : 0;
    for (let before = Infinity; this.kept == 0 && this.cost < before;) {
      before = this.cost;
      this.climb(anchor, 1, 0);
      this.climb(anchor, 0, 1);
      if (this.cost == before && this.pitchLevel >= fastPitch) this.attempt(anchor, this.pitchLevel, this.pitchLevel);
    }
    this.setProcessNoise(this.pitchLevel, this.amplitudeLevel);
  }

  /** A line search in both senses of one direction, for as long as the cost falls. */
  private climb(anchor: i32, pitch: i32, amplitude: i32): void {
    for (let sign = -1; sign <= 1; sign += 2) {
      while (this.attempt(anchor, this.pitchLevel + sign * pitch, this.amplitudeLevel + sign * amplitude));
    }
  }

  /** Tries these levels, and returns whether they were kept as the best so far. */
  private attempt(anchor: i32, pitchLevel: i32, amplitudeLevel: i32): bool {
    if (min(pitchLevel, amplitudeLevel) < 0 || max(pitchLevel, amplitudeLevel) > this.topLevel) return false;
    if (this.tried[pitchLevel] & (1 << amplitudeLevel)) return false;
    this.tried[pitchLevel] |= 1 << amplitudeLevel;
    const pass = this.pass;
    this.setProcessNoise(pitchLevel, amplitudeLevel);
    this.trial.copy(this.filter);
    pass.run(this.trial, anchor, this.from);
    pass.run(this.trial, this.from, this.to);
    // The forecast error rewards holding the pitch, and the one-step error rewards tracking fast changes.
    const weight = pass.measurements / this.sound.sides;
    const cost =
      0.5 * weight * Math.log(pass.forecastError * pass.oneStepError) + LEVEL_PENALTY * (pitchLevel + amplitudeLevel);
    if (!(cost < this.cost)) return false;
    this.cost = cost;
    this.pitchLevel = pitchLevel;
    this.amplitudeLevel = amplitudeLevel;
    this.error = pass.forecastError / pass.measurements;
    this.explained = 1 - pass.forecastError / pass.zeroError;
    this.hasTone = weight * Math.log(min(pass.forecastError, pass.oneStepError) / pass.zeroError) < NO_TONE_LOSS;
    return true;
  }

  private levelOf(radians: f64): i32 {
    return <i32>max<f64>(0, nearest(Math.log2((radians * abs(this.to - this.from)) / this.period)));
  }

  private rateOf(level: i32): f64 {
    return level == 0 ? 0 : <f64>(1 << level) / abs(this.to - this.from);
  }

  /** A loop's natural frequency is the fourth root of its process noise times a sample's information on its phase. */
  private setProcessNoise(pitchLevel: i32, amplitudeLevel: i32): void {
    const processNoise = this.processNoise;
    const filter = this.filter;
    let sensitivity: f64 = 0;
    for (let i = 0; i < filter.lines; i++) {
      processNoise.powers[i] = this.relativePowers[i] * this.power;
      sensitivity = (i < filter.oscillators ? 0 : sensitivity) + processNoise.powers[i] * filter.multiple(i) ** 2;
      processNoise.omegas[min(i, filter.oscillators - 1)] = this.rateOf(pitchLevel) ** 4 / sensitivity;
    }
    processNoise.amplitude = (0.5 * this.rateOf(amplitudeLevel) ** 2) / this.power;
  }
}
