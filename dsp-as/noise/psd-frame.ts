import { decibels, scalarDecibels } from '../math/approximate';
import { Floats, LANES, add, floats, load4, splat, store4, sumLanes } from '../math/vector';
import { Cells, REGION_CELLS } from './cells';

/** A density far below any sound, per Hz, that keeps logarithms finite. */
export const NO_DENSITY: f32 = 1e-22;
export const NO_DB: f32 = -220;
/** The bias of a log-periodogram: the mean level of noise lies this far below the level of its mean power. */
export const MEAN_OVER_LOG_MEAN_DB: f32 = 2.5;

/** One frame of the power spectral density (PSD), with the summaries that the noise estimators use. */
export class PsdFrame {
  /** Each bin's power per Hz, and that in dB. */
  readonly powers: Floats;
  readonly levels: Floats;
  /** The level of their sum. */
  totalDb: f32 = NO_DB;
  /** Each cell's mean level, and the mean of each region's valleys. */
  readonly means: Floats;
  readonly valleys: Floats;

  constructor(
    bins: i32,
    readonly cells: Cells,
  ) {
    this.powers = floats(bins);
    this.levels = floats(bins);
    this.means = floats(cells.count);
    this.valleys = floats(cells.regions);
  }

  /** Computes the other fields from `powers`. */
  measure(): void {
    const cells = this.cells;
    let total = splat(0);
    for (let bin = 0; bin < this.powers.length; bin += LANES) {
      const power = add(load4(this.powers, bin), splat(NO_DENSITY));
      store4(this.levels, bin, inline.always(decibels(power)));
      total = add(total, power);
    }
    this.totalDb = scalarDecibels(sumLanes(total));
    cells.gather(this.levels, this.means);
    for (let region = 0, cell = 0; region < cells.regions; region++) {
      let sum: f32 = 0;
      for (; cell < cells.endOf(region); cell++) sum += cells.valley(this.means, cell);
      this.valleys[region] = sum / <f32>(cell - region * REGION_CELLS);
    }
  }
}
