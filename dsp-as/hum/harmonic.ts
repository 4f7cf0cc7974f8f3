import { MainsClock } from './clock';
import { Phasor, POWER_EPSILON, peakHold, norm } from './phasor';

/** An amplitude is real if its power is this many times its variance. A note's slow partial can reach half of that. */
const SIGNIFICANT: f64 = 24;
/** The noise in a line's first frame is taken to be this share of it, until the next frames show more. */
const FIRST_NOISE: f64 = 0.4;
/** The variance that an amplitude gains each cycle: shares of its power, 1.4 % in a second, and of itself. */
const WANDER: f64 = 4e-6;
const FORGETTING: f64 = 0.013;
/** λ: what is left of the pole after a cycle. Its variance returns to the second of these. */
const POLE_MEMORY: f64 = 0.99;
const POLE_VARIANCE: f64 = 0.5;
/** No line is steadier than −45 dB, so the pole cannot take what is only the clock's error. */
const LEAST_NOISE: f64 = 3e-5;
/** An error this many times what was expected has another cause. */
const OUTLIER_RATIO: f64 = 4;
/**
 * A steady residual is the line's own error if it begins from 6.5 dB over the line to 30 dB under it, and does not swell
 * by 1 dB in its first frames. The line then starts again, which is how a jump in the hum is followed. It is judged only
 * as it begins, so a note that fades or swells through that range stays a note.
 */
const OWN_ERROR: f64 = 4.5;
const LEAST_ERROR: f64 = 1e-3;
const SWELL: f64 = 1.25;
const STEADY: f64 = 0.012;
const STEADY_FRAMES: i32 = 4;

