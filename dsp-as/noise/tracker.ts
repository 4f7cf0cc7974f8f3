import { towards } from '../math/approximate';
import { smoothing } from '../math/scalar';
import { Floats, LANES, add, copy, div, floats, load4, mul, splat, store4 } from '../math/vector';
import { BANDS } from '../filters/bands';

const SMOOTHING_SECONDS: f64 = 0.03;
const AVERAGING_SECONDS: f64 = 0.4;
/** A band that stands this far above the noise is as likely to hold signal as not: 4.8 dB. */
const EVEN_ODDS_RATIO: f32 = 3;
/** Minimum statistics use this many sub-windows. Together they outlast a run of speech with no dip. */
const SPANS: i32 = 5;
const SPAN_SECONDS: f64 = 0.22;
/** Noise alone never dips this far below its mean, 9 dB, so an estimate above that is too high. */
const DEEPEST_DIP: f32 = 8;
/** The first frames' windows are not full yet. */
const SETTLING_SECONDS: f64 = 0.025;

/**
 * Tracks the stationary noise in each band, by averaging frames in proportion to their probability of holding no signal
 * (after Gerkmann and Hendriks, 2012). The last second's minimum is a lower bound, so it follows a jump of any size.
 */
export class NoiseTracker {
  /** The input's density over the last few frames. */
  readonly recent: Floats = floats(BANDS);
  private readonly minima: Floats = floats(SPANS * BANDS);
  private readonly smoothingRate: f32;
  private readonly averagingRate: f32;
  private readonly spanFrames: i32;
  private readonly settlingFrames: i32;
  private frames: i32 = 0;
  private spanFill: i32 = 0;

  constructor(frameSeconds: f64) {
    this.smoothingRate = smoothing(SMOOTHING_SECONDS, frameSeconds);
    this.averagingRate = smoothing(AVERAGING_SECONDS, frameSeconds);
    this.spanFrames = <i32>(SPAN_SECONDS / frameSeconds);
    this.settlingFrames = <i32>(SETTLING_SECONDS / frameSeconds);
  }

  push(power: Floats): void {
    if (this.frames <= this.settlingFrames) this.frames++;
    if (this.frames <= this.settlingFrames) {
      copy(this.recent, 0, power, 0, BANDS);
      for (let span = 0; span < SPANS; span++) copy(this.minima, span * BANDS, power, 0, BANDS);
    }
    if (++this.spanFill == this.spanFrames) {
      this.spanFill = 0;
      copy(this.minima, BANDS, this.minima, 0, (SPANS - 1) * BANDS);
      copy(this.minima, 0, this.recent, 0, BANDS);
    }
    for (let band = 0; band < BANDS; band += LANES) {
      const recent = towards(load4(this.recent, band), load4(power, band), splat(this.smoothingRate));
      store4(this.recent, band, recent);
      store4(this.minima, band, f32x4.pmin(load4(this.minima, band), recent));
    }
  }

  /** Updates `noise` from the frame that was just pushed, keeping it at or below `ceiling`. */
  update(power: Floats, ceiling: Floats, noise: Floats): void {
    for (let band = 0; band < BANDS; band += LANES) {
      let minimum = load4(this.minima, band);
      for (let at = band + BANDS; at < SPANS * BANDS; at += BANDS)
        minimum = f32x4.pmin(minimum, load4(this.minima, at));
      const recent = load4(this.recent, band);
      const before = load4(noise, band);
      const averaged = towards(before, load4(power, band), this.updateRate(recent, before));
      const bounded = f32x4.pmin(f32x4.pmax(averaged, minimum), mul(recent, splat(DEEPEST_DIP)));
      store4(noise, band, f32x4.pmin(bounded, load4(ceiling, band)));
    }
  }

  reset(): void {
    this.frames = 0;
  }

  /** The averaging rate, scaled by the probability that the band holds no signal. */
  private updateRate(recent: v128, noise: v128): v128 {
    const ratio = f32x4.pmin(div(recent, mul(noise, splat(EVEN_ODDS_RATIO))), splat(1000));
    const square = mul(ratio, ratio);
    return div(splat(this.averagingRate), add(splat(1), mul(square, square)));
  }
}
