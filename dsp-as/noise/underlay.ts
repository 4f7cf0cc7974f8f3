import { scalarPower } from '../math/approximate';
import { Floats, clear, floats } from '../math/vector';
import { REGION_CELLS } from './cells';
import { Look, MEAN_OVER_LOG_MEAN_DB } from './look';

/** A region's valleys are smoothed over this many looks, and are steady while they stay this near to their mean. */
const SMOOTHING_LOOKS: f32 = 4;
const STEADY_DB: f32 = 1;
/** After 3 s of that they are noise. A region narrower than this takes longer to give as much evidence. */
const NEEDED_LOOKS: f32 = 35;
const WIDE_HZ: f32 = 600;
/** They must also be this near to the lowest that they have lately been. */
const NEAR_LOWEST_DB: f32 = 2;
/** 0.5 dB a second. */
const LOWEST_RISE_DB: f32 = 0.04;
/** They are forgotten if they sink by this much. */
const SUNK_DB: f32 = 2;
const MEAN_LOOKS: f32 = 16;

class Region {
  smoothDb: f32 = 0;
  meanDb: f32 = 0;
  steadyLooks: f32 = 0;
  lowestDb: f32 = 0;
  learnedDb: f32 = 0;

  constructor(readonly neededLooks: f32) {}
}

/** Finds the noise that lies between the partials of whatever is playing. It needs no pause, and learns no tone. */
export class Underlay {
  /** Each bin's power per Hz, or 0. */
  readonly density: Floats;
  private readonly means: Floats;
  private readonly regions: StaticArray<Region>;
  private looks: f32 = 0;

  constructor(
    private readonly look: Look,
    binHz: f32,
  ) {
    this.density = floats(look.powers.length);
    this.means = floats(look.means.length);
    this.regions = new StaticArray<Region>(look.valleys.length);
    for (let i = 0; i < look.valleys.length; i++) {
      const hz = binHz * <f32>(look.cells.edges[look.cells.endOf(i)] - look.cells.edges[i * REGION_CELLS]);
      this.regions[i] = new Region(NEEDED_LOOKS * max<f32>(1, WIDE_HZ / hz));
    }
  }

  follow(): void {
    const look = this.look;
    const means = this.means;
    this.looks = min(this.looks + 1, MEAN_LOOKS);
    for (let cell = 0; cell < means.length; cell++) means[cell] += (look.means[cell] - means[cell]) / this.looks;
    for (let i = 0; i < this.regions.length; i++) {
      const region = this.regions[i];
      const isNew = this.looks <= SMOOTHING_LOOKS;
      region.smoothDb += (look.valleys[i] - region.smoothDb) / min(this.looks, SMOOTHING_LOOKS);
      region.lowestDb = isNew ? region.smoothDb : min(region.lowestDb + LOWEST_RISE_DB, region.smoothDb);
      // Narrow regions hold few bins, so their valleys stray further by chance.
      const tolerance = STEADY_DB + look.cells.depths[i * REGION_CELLS] / 8;
      const isSteady = isNew || abs(region.smoothDb - region.meanDb) < tolerance;
      region.steadyLooks = isSteady ? min(region.steadyLooks + 1, region.neededLooks) : 1;
      region.meanDb += (region.smoothDb - region.meanDb) / region.steadyLooks;
      if (region.steadyLooks == region.neededLooks && region.meanDb < region.lowestDb + NEAR_LOWEST_DB) this.learn(i);
      else if (region.smoothDb < region.learnedDb - SUNK_DB) this.forget(i);
    }
  }

  reset(): void {
    clear(this.density);
    this.looks = 0;
    for (let i = 0; i < this.regions.length; i++) this.regions[i].steadyLooks = 0;
  }

  private learn(region: i32): void {
    const cells = this.look.cells;
    for (let cell = region * REGION_CELLS; cell < cells.endOf(region); cell++) {
      const depth = cells.depths[cell] / sqrt<f32>(2 * MEAN_LOOKS);
      const power = scalarPower(cells.valley(this.means, cell) + depth + MEAN_OVER_LOG_MEAN_DB);
      this.density.fill(power, cells.edges[cell], cells.edges[cell + 1]);
    }
    this.regions[region].learnedDb = this.regions[region].meanDb;
  }

  private forget(region: i32): void {
    const cells = this.look.cells;
    this.density.fill(0, cells.edges[region * REGION_CELLS], cells.edges[cells.endOf(region)]);
    this.regions[region].learnedDb = -Infinity;
  }
}
