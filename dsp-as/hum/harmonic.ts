import { MainsClock } from './clock';
import { Phasor, POWER_EPSILON, peakHold, norm } from './phasor';

/**
 * An amplitude is significant if its power is this many times its variance. A nearby partial can reach half of that.
 */
const SIGNIFICANT: f64 = 24;
/** The initial noise power, as a fraction of the first frame's power. */
const INITIAL_NOISE: f64 = 0.4;
/**
 * The amplitude's process noise per cycle: a fraction of its power (1.4 % of amplitude in a second), and of its
 * variance.
 */
const PROCESS_NOISE: f64 = 4e-6;
const FORGETTING: f64 = 0.013;
/** λ: the pole's decay per cycle, and the stationary variance of that process. */
const POLE_DECAY: f64 = 0.99;
const POLE_VARIANCE: f64 = 0.5;
/** A noise floor 45 dB below the harmonic, so that the pole does not absorb the clock's error. */
const MIN_NOISE: f64 = 3e-5;
/** An innovation with this many times the expected power is an outlier. */
const OUTLIER_RATIO: f64 = 4;
/**
 * Step detection. A steady residual is a step in the hum if it starts between 6.5 dB above the harmonic and 30 dB below
 * it, and grows by under 1 dB in its first frames. The estimate then restarts. Only the onset is tested, so a note that
 * fades or swells through that range is still treated as a note.
 */
const MAX_STEP_RATIO: f64 = 4.5;
const MIN_STEP_RATIO: f64 = 1e-3;
const MAX_STEP_GROWTH: f64 = 1.25;
const STEADY: f64 = 0.012;
const STEADY_FRAMES: i32 = 4;

/**
 * One harmonic of the hum in one channel, demodulated by the mains phase once a cycle. This is the RLS of Gouraud,
 * Auger and Guglielmi (equations 4 and 10 to 14) for one sinusoid in AR(1) noise: y[n] = c + a·(y[n−1] − c) + u[n]. It
 * estimates the amplitude c and the pole a jointly, with forgetting. The pole absorbs a nearby partial, whose phase
 * rotates from frame to frame, and also a coincident one, which is too large a change for c's variance.
 */
export class HumHarmonic {
  /** The amplitude. */
  re: f64 = 0;
  im: f64 = 0;
  /** Its power if that is significant, or else 0. */
  power: f64 = 0;
  private poleRe: f64 = 0;
  private poleIm: f64 = 0;
  /** The covariance of (c, a). */
  private variance: f64 = 0;
  private poleVariance: f64 = 0;
  private crossRe: f64 = 0;
  private crossIm: f64 = 0;
  /** The power of u; 0 before the first frame. */
  private noise: f64 = 0;
  /** y[n], the residual y[n−1] − c, and |y[n] − y[n−1]|². */
  private inputRe: f64 = 0;
  private inputIm: f64 = 0;
  private residualRe: f64 = 0;
  private residualIm: f64 = 0;
  private differencePower: f64 = 0;
  /** The peak-held input power, and its minimum so far. Power that has always been present counts as hum. */
  private level: f64 = 0;
  private floor: f64 = 0;
  /** How long the residual has been steady, and the highest power at which it then counts as a step in the hum. */
  private steadyFrames: i32 = 0;
  private maxStepPower: f64 = 0;

  constructor(private readonly harmonic: f64) {}

  /** Forgets the amplitude, so that the next frame sets it. */
  reinitialise(): void {
    this.noise = this.power = this.level = 0;
    this.floor = Infinity;
  }

  /** Whether the level is far above its minimum, so that another sound masks the hum here. */
  get isMasked(): bool {
    return this.level > MAX_STEP_RATIO * this.floor;
  }

  copyFrom(other: HumHarmonic): void {
    memory.copy(changetype<usize>(this), changetype<usize>(other), offsetof<HumHarmonic>());
  }

  /** Sets the frame, rotated by the phasor. */
  setInput(re: f64, im: f64, phasor: Phasor): void {
    this.inputRe = phasor.rotatedRe(re, im);
    this.inputIm = phasor.rotatedIm(re, im);
  }

  /** Adds the frame's phase measurement to the clock's normal equations. */
  updateClock(clock: MainsClock): void {
    const errorRe = this.errorRe();
    const errorIm = this.errorIm();
    const expected = this.uncertainty() + this.power * clock.varianceAt(this.harmonic);
    const noise = max(this.noise, norm(errorRe, errorIm) - OUTLIER_RATIO * expected);
    const weight = 2 / (noise + this.uncertainty());
    const alongRe = weight * (errorRe * this.re + errorIm * this.im);
    const alongIm = weight * (errorIm * this.re - errorRe * this.im);
    clock.measure(this.harmonic, this.poleRe, this.poleIm, weight * this.power, alongRe, alongIm);
  }

