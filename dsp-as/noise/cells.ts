import { Floats, floats } from '../math/vector';

/** A cell's width relative to its frequency, so that five span a vibrato, and its minimum: the window's resolution. */
const RELATIVE_WIDTH: f32 = 0.02;
const NARROWEST_HZ: f32 = 11.7;
/** A valley is the minimum over a cell and this many to each side. */
const VALLEY_REACH: i32 = 2;
/** In noise alone, that lies this many standard deviations under their mean. */
const VALLEY_DEPTH: f32 = 1.16;
/** The standard deviation of a bin's level in noise, in dB, and the bandwidth of one independent bin. */
const NOISE_SPREAD_DB: f32 = 5.6;
const INDEPENDENT_BIN_HZ: f32 = 9.4;
export const REGION_CELLS: i32 = 12;

/** Averages a spectrum's levels over narrow bands (cells), and finds the valleys between partials. Levels are in dB. */
export class Cells {
  readonly count: i32;
  /** Cells are taken in regions of about a third of an octave. The last has what is left over. */
  readonly regions: i32;
  /** Each cell's first bin, and the last cell's end. */
  readonly edges: StaticArray<i32>;
  /** The bias of each cell's valley: how far it lies below the noise level, in a single frame. */
  readonly biases: Floats;

  constructor(bins: i32, binHz: f32) {
    const narrowest = <i32>nearest(NARROWEST_HZ / binHz);
    let count = 0;
    for (let bin = 0; bin < bins; count++) bin += max(narrowest, <i32>(RELATIVE_WIDTH * <f32>bin));
    this.count = count;
    this.regions = count / REGION_CELLS;
    this.edges = new StaticArray<i32>(count + 1);
    this.biases = floats(count);
    for (let cell = 0, bin = 0; cell < count; cell++) {
      const width = max(narrowest, <i32>(RELATIVE_WIDTH * <f32>bin));
      this.edges[cell + 1] = min((bin += width), bins);
      this.biases[cell] = (VALLEY_DEPTH * NOISE_SPREAD_DB) / sqrt((<f32>width * binHz) / INDEPENDENT_BIN_HZ);
    }
  }

  /** Gives each cell's mean level. */
  gather(levels: Floats, means: Floats): void {
    for (let cell = 0, bin = 0; cell < this.count; cell++) {
      let sum: f32 = 0;
      for (const end = this.edges[cell + 1]; bin < end; bin++) sum += levels[bin];
      means[cell] = sum / <f32>(bin - this.edges[cell]);
    }
  }

  valley(means: Floats, cell: i32): f32 {
    let minimum = means[cell];
    for (let near = max(cell - VALLEY_REACH, 0); near <= min(cell + VALLEY_REACH, this.count - 1); near++) {
      minimum = means[near] < minimum ? means[near] : minimum;
    }
    return minimum;
  }

  /** The cell after a region's last. */
  endOf(region: i32): i32 {
    return region == this.regions - 1 ? this.count : (region + 1) * REGION_CELLS;
  }
}
