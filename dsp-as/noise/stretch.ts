import { scalarDecibels, scalarPower, towards } from '../math/approximate';
import { Floats, LANES, floats, load4, splat, store4 } from '../math/vector';
import { Look, MEAN_OVER_LOG_MEAN_DB, NO_DENSITY } from './look';

/** A stretch ends at a look whose whole level, or whose valleys on average, are this far from its own. */
const LEVEL_BREAK_DB: f32 = 4;
const SHAPE_BREAK_DB: f32 = 4;
/** No one region counts for more than this, so a click in the treble does not end it. */
const LARGEST_STRAY_DB: f32 = 6;
/** The regions under 6 kHz. Higher ones may be empty. */
const JUDGED_REGIONS: i32 = 13;
/** It is dying if this share of its straying is downwards, and that is more than hiss gives by chance. */
const DYING_SHARE: f32 = 0.7;
const CHANCE_DRIFT_DB: f32 = 0.15;
/** Unless it is as pure as a note, it may also sink as a fan can: by this for each look, which is 2 dB a second. */
const NOTE_SHARE_DB: f32 = -15;
const NOISE_DRIFT_DB: f32 = 0.04;
/** It is hiss or rumble if this share of its power lies within this factor of the valleys. */
const TONELESS_SHARE: f32 = 0.7;
const NEAR_VALLEY: f32 = 3;
/** 4 s. */
const MEMORY_LOOKS: f32 = 48;

/** The latest stretch of sound that has been steady: a pause, or a held note. */
export class Stretch {
  looks: f32 = 0;
  /** Its mean power per Hz in each bin, and its mean level there and in all. */
  readonly powers: Floats;
  readonly levels: Floats;
  totalDb: f32 = 0;
  /** How far its looks have strayed from it on average, in dB: in their whole level, and in their valleys. */
  levelStray: f32 = 0;
  shapeStray: f32 = 0;
  /** After `measure`: how much of its power lies in the valleys, which is all of hiss, less of a fan and far less of a chord. */
  valleyShareDb: f32 = 0;
  isToneless: bool = false;
  /** Whether its level has been falling all along, as that of a note or a cymbal does. */
  isDying: bool = false;
  /** `levelStray` with its sign. */
  private levelDrift: f32 = 0;
  private readonly meanPowers: Floats;
  private readonly valleys: Floats;
  private readonly means: Floats;

  constructor(private readonly look: Look) {
    this.levels = floats(look.levels.length);
    this.valleys = floats(min(look.valleys.length, JUDGED_REGIONS));
    this.powers = floats(look.levels.length);
    this.meanPowers = floats(look.means.length);
    this.means = floats(look.means.length);
  }

  /** Adds the latest look, or starts again from it. If it `goesOn`, nothing ends it. */
  extend(goesOn: bool): void {
    const look = this.look;
    const valleys = this.valleys;
    let squares: f32 = 0;
    for (let region = 0; region < valleys.length; region++) {
      const stray = min(abs(look.valleys[region] - valleys[region]), LARGEST_STRAY_DB);
      squares += stray * stray;
    }
    const shapeStray = sqrt((squares * this.looks) / (<f32>valleys.length * (this.looks + 1)));
    const levelStray = abs(look.totalDb - this.totalDb);
    if (this.looks > 0 && (goesOn || (levelStray < LEVEL_BREAK_DB && shapeStray < SHAPE_BREAK_DB))) {
      this.levelStray += (levelStray - this.levelStray) / this.looks;
      this.levelDrift += (look.totalDb - this.totalDb - this.levelDrift) / this.looks;
      this.shapeStray += (shapeStray - this.shapeStray) / this.looks;
    } else {
      this.looks = this.levelDrift = this.levelStray = this.shapeStray = 0;
    }
    this.looks = goesOn ? this.looks + 1 : min(this.looks + 1, MEMORY_LOOKS);
    const rate: f32 = 1 / this.looks;
    this.totalDb += rate * (look.totalDb - this.totalDb);
    for (let region = 0; region < valleys.length; region++)
      valleys[region] += rate * (look.valleys[region] - valleys[region]);
    for (let bin = 0; bin < this.levels.length; bin += LANES) {
      store4(this.levels, bin, towards(load4(this.levels, bin), load4(look.levels, bin), splat(rate)));
      store4(this.powers, bin, towards(load4(this.powers, bin), load4(look.powers, bin), splat(rate)));
    }
  }

  /** Works out what kind of sound it is. */
  measure(): void {
    const cells = this.look.cells;
    cells.gather(this.levels, this.means);
    cells.gather(this.powers, this.meanPowers);
    let inValleys: f32 = 0;
    let nearValleys: f32 = 0;
    let all = NO_DENSITY;
    for (let cell = 0; cell < cells.count; cell++) {
      const width = <f32>(cells.edges[cell + 1] - cells.edges[cell]);
      const depth = cells.depths[cell] / sqrt(this.looks);
      const valley = scalarPower(cells.valley(this.means, cell) + depth + MEAN_OVER_LOG_MEAN_DB);
      inValleys += width * valley;
      nearValleys += width * min(this.meanPowers[cell], NEAR_VALLEY * valley);
      all += width * this.meanPowers[cell];
    }
    this.valleyShareDb = min<f32>(scalarDecibels(inValleys / all), 0);
    this.isToneless = nearValleys > TONELESS_SHARE * all;
    const allowedDb = CHANCE_DRIFT_DB + (this.valleyShareDb > NOTE_SHARE_DB ? NOISE_DRIFT_DB * this.looks : 0);
    this.isDying = -this.levelDrift > max(DYING_SHARE * this.levelStray, allowedDb);
  }
}
