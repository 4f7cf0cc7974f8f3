import { SILENT_POWER, hold, norm } from './power';

/** The share of the pole's sums that is renewed each cycle. */
const POLE_RATE: f64 = 0.25;
/** The floor's rise each cycle: 2 dB a second. */
const FLOOR_RISE: f64 = 1.01;
/** A pole this near 1, a beat under 2 Hz, cannot tell a note from the hum's own error. */
const SLOW_GAP: f64 = 0.05;

/**
 * Whatever else sounds near one harmonic, as complex AR(1) noise from frame to frame: w[n] = a·w[n−1] + u[n].
 * A partial beside the harmonic turns evenly, so the pole predicts it. One right on it gives a pole at 1.
 */
export class LineNoise {
  /** The latest frame's residual, w[n−1]. */
  re: f64 = 0;
  im: f64 = 0;
  /** The power by which it differed from the one before. */
  movement: f64 = 0;
  poleRe: f64 = 0;
  poleIm: f64 = 0;
  /** The power of u, and the least that it has lately been. */
  whitenedPower: f64 = 0;
  floor: f64 = 0;
  private power: f64 = 0;
  private lagRe: f64 = 0;
  private lagIm: f64 = 0;

  /** |1 − a|²: how much of an error in the amplitude is left after whitening. */
  get gap(): f64 {
    return norm(1 - this.poleRe, this.poleIm);
  }

  /** The power that whitening only seems to remove, because the pole has followed our own error. */
  get hiddenPower(): f64 {
    return (0.5 * norm(this.poleRe, this.poleIm) * this.power * SLOW_GAP) / (SLOW_GAP + this.gap);
  }

  get predictedRe(): f64 {
    return this.poleRe * this.re - this.poleIm * this.im;
  }

  get predictedIm(): f64 {
    return this.poleRe * this.im + this.poleIm * this.re;
  }

  start(power: f64): void {
    memory.fill(changetype<usize>(this), 0, offsetof<LineNoise>());
    this.whitenedPower = this.floor = power;
  }

  /** Sets the pole. A residual within `explainedPower` is no evidence of colour, and weak evidence is shrunk. */
  fitPole(explainedPower: f64): void {
    const scale = 1 / (this.power + explainedPower);
    const shrink = scale * min(1, 2 * scale * scale * norm(this.lagRe, this.lagIm));
    this.poleRe = shrink * this.lagRe;
    this.poleIm = shrink * this.lagIm;
  }

  addWhitened(power: f64): void {
    this.whitenedPower = hold(this.whitenedPower, power);
    this.floor = min(this.whitenedPower, FLOOR_RISE * this.floor);
  }

  addResidual(re: f64, im: f64): void {
    this.power += POLE_RATE * (0.5 * (norm(re, im) + norm(this.re, this.im)) + SILENT_POWER - this.power);
    this.lagRe += POLE_RATE * (re * this.re + im * this.im - this.lagRe);
    this.lagIm += POLE_RATE * (im * this.re - re * this.im - this.lagIm);
    this.movement = norm(re - this.re, im - this.im);
    this.re = re;
    this.im = im;
  }
}