/**
 * One harmonic of the hum in one channel, turned back by the mains phase, once a cycle. This is the recursion of Gouraud,
 * Auger and Guglielmi (equations 4 and 10 to 14) for one sinusoid in AR(1) noise: y[n] = c + a·(y[n−1] − c) + u[n].
 * It estimates the amplitude c and the pole a together, with forgetting. A partial beside the harmonic turns from frame
 * to frame, so the pole takes it. One that lands on it is more than c's variance allows, so the pole takes that too.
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
  /** This frame, the one before less c, and the power of the change between the two frames. */
  private inputRe: f64 = 0;
  private inputIm: f64 = 0;
  private restRe: f64 = 0;
  private restIm: f64 = 0;
  private movement: f64 = 0;
  /** The power of late, and the least that it has been. What has always been there counts as the line too. */
  private level: f64 = 0;
  private floor: f64 = 0;
  /** How long the residual has been steady, and the most power at which it is then the line's own error. */
  private steadyFrames: i32 = 0;
  private ownError: f64 = 0;

  constructor(private readonly harmonic: f64) {}

  /** Forgets the amplitude, so that the next frame sets it. */
  reinitialise(): void {
    this.noise = this.power = this.level = 0;
    this.floor = Infinity;
  }

  /** Whether the harmonic has been heard much quieter than it is now, so that what sounds there is not the hum. */
  get isCovered(): bool {
    return this.level > OWN_ERROR * this.floor;
  }

  copyFrom(other: HumHarmonic): void {
    memory.copy(changetype<usize>(this), changetype<usize>(other), offsetof<HumHarmonic>());
  }

  /** Takes in a frame, turned by the phasor. */
  setInput(re: f64, im: f64, phasor: Phasor): void {
    this.inputRe = phasor.turnedRe(re, im);
    this.inputIm = phasor.turnedIm(re, im);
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
    const heard = norm(this.inputRe, this.inputIm);
    this.movement = norm(this.inputRe - this.re - this.restRe, this.inputIm - this.im - this.restIm);
    this.level = peakHold(this.level, heard);
    this.floor = min(this.level, this.floor);
    const left = norm(this.restRe, this.restIm);
    const isSteady = left > LEAST_ERROR * this.power && this.movement < STEADY * left;
    this.steadyFrames = isSteady ? min(this.steadyFrames, STEADY_FRAMES) + 1 : 0;
    if (this.steadyFrames == 1) this.ownError = min(SWELL * left, OWN_ERROR * max(this.power, this.floor));
    const isWrong = this.steadyFrames == STEADY_FRAMES && left < this.ownError;
    if (this.noise == 0 || isWrong) this.start(heard);
    else this.correct();
    this.restRe = this.inputRe - this.re;
    this.restIm = this.inputIm - this.im;
    const power = norm(this.re, this.im);
    this.power = power > SIGNIFICANT * this.variance ? power : 0;
    // A steady note hides c. Forgetting would wind its variance up until it took the note.
    const isHidden = this.steadyFrames > STEADY_FRAMES && this.isCovered;
    this.variance += WANDER * power + (isHidden ? 0 : FORGETTING * this.variance);
    this.poleRe *= POLE_MEMORY;
    this.poleIm *= POLE_MEMORY;
    this.crossRe *= POLE_MEMORY;
    this.crossIm *= POLE_MEMORY;
    this.poleVariance = POLE_VARIANCE + POLE_MEMORY * POLE_MEMORY * (this.poleVariance - POLE_VARIANCE);
  }

  /** ln(the frame's power after cancelling / before), where `least` is added to both, and more as the line moves. */
  powerChange(leastShare: f64, byMovement: f64): f64 {
    const least = leastShare * this.power + byMovement * this.movement;
    return Math.log((norm(this.restRe, this.restIm) + least) / (norm(this.inputRe, this.inputIm) + least));
  }

  /** The innovation, u[n] if c and a were right. */
  private errorRe(): f64 {
    return this.inputRe - this.re - (this.poleRe * this.restRe - this.poleIm * this.restIm);
  }

  private errorIm(): f64 {
    return this.inputIm - this.im - (this.poleRe * this.restIm + this.poleIm * this.restRe);
  }

  /** What the errors of c and a add to the innovation's power: h·P·hᴴ, with h = [1 − a, y[n−1] − c]. */
  private uncertainty(): f64 {
    const gapRe = 1 - this.poleRe;
    const mixedRe = gapRe * this.restRe - this.poleIm * this.restIm;
    const mixedIm = -this.poleIm * this.restRe - gapRe * this.restIm;
    const own = norm(gapRe, this.poleIm) * this.variance + norm(this.restRe, this.restIm) * this.poleVariance;
    return own + 2 * (mixedRe * this.crossRe - mixedIm * this.crossIm);
  }

  private start(heard: f64): void {
    this.re = this.inputRe;
    this.im = this.inputIm;
    this.poleRe = this.poleIm = this.crossRe = this.crossIm = 0;
    this.variance = this.noise = FIRST_NOISE * heard + POWER_EPSILON;
    this.poleVariance = POLE_VARIANCE;
  }

  private correct(): void {
    const errorRe = this.errorRe();
    const errorIm = this.errorIm();
    this.noise = peakHold(this.noise, norm(errorRe, errorIm) + LEAST_NOISE * this.power);
    const scale = 1 / (this.noise + this.uncertainty());
    // P·hᴴ, for c and for a.
    const gapRe = 1 - this.poleRe;
    const ofLineRe = this.variance * gapRe + this.crossRe * this.restRe + this.crossIm * this.restIm;
    const ofLineIm = this.variance * this.poleIm + this.crossIm * this.restRe - this.crossRe * this.restIm;
    const ofPoleRe = this.crossRe * gapRe + this.crossIm * this.poleIm + this.poleVariance * this.restRe;
    const ofPoleIm = this.crossRe * this.poleIm - this.crossIm * gapRe - this.poleVariance * this.restIm;
    this.re += scale * (ofLineRe * errorRe - ofLineIm * errorIm);
    this.im += scale * (ofLineRe * errorIm + ofLineIm * errorRe);
    this.poleRe += scale * (ofPoleRe * errorRe - ofPoleIm * errorIm);
    this.poleIm += scale * (ofPoleRe * errorIm + ofPoleIm * errorRe);
    this.variance -= scale * norm(ofLineRe, ofLineIm);
    this.poleVariance -= scale * norm(ofPoleRe, ofPoleIm);
    this.crossRe -= scale * (ofLineRe * ofPoleRe + ofLineIm * ofPoleIm);
    this.crossIm -= scale * (ofLineIm * ofPoleRe - ofLineRe * ofPoleIm);
  }
}
