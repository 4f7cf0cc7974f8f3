import { fromDecibels, towards } from '../math/approximate';
import { Floats, LANES, add, floats, load4, mul, splat, store4 } from '../math/vector';
import { PsdFrame, MEAN_OVER_LOG_MEAN_DB } from './psd-frame';

/** A bin's level is smoothed over this many frames. Noise then dips under its mean by at most 8 dB. */
const SMOOTHING_FRAMES: f32 = 4;
const DEEPEST_DIP_DB: f32 = 8;
/** How far the ceiling lies over a steady tone. */
export const HEADROOM_DB: f32 = MEAN_OVER_LOG_MEAN_DB + DEEPEST_DIP_DB;
/** 0.5 dB a second, as a factor on a power in one frame. */
const RISE: f32 = 1.01;
const NO_CEILING: f32 = 1e12;

/** Minimum statistics: an upper bound on the stationary noise in each bin, from its lowest recent level. */
export class NoiseCeiling {
  /** Per Hz. */
  readonly density: Floats;
  private readonly smoothDb: Floats;
  private frames: f32 = 0;

  constructor(private readonly frame: PsdFrame) {
    this.density = floats(frame.levels.length);
    this.smoothDb = floats(frame.levels.length);
  }

  update(): void {
    const levels = this.frame.levels;
    const smoothDb = this.smoothDb;
    const ceiling = this.density;
    this.frames = min(this.frames + 1, SMOOTHING_FRAMES);
    const rate = splat(1 / this.frames);
    for (let bin = 0; bin < levels.length; bin += LANES) {
      const smooth = towards(load4(smoothDb, bin), load4(levels, bin), rate);
      store4(smoothDb, bin, smooth);
      if (this.frames < SMOOTHING_FRAMES) continue;
      const bound = inline.always(fromDecibels(add(smooth, splat(HEADROOM_DB))));
      store4(ceiling, bin, f32x4.pmin(mul(load4(ceiling, bin), splat(RISE)), bound));
    }
  }

  /** Removes the ceiling, until the next minima. */
  clearMinima(): void {
    this.density.fill(NO_CEILING);
  }

  reset(): void {
    this.clearMinima();
    this.frames = 0;
  }
}
