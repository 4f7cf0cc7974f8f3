import { scalarPower } from '../math/approximate';
import { Floats, clear, floats } from '../math/vector';
import { REGION_CELLS } from './cells';
import { PsdFrame, MEAN_OVER_LOG_MEAN_DB } from './psd-frame';

/** A region's valleys are smoothed over this many frames, and are steady while they stay this near to their mean. */
const SMOOTHING_FRAMES: f32 = 4;
const STEADY_DB: f32 = 1;
/** After 3 s of that they are noise. A region narrower than this takes longer to give as much evidence. */
const NEEDED_FRAMES: f32 = 35;
const WIDE_HZ: f32 = 600;
/** They must also be this near their recent minimum. */
const NEAR_LOWEST_DB: f32 = 2;
/** 0.5 dB a second. */
const LOWEST_RISE_DB: f32 = 0.04;
/** The estimate is dropped if they fall by this much. */
const DROP_DB: f32 = 2;
const MEAN_FRAMES: f32 = 16;

class Region {
  smoothDb: f32 = 0;
  meanDb: f32 = 0;
  steadyFrames: f32 = 0;
  lowestDb: f32 = 0;
  learnedDb: f32 = 0;

  constructor(readonly neededFrames: f32) {}
}

/** Estimates broadband noise from the spectral valleys between partials. It needs no pause, and cannot estimate a tone. */
export class InterharmonicFloor {
  /** Each bin's power per Hz, or 0. */
  readonly density: Floats;
  private readonly means: Floats;
  private readonly regions: StaticArray<Region>;
  private frames: f32 = 0;

  constructor(
    private readonly frame: PsdFrame,
    binHz: f32,
  ) {
    this.density = floats(frame.powers.length);
    this.means = floats(frame.means.length);
    this.regions = new StaticArray<Region>(frame.valleys.length);
    for (let i = 0; i < frame.valleys.length; i++) {
      const hz = binHz * <f32>(frame.cells.edges[frame.cells.endOf(i)] - frame.cells.edges[i * REGION_CELLS]);
      this.regions[i] = new Region(NEEDED_FRAMES * max<f32>(1, WIDE_HZ / hz));
    }
  }

  update(): void {
    const frame = this.frame;
    const means = this.means;
    this.frames = min(this.frames + 1, MEAN_FRAMES);
    for (let cell = 0; cell < means.length; cell++) means[cell] += (frame.means[cell] - means[cell]) / this.frames;
    for (let i = 0; i < this.regions.length; i++) {
      const region = this.regions[i];
      const isNew = this.frames <= SMOOTHING_FRAMES;
      region.smoothDb += (frame.valleys[i] - region.smoothDb) / min(this.frames, SMOOTHING_FRAMES);
      region.lowestDb = isNew ? region.smoothDb : min(region.lowestDb + LOWEST_RISE_DB, region.smoothDb);
      // Narrow regions hold few bins, so their valleys vary more by chance.
      const tolerance = STEADY_DB + frame.cells.biases[i * REGION_CELLS] / 8;
      const isSteady = isNew || abs(region.smoothDb - region.meanDb) < tolerance;
      region.steadyFrames = isSteady ? min(region.steadyFrames + 1, region.neededFrames) : 1;
      region.meanDb += (region.smoothDb - region.meanDb) / region.steadyFrames;
      if (region.steadyFrames == region.neededFrames && region.meanDb < region.lowestDb + NEAR_LOWEST_DB)
        this.setFloor(i);
      else if (region.smoothDb < region.learnedDb - DROP_DB) this.clearFloor(i);
    }
  }

  reset(): void {
    clear(this.density);
    this.frames = 0;
    for (let i = 0; i < this.regions.length; i++) this.regions[i].steadyFrames = 0;
  }

  private setFloor(region: i32): void {
    const cells = this.frame.cells;
    for (let cell = region * REGION_CELLS; cell < cells.endOf(region); cell++) {
      const bias = cells.biases[cell] / sqrt<f32>(2 * MEAN_FRAMES);
      const power = scalarPower(cells.valley(this.means, cell) + bias + MEAN_OVER_LOG_MEAN_DB);
      this.density.fill(power, cells.edges[cell], cells.edges[cell + 1]);
    }
    this.regions[region].learnedDb = this.regions[region].meanDb;
  }

  private clearFloor(region: i32): void {
    const cells = this.frame.cells;
    this.density.fill(0, cells.edges[region * REGION_CELLS], cells.edges[cells.endOf(region)]);
    this.regions[region].learnedDb = -Infinity;
  }
}
