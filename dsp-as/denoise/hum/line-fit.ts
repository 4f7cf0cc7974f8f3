import { SILENT_POWER, hold, norm } from './power';

/** Two unknowns, and one more frame to tell how well they fit. */
const FEWEST_PAIRS: i32 = 3;
/** A line that moves by under 3 % is steady, however smoothly it moves: that is the clock's error. */
const STEADY_SHARE: f64 = 1e-3;
/** The noise counts as coloured if the pole explains this much of it. */
const COLOURED_SHARE: f64 = 0.6;
/** Noise has averaged itself out, whatever the pole explains, once |1 − a|² times the frames is this much. */
const MANY_TURNS: f64 = 4;
/** Overlapping frames and weights taken from the data leave about half as many independent ones. */
const DEPENDENCE: f64 = 2;
/** Widens a variance that rests on few frames: 16 times for one degree of freedom, 1.5 times for three. */
const FEW_FRAMES_PENALTY: f64 = 30;

/**
 * One harmonic's amplitude from a run of frames, with no prior. It is the least-squares estimate of Gouraud,
 * Auger and Guglielmi (equations 4, 5, 8 and 9) for one sinusoid, at 0 Hz, in AR(1) noise:
 * y[n] = a·y[n−1] + μ + u[n], and the amplitude is μ/(1 − a). A partial beside the harmonic turns from frame
 * to frame, so the pole takes it and the amplitude does not. Frames are weighted by how quiet they are.
 */
export class LineFit {
  re: f64 = 0;
  im: f64 = 0;
  variance: f64 = Infinity;

  /** Whether the pole was needed. */
  isColoured: bool = false;
  /** One less than the number of frames. */
  pairs: i32 = -1;

  /** Sums are of frames less the first, x being the frame before y. */
  private originRe: f64 = 0;
  private originIm: f64 = 0;
  private lastRe: f64 = 0;
  private lastIm: f64 = 0;
  private noise: f64 = 0;
  private weight: f64 = 0;
  private squaredWeight: f64 = 0;
  private xRe: f64 = 0;
  private xIm: f64 = 0;
  private yRe: f64 = 0;
  private yIm: f64 = 0;
  private xx: f64 = 0;
  private yy: f64 = 0;
  private yxRe: f64 = 0;
  private yxIm: f64 = 0;

  restart(): void {
    memory.fill(changetype<usize>(this), 0, offsetof<LineFit>());
    this.pairs = -1;
    this.variance = Infinity;
  }

  add(re: f64, im: f64): void {
    if (++this.pairs == 0) {
      this.originRe = re;
      this.originIm = im;
      return;
    }
    const xRe = this.lastRe;
    const xIm = this.lastIm;
    const yRe = (this.lastRe = re - this.originRe);
    const yIm = (this.lastIm = im - this.originIm);
    const change = norm(yRe - xRe, yIm - xIm);
    // One small change may be luck, so the first frames are trusted no more than the line is strong.
    this.noise = hold(this.pairs == 1 ? STEADY_SHARE * norm(re, im) + 2 * change : this.noise, change);
    const weight = 1 / this.noise;
    this.weight += weight;
    this.squaredWeight += weight * weight;
    this.xRe += weight * xRe;
    this.xIm += weight * xIm;
    this.yRe += weight * yRe;
    this.yIm += weight * yIm;
    this.xx += weight * norm(xRe, xIm);
    this.yy += weight * norm(yRe, yIm);
    this.yxRe += weight * (yRe * xRe + yIm * xIm);
    this.yxIm += weight * (yIm * xRe - yRe * xIm);
    if (this.pairs >= FEWEST_PAIRS) this.solve();
  }

  private solve(): void {
    const scale = 1 / this.weight;
    const xRe = scale * this.xRe;
    const xIm = scale * this.xIm;
    const yRe = scale * this.yRe;
    const yIm = scale * this.yIm;
    const xx = abs(scale * this.xx - norm(xRe, xIm)) + SILENT_POWER;
    const yy = abs(scale * this.yy - norm(yRe, yIm)) + SILENT_POWER;
    const yxRe = scale * this.yxRe - (yRe * xRe + yIm * xIm);
    const yxIm = scale * this.yxIm - (yIm * xRe - yRe * xIm);
    const explained = norm(yxRe, yxIm) / xx;
    const freedom = <f64>(this.pairs - 2);
    const heard = min(freedom, (this.weight * this.weight) / this.squaredWeight);
    const doubt = DEPENDENCE / heard + FEW_FRAMES_PENALTY / (freedom * freedom * freedom * freedom);
    this.re = this.originRe + yRe;
    this.im = this.originIm + yIm;
    // The weights are inverse noise powers, so their sum bounds what a lucky few frames can claim.
    this.variance = max(doubt * yy, scale);
    this.isColoured = yy > STEADY_SHARE * norm(this.re, this.im) && explained > COLOURED_SHARE * yy;
    if (!this.isColoured) return;

    // The amplitude is the fixed point, x̄ + (ȳ − x̄)/(1 − a).
    const gapRe = 1 - yxRe / xx;
    const gapIm = -yxIm / xx;
    const gap = norm(gapRe, gapIm) + SILENT_POWER;
    const awayRe = ((yRe - xRe) * gapRe + (yIm - xIm) * gapIm) / gap;
    const awayIm = ((yIm - xIm) * gapRe - (yRe - xRe) * gapIm) / gap;
    this.re = this.originRe + xRe + awayRe;
    this.im = this.originIm + xIm + awayIm;
    // The pole's error is the same in every frame, so more frames do not average it away.
    const unexplained = abs(yy - explained) + STEADY_SHARE * yy;
    const variance = (max(doubt, 1) * unexplained * (1 + norm(awayRe, awayIm) / xx)) / gap;
    this.variance = gap * freedom > MANY_TURNS ? min(variance, this.variance) : variance;
  }
}
