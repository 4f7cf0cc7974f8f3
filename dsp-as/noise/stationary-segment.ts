import { scalarDecibels, scalarPower, towards } from '../math/approximate';
import { Floats, LANES, floats, load4, splat, store4 } from '../math/vector';
import { PsdFrame, MEAN_OVER_LOG_MEAN_DB, NO_DENSITY } from './psd-frame';

/** A segment ends at a frame whose whole level, or whose valleys on average, are this far from its own. */
const LEVEL_BREAK_DB: f32 = 4;
const SHAPE_BREAK_DB: f32 = 4;
/** No one region counts for more than this, so a click in the treble does not end it. */
const MAX_DEVIATION_DB: f32 = 6;
/** Only the regions under 6 kHz are compared. Higher ones may be empty. */
const COMPARED_REGIONS: i32 = 13;
/** A segment is decaying if this fraction of its deviation is downwards, and exceeds the random drift of hiss. */
const DECAY_FRACTION: f32 = 0.7;
const CHANCE_DRIFT_DB: f32 = 0.15;
/**
 * A segment with a higher valley ratio than a note's may also fall as a fan can: by this per frame, or 2 dB a second.
 */
const NOTE_VALLEY_RATIO_DB: f32 = -15;
const NOISE_DRIFT_DB: f32 = 0.04;
/** A segment is toneless (hiss or rumble) if this fraction of its power lies within this factor of the valleys. */
const TONELESS_FRACTION: f32 = 0.7;
const NEAR_VALLEY: f32 = 3;
/** 4 s. */
const MEMORY_FRAMES: f32 = 48;

/** The latest run of frames with a stationary spectrum: a pause, or a held note. */
export class StationarySegment {
  frames: f32 = 0;
  /** Each bin's mean power per Hz and mean level, and the mean total level. */
  readonly powers: Floats;
  readonly levels: Floats;
  totalDb: f32 = 0;
  /** The mean deviation of its frames from it, in dB: in their whole level, and in their valleys. */
  levelDeviation: f32 = 0;
  shapeDeviation: f32 = 0;
  /**
   * After `measure`: the power at the valleys' level over the total. It is 0 dB for hiss, lower for a fan, and far
   * lower for a chord.
   */
  valleyRatioDb: f32 = 0;
  isToneless: bool = false;
  /** Whether its level has been falling all along, as that of a note or a cymbal does. */
  isDecaying: bool = false;
  /** `levelDeviation` with its sign. */
  private levelDrift: f32 = 0;
  private readonly meanPowers: Floats;
  private readonly valleys: Floats;
  private readonly means: Floats;

  constructor(private readonly frame: PsdFrame) {
    this.levels = floats(frame.levels.length);
    this.valleys = floats(min(frame.valleys.length, COMPARED_REGIONS));
    this.powers = floats(frame.levels.length);
    this.meanPowers = floats(frame.means.length);
    this.means = floats(frame.means.length);
  }

  /** Adds the latest frame, or starts a new segment from it. With `isForced`, it is always added. */
  extend(isForced: bool): void {
    const frame = this.frame;
    const valleys = this.valleys;
    let squares: f32 = 0;
    for (let region = 0; region < valleys.length; region++) {
      const deviation = min(abs(frame.valleys[region] - valleys[region]), MAX_DEVIATION_DB);
      squares += deviation * deviation;
    }
    const shapeDeviation = sqrt((squares * this.frames) / (<f32>valleys.length * (this.frames + 1)));
    const levelDeviation = abs(frame.totalDb - this.totalDb);
    if (this.frames > 0 && (isForced || (levelDeviation < LEVEL_BREAK_DB && shapeDeviation < SHAPE_BREAK_DB))) {
      this.levelDeviation += (levelDeviation - this.levelDeviation) / this.frames;
      this.levelDrift += (frame.totalDb - this.totalDb - this.levelDrift) / this.frames;
      this.shapeDeviation += (shapeDeviation - this.shapeDeviation) / this.frames;
    } else {
      this.frames = this.levelDrift = this.levelDeviation = this.shapeDeviation = 0;
    }
    this.frames = isForced ? this.frames + 1 : min(this.frames + 1, MEMORY_FRAMES);
    const rate: f32 = 1 / this.frames;
    this.totalDb += rate * (frame.totalDb - this.totalDb);
    for (let region = 0; region < valleys.length; region++)
      valleys[region] += rate * (frame.valleys[region] - valleys[region]);
    for (let bin = 0; bin < this.levels.length; bin += LANES) {
      store4(this.levels, bin, towards(load4(this.levels, bin), load4(frame.levels, bin), splat(rate)));
      store4(this.powers, bin, towards(load4(this.powers, bin), load4(frame.powers, bin), splat(rate)));
    }
  }

  /** Computes `valleyRatioDb`, `isToneless` and `isDecaying`. */
  measure(): void {
    const cells = this.frame.cells;
    cells.gather(this.levels, this.means);
    cells.gather(this.powers, this.meanPowers);
    let inValleys: f32 = 0;
    let nearValleys: f32 = 0;
    let all = NO_DENSITY;
    for (let cell = 0; cell < cells.count; cell++) {
      const width = <f32>(cells.edges[cell + 1] - cells.edges[cell]);
      const bias = cells.biases[cell] / sqrt(this.frames);
      const valley = scalarPower(cells.valley(this.means, cell) + bias + MEAN_OVER_LOG_MEAN_DB);
      inValleys += width * valley;
      nearValleys += width * min(this.meanPowers[cell], NEAR_VALLEY * valley);
      all += width * this.meanPowers[cell];
    }
    this.valleyRatioDb = min<f32>(scalarDecibels(inValleys / all), 0);
    this.isToneless = nearValleys > TONELESS_FRACTION * all;
    const allowedDb = CHANCE_DRIFT_DB + (this.valleyRatioDb > NOTE_VALLEY_RATIO_DB ? NOISE_DRIFT_DB * this.frames : 0);
    this.isDecaying = -this.levelDrift > max(DECAY_FRACTION * this.levelDeviation, allowedDb);
  }
}
