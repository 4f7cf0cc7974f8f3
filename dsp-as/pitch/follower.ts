import { Hilbert } from '../filters/hilbert';
import { TWO_PI, clamp, wrapPhase } from '../math/scalar';
import { DriftBank } from './drift-bank';
import { History } from './history';
import { Nhe } from './nhe';
import { MAX_STEP, Partials } from './partials';
import { PhaseFrames } from './phase-frames';
import { typicalStretch } from './stiff-string';
import { StringFit } from './string-fit';

/** The frequency loop is this share of the pitch wide, so that it cannot reach the next partial, up to a limit. */
const LOOP_SHARE: f64 = 0.18;
const WIDEST_LOOP_HZ: f64 = 40;
const NARROWEST_LOOP_HZ: f64 = 2;
/** The loop narrows until the signal is this many times the noise within its natural frequency. */
const LOOP_SNR: f64 = 100;
/** The loop's width on a note that is not moving, as a share of its width on one that is. */
const STEADY_SHARE: f64 = 0.6;
const FRAME_SECONDS: f64 = 0.008;
const LONGEST_FRAME_SECONDS: f64 = 0.03;
/** A new note is filtered from this far back, so that its first reading has settled. */
const RUN_UP_SECONDS: f64 = 0.012;
/** The largest B, over the one that is typical of the pitch. */
const STRETCH_RANGE: f64 = 4;
const POWER_SECONDS: f64 = 0.01;
const CENTS_PER_RATIO: f64 = 1200 / Math.LN2;

/** Follows one note, once the search has named it: the estimator, and the drift models that read it. */
export class Follower {
  readonly partials: Partials;
  readonly nhe: Nhe;
  /** Smoothed power of the partials, and of what they do not explain. */
  signalPower: f64 = 0;
  errorPower: f64 = 0;
  /** The noise's power in one sample, as if it were white at its density near the partials. */
  noisePower: f64 = 0;

  private readonly frames: PhaseFrames;
  private readonly bank: DriftBank;
  private readonly fit: StringFit;
  private readonly rate: f64;
  private stretchSpread: f64 = 0;

  constructor(
    private readonly hilbert: Hilbert,
    private readonly history: History,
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

  /** Starts on a note, and catches up with the present. `stretch` is ignored unless the sound may be `stiff`. */
  start(hz: f64, stretch: f64, stiff: bool, harmonics: i32): void {
    const period = <i32>nearest(this.rate / hz);
    const runUp = <i32>(RUN_UP_SECONDS * this.rate);
    this.stretchSpread = stiff ? typicalStretch(hz) : 0;
    this.nhe.maxStretch = STRETCH_RANGE * this.stretchSpread;
    this.partials.reset(hz / this.rate, clamp<f64>(stretch, 0, this.nhe.maxStretch), harmonics);
    this.frames.reset();
    this.bank.reset();
    this.fit.frequency = this.fit.stretch = 0;
    this.nhe.bandwidth = <f32>((TWO_PI * min(LOOP_SHARE * hz, WIDEST_LOOP_HZ)) / this.rate);
    this.nhe.seed(this.history, this.history.startOfLast(period + runUp), period);
    this.signalPower = this.partialPower();
    this.errorPower = 0;
    this.follow(runUp);
  }

  /** Filters the latest `count` samples. */
  follow(count: i32): void {
    const nhe = this.nhe;
    const frames = this.frames;
    while (count > 0) {
      if (frames.remaining == 0) frames.open(this.retune() * this.rate);
      const length = min(min(count, MAX_STEP), frames.remaining);
      nhe.compare(this.history, this.history.startOfLast(count), length);
      frames.add(length, nhe.errorPower);
      nhe.absorb(length);
      const share = length / (length + POWER_SECONDS * this.rate);
      this.signalPower += share * (this.partialPower() - this.signalPower);
      this.errorPower += share * (nhe.errorPower - this.errorPower);
      if (frames.remaining == 0) {
        frames.close();
        this.bank.update();
        this.fit.update(this.stretchSpread);
      }
      count -= length;
    }
  }

  /** The estimator's own first partial, carried over the Hilbert stage's delay to the present. */
  instantHz(): f64 {
    return (this.partials.frequency + this.partials.slope * this.hilbert.lag()) * this.rate;
  }

  /** The best reading of the first partial. */
  hz(): f64 {
    const moving = this.movingShare();
    return moving * this.instantHz() + (1 - moving) * this.fit.frequency * this.rate;
  }

  uncertaintyCents(): f64 {
    const moving = this.movingShare();
    const gap = (this.fit.frequency * this.rate) / this.instantHz() - 1;
    const steadyVariance = this.fit.variance + moving * gap * gap;
    return CENTS_PER_RATIO * Math.sqrt(moving * this.bank.movingVariance + (1 - moving) * steadyVariance);
  }

  stretch(): f64 {
    return this.fit.frequency > 0 ? this.fit.stretch : this.partials.stretch;
  }

  /** Partial m's mean square at the input. */
  inputPower(m: i32): f64 {
    const gain = <f64>this.hilbert.gainAt(this.partials.ratio[m] * this.partials.frequency * this.rate);
    return this.partials.power(m) / (2 * gain * gain);
  }

  /** Partial m's cosine phase at the input, now. */
  inputPhase(m: i32): f64 {
    const partials = this.partials;
    const hz = partials.ratio[m] * this.hz();
    const cycles = partials.phase[m] + (hz / this.rate) * this.hilbert.lag();
    const lead = this.history.phaseLead(hz, this.hilbert.gainAt(hz));
    return wrapPhase(TWO_PI * (cycles - nearest(cycles)) + Mathf.atan2(partials.im[m], partials.re[m]) - lead);
  }

  private movingShare(): f64 {
    return this.fit.frequency > 0 ? this.bank.moving : 1;
  }

  private partialPower(): f64 {
    let power: f32 = 0;
    for (let m = 0; m < this.partials.count; m++) power += this.partials.power(m);
    return power;
  }

  /** Sets the estimator's process noise from the pitch, the noise and the drift. Returns a frame length to match. */
  private retune(): f64 {
    const widest = min(LOOP_SHARE * this.partials.frequency * this.rate, WIDEST_LOOP_HZ);
    const allowed = (this.signalPower * this.rate) / (LOOP_SNR * this.noisePower + f64.MIN_NORMAL_VALUE);
    const wanted = widest * (STEADY_SHARE + (1 - STEADY_SHARE) * this.movingShare());
    const hz = max(NARROWEST_LOOP_HZ, min(wanted, allowed));
    this.nhe.bandwidth = <f32>((TWO_PI * hz) / this.rate);
    return clamp<f64>((FRAME_SECONDS * WIDEST_LOOP_HZ) / allowed, FRAME_SECONDS, LONGEST_FRAME_SECONDS);
  }
}
