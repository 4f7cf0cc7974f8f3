import { scalarDecibels } from '../math/approximate';
import { clamp } from '../math/scalar';
import { Floats, LANES, add, clear, copyAll, floats, load4, mul, splat, sumLanes } from '../math/vector';
import { Look, NO_DB, NO_DENSITY } from './look';
import { Stretch } from './stretch';

/** A stretch may be the pause after 0.35 s, or 0.6 s if it has tones. To replace one as loud it must be as long, or 1 s. */
const FEWEST_LOOKS: f32 = 3;
const FEWEST_TONAL_LOOKS: f32 = 6;
export const ENOUGH_LOOKS: f32 = 12;
/** A stretch may be this much louder than the pause that it replaces, and this much more for each look since: 0.2 dB a second. */
const LOUDER_DB: f32 = 1.5;
const LOUDER_DB_PER_LOOK: f32 = 0.017;
const CLEARLY_QUIETER_DB: f32 = 3;
/** A toneless stretch is the pause after 2 s, however loud it is. */
const LONG_LOOKS: f32 = 24;
/** One with tones may be a held note, so it is left alone until something this much louder has sounded. */
const LEAST_UNDER_DB: f32 = 3;
/** Noise lies under everything. The pause is dropped if less than this share of it lies under four times the sound. */
const LEAST_SUPPORT: f32 = 0.55;
const NOISE_SUPPORT: f32 = 0.9;
const SUPPORT_HEADROOM: f32 = 4;
const SUPPORT_RATE: f32 = 0.25;

// The log odds that a pause is noise are a weighted sum of its evidence. docs/denoising.md tells how they were fitted.
const BASE_ODDS: f32 = -3.7;
const BY_LOG_LOOKS: f32 = 2.4;
const BY_VALLEY_SHARE_DB: f32 = 0.51;
const BY_UNDER_DB: f32 = 0.67;
const BY_STRAY_DB: f32 = -4.2;
const BY_SHARE_NEVER_ABSENT: f32 = 7;
/** The fit counts only the error under music. Listeners also expect hiss to go before anything has been played. */
const BY_TONELESS: f32 = 2.5;
/** Noise that is half removed serves nobody, so the odds are squared. */
const BOLDNESS: f32 = 2;
const LEAST_VALLEY_SHARE_DB: f32 = -25;
const MOST_UNDER_DB: f32 = 20;

/** The quietest steady stretch so far, and the probability that it is noise and not music. */
export class Pause {
  /** Each bin's power per Hz; all 0 while there is no pause. */
  readonly density: Floats;
  /** Whether the latest look belongs to it, and whether it is then long and toneless: noise beyond doubt. */
  isSounding: bool = false;
  isPlain: bool = false;
  readonly stretch: Stretch;
  looks: f32 = 0;

  private totalDb: f32 = 0;
  private valleyShareDb: f32 = 0;
  private isToneless: bool = false;
  private strayDb: f32 = 0;
  private support: f32 = 0;
  /** The loudest that a new pause may be, and the loudest look of all. */
  private barDb: f32 = Infinity;
  private loudestDb: f32 = NO_DB;

  constructor(private readonly look: Look) {
    this.density = floats(look.powers.length);
    this.stretch = new Stretch(look);
  }

  /** Takes in the latest look. If that `isNoise` by the user's word, all such looks together are the pause. */
  follow(isNoise: bool): void {
    const stretch = this.stretch;
    stretch.extend(isNoise);
    this.loudestDb = max(this.loudestDb, this.look.totalDb);
    this.barDb += LOUDER_DB_PER_LOOK;
    const isQuieter = stretch.totalDb < this.barDb - LOUDER_DB - CLEARLY_QUIETER_DB;
    const needed = isQuieter ? FEWEST_LOOKS : clamp(this.looks, FEWEST_LOOKS, ENOUGH_LOOKS);
    const qualifies = stretch.looks >= needed && stretch.totalDb < this.barDb;
    const isLong = stretch.looks >= LONG_LOOKS;
    if (isNoise || qualifies || isLong) stretch.measure();
    this.isPlain = isNoise || (isLong && stretch.isToneless && !stretch.isDying);
    const isKnown = stretch.isToneless || stretch.looks >= FEWEST_TONAL_LOOKS;
    this.isSounding = this.isPlain || (qualifies && isKnown && !stretch.isDying);
    if (!this.isSounding) return this.check();
    copyAll(this.density, stretch.powers);
    if (isNoise) return this.believe();
    this.begin(stretch.looks, stretch.totalDb, stretch.valleyShareDb, stretch.levelStray + stretch.shapeStray);
    this.isToneless = stretch.isToneless;
  }

  /** Takes what `density` has been filled with for noise. */
  believe(): void {
    const totalDb = scalarDecibels(this.total());
    this.begin(LONG_LOOKS, totalDb, 0, 0);
    this.loudestDb = max(this.loudestDb, totalDb + MOST_UNDER_DB);
  }

  total(): f32 {
    let sum = splat(NO_DENSITY);
    for (let bin = 0; bin < this.density.length; bin += LANES) sum = add(sum, load4(this.density, bin));
    return sumLanes(sum);
  }

  /** `neverAbsent` is the share of its power that has been there all along. */
  probability(neverAbsent: f32): f32 {
    const underDb = clamp<f32>(this.loudestDb - this.totalDb, 0, MOST_UNDER_DB);
    if (this.looks == 0 || (underDb < LEAST_UNDER_DB && !this.isToneless)) return 0;
    const odds =
      BASE_ODDS +
      BY_LOG_LOOKS * Mathf.log(min(this.looks, LONG_LOOKS)) +
      BY_VALLEY_SHARE_DB * max(this.valleyShareDb, LEAST_VALLEY_SHARE_DB) +
      BY_UNDER_DB * underDb +
      BY_STRAY_DB * this.strayDb +
      BY_SHARE_NEVER_ABSENT * neverAbsent +
      BY_TONELESS * <f32>this.isToneless;
    return 1 / (1 + Mathf.exp(-BOLDNESS * odds));
  }

  reset(): void {
    this.drop();
    this.stretch.looks = 0;
    this.loudestDb = NO_DB;
  }

  private begin(looks: f32, totalDb: f32, valleyShareDb: f32, strayDb: f32): void {
    this.looks = looks;
    this.totalDb = totalDb;
    this.valleyShareDb = valleyShareDb;
    this.strayDb = strayDb;
    this.support = NOISE_SUPPORT;
    this.barDb = totalDb + LOUDER_DB;
  }

  private check(): void {
    if (this.looks == 0) return;
    let under = splat(0);
    for (let bin = 0; bin < this.density.length; bin += LANES) {
      under = add(
        under,
        f32x4.pmin(load4(this.density, bin), mul(splat(SUPPORT_HEADROOM), load4(this.look.powers, bin))),
      );
    }
    this.support += SUPPORT_RATE * (sumLanes(under) / this.total() - this.support);
    if (this.support < LEAST_SUPPORT) this.drop();
  }

  private drop(): void {
    clear(this.density);
    this.looks = 0;
    this.barDb = Infinity;
  }
}