  /** The measurement update, on the frame as the phasor rotates it by the clock's correction. */
  update(phasor: Phasor): void {
    this.setInput(this.inputRe, this.inputIm, phasor);
    const inputPower = norm(this.inputRe, this.inputIm);
    this.differencePower = norm(this.inputRe - this.re - this.residualRe, this.inputIm - this.im - this.residualIm);
    this.level = peakHold(this.level, inputPower);
    this.floor = min(this.level, this.floor);
    const residualPower = norm(this.residualRe, this.residualIm);
    const isSteady = residualPower > MIN_STEP_RATIO * this.power && this.differencePower < STEADY * residualPower;
    this.steadyFrames = isSteady ? min(this.steadyFrames, STEADY_FRAMES) + 1 : 0;
    if (this.steadyFrames == 1)
      this.maxStepPower = min(MAX_STEP_GROWTH * residualPower, MAX_STEP_RATIO * max(this.power, this.floor));
    const hasStepped = this.steadyFrames == STEADY_FRAMES && residualPower < this.maxStepPower;
    if (this.noise == 0 || hasStepped) this.start(inputPower);
    else this.correct();
    this.residualRe = this.inputRe - this.re;
    this.residualIm = this.inputIm - this.im;
    const power = norm(this.re, this.im);
    this.power = power > SIGNIFICANT * this.variance ? power : 0;
    // Anti-windup: c is unobservable under a steady note, and forgetting would inflate its variance until it absorbed
    // the note.
    const isUnobservable = this.steadyFrames > STEADY_FRAMES && this.isMasked;
    this.variance += PROCESS_NOISE * power + (isUnobservable ? 0 : FORGETTING * this.variance);
    this.poleRe *= POLE_DECAY;
    this.poleIm *= POLE_DECAY;
    this.crossRe *= POLE_DECAY;
    this.crossIm *= POLE_DECAY;
    this.poleVariance = POLE_VARIANCE + POLE_DECAY * POLE_DECAY * (this.poleVariance - POLE_VARIANCE);
  }

  /**
   * ln(power after cancelling / before). A floor is added to both, which grows with the change since the last frame.
   */
  powerChange(floorRatio: f64, differenceWeight: f64): f64 {
    const floorPower = floorRatio * this.power + differenceWeight * this.differencePower;
    return Math.log(
      (norm(this.residualRe, this.residualIm) + floorPower) / (norm(this.inputRe, this.inputIm) + floorPower),
    );
  }

  /** The innovation, u[n] if c and a were right. */
  private errorRe(): f64 {
    return this.inputRe - this.re - (this.poleRe * this.residualRe - this.poleIm * this.residualIm);
  }

  private errorIm(): f64 {
    return this.inputIm - this.im - (this.poleRe * this.residualIm + this.poleIm * this.residualRe);
  }

  /** What the errors of c and a add to the innovation's power: h·P·hᴴ, with h = [1 − a, y[n−1] − c]. */
  private uncertainty(): f64 {
    const gapRe = 1 - this.poleRe;
    const mixedRe = gapRe * this.residualRe - this.poleIm * this.residualIm;
    const mixedIm = -this.poleIm * this.residualRe - gapRe * this.residualIm;
    const own = norm(gapRe, this.poleIm) * this.variance + norm(this.residualRe, this.residualIm) * this.poleVariance;
    return own + 2 * (mixedRe * this.crossRe - mixedIm * this.crossIm);
  }

  private start(inputPower: f64): void {
    this.re = this.inputRe;
    this.im = this.inputIm;
    this.poleRe = this.poleIm = this.crossRe = this.crossIm = 0;
    this.variance = this.noise = INITIAL_NOISE * inputPower + POWER_EPSILON;
    this.poleVariance = POLE_VARIANCE;
  }

  private correct(): void {
    const errorRe = this.errorRe();
    const errorIm = this.errorIm();
    this.noise = peakHold(this.noise, norm(errorRe, errorIm) + MIN_NOISE * this.power);
    const scale = 1 / (this.noise + this.uncertainty());
    // P·hᴴ, for c and for a.
    const gapRe = 1 - this.poleRe;
    const lineGainRe = this.variance * gapRe + this.crossRe * this.residualRe + this.crossIm * this.residualIm;
    const lineGainIm = this.variance * this.poleIm + this.crossIm * this.residualRe - this.crossRe * this.residualIm;
    const poleGainRe = this.crossRe * gapRe + this.crossIm * this.poleIm + this.poleVariance * this.residualRe;
    const poleGainIm = this.crossRe * this.poleIm - this.crossIm * gapRe - this.poleVariance * this.residualIm;
    this.re += scale * (lineGainRe * errorRe - lineGainIm * errorIm);
    this.im += scale * (lineGainRe * errorIm + lineGainIm * errorRe);
    this.poleRe += scale * (poleGainRe * errorRe - poleGainIm * errorIm);
    this.poleIm += scale * (poleGainRe * errorIm + poleGainIm * errorRe);
    this.variance -= scale * norm(lineGainRe, lineGainIm);
    this.poleVariance -= scale * norm(poleGainRe, poleGainIm);
    this.crossRe -= scale * (lineGainRe * poleGainRe + lineGainIm * poleGainIm);
    this.crossIm -= scale * (lineGainIm * poleGainRe - lineGainRe * poleGainIm);
  }
}
