import { scalarDecibels, scalarPower } from '../math/approximate';
import { clamp } from '../math/scalar';
import { Floats, clear, copyAll, floats } from '../math/vector';
import { HEADROOM_DB, NoiseCeiling } from './ceiling';
import { Look, NO_DB } from './look';
import { shareAtLevel, shareUnder, totalOf } from './overlap';
import { PAUSE_WEIGHTS } from './pause-weights';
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
/** Noise lies under everything. The pause is dropped if less than this share of it lies under four times the sound. */
const LEAST_SUPPORT: f32 = 0.55;
const NOISE_SUPPORT: f32 = 0.9;
const SUPPORT_HEADROOM: f32 = 4;
const SUPPORT_RATE: f32 = 0.25;

/** The memory of the loudest sound fades by 0.5 dB a second. */
const FADE_DB_PER_LOOK: f32 = 0.043;
/** Past these, the evidence is no stronger. */
const LEAST_VALLEY_SHARE_DB: f32 = -40;
const MOST_OVER_DB: f32 = 10;

/** The log odds that a pause is noise are a weighted sum of these. training/pause fits the weights. */
enum Evidence {
  Bias,
  LogLooks,
  ValleyShareDb,
  StrayDb,
  Toneless,
  /** How much louder the sound has been while the pause was heard to go on under it, at its own level. */
  OverDb,
}

/** The quietest steady stretch so far, and the probability that it is noise and not music. */
export class Pause {
  /** Each bin's power per Hz; all 0 while there is no pause. */
  readonly density: Floats;
  /** Whether the latest look belongs to it, and whether it is then long and toneless: noise beyond doubt. */
  isSounding: bool = false;
  isPlain: bool = false;
  readonly stretch: Stretch;
  looks: f32 = 0;
  /** By `Evidence`. */
  readonly evidence: Floats = floats(PAUSE_WEIGHTS.length);

  private totalDb: f32 = 0;
  private support: f32 = 0;
  /** The loudest that a new pause may be, and the loudest recent look. */
  private barDb: f32 = Infinity;
  private loudestDb: f32 = NO_DB;
  /** The ceiling and the loudest look as they were when the stretch began. */
  private readonly earlierCeiling: Floats;
  private earlierDb: f32 = NO_DB;

  constructor(
    private readonly look: Look,
    private readonly ceiling: NoiseCeiling,
  ) {
    this.density = floats(look.powers.length);
    this.earlierCeiling = floats(look.powers.length);
    this.stretch = new Stretch(look);
    this.evidence[Evidence.Bias] = 1;
  }

  /** Lets time pass, in silence too. */
  age(looks: f32): void {
    this.loudestDb = max(this.loudestDb - FADE_DB_PER_LOOK * looks, NO_DB);
  }

  /** Takes in the latest look. If that `isNoise` by the user's word, all such looks together are the pause. */
  follow(isNoise: bool): void {
    const stretch = this.stretch;
    stretch.extend(isNoise);
    if (stretch.looks == 1) {
      copyAll(this.earlierCeiling, this.ceiling.density);
      this.earlierDb = this.loudestDb;
    }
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
    if (this.isPlain) this.ceiling.lift();
    if (this.isSounding) this.adopt();
    else if (this.looks > 0) this.check();
    if (isNoise) this.believe();
  }

  /** Takes what `density` has been filled with for noise. */
  believe(): void {
    this.begin(LONG_LOOKS, scalarDecibels(totalOf(this.density)), 0, 0, true, MOST_OVER_DB);
  }

  probability(): f32 {
    if (this.looks == 0) return 0;
    const evidence = this.evidence;
    let logOdds: f32 = 0;
    for (let i = 0; i < evidence.length; i++) logOdds += PAUSE_WEIGHTS[i] * evidence[i];
    return 1 / (1 + Mathf.exp(-logOdds));
  }

  reset(): void {
    this.drop();
    this.stretch.looks = 0;
    this.loudestDb = NO_DB;
  }

  /** Makes the stretch the pause. As far as it is the last pause over again, it keeps what was heard over that. */
  private adopt(): void {
    const stretch = this.stretch;
    const shared = shareUnder(stretch.powers, this.density, SUPPORT_HEADROOM);
    const heardEarlier = shareAtLevel(stretch.powers, this.earlierCeiling, scalarPower(-HEADROOM_DB));
    const earlierOverDb = heardEarlier * clamp<f32>(this.earlierDb - stretch.totalDb, 0, MOST_OVER_DB);
    const overDb = earlierOverDb + shared * (this.evidence[Evidence.OverDb] - earlierOverDb);
    copyAll(this.density, stretch.powers);
    const strayDb = stretch.levelStray + stretch.shapeStray;
    this.begin(stretch.looks, stretch.totalDb, stretch.valleyShareDb, strayDb, stretch.isToneless, overDb);
  }

  private begin(looks: f32, totalDb: f32, valleyShareDb: f32, strayDb: f32, isToneless: bool, overDb: f32): void {
    const evidence = this.evidence;
    this.looks = looks;
    this.totalDb = totalDb;
    this.support = NOISE_SUPPORT;
    this.barDb = totalDb + LOUDER_DB;
    evidence[Evidence.LogLooks] = Mathf.log(min(looks, LONG_LOOKS));
    evidence[Evidence.ValleyShareDb] = max(valleyShareDb, LEAST_VALLEY_SHARE_DB);
    evidence[Evidence.StrayDb] = strayDb;
    evidence[Evidence.Toneless] = <f32>isToneless;
    evidence[Evidence.OverDb] = overDb;
  }

  /** Weighs the pause against a look that is not part of it. */
  private check(): void {
    const look = this.look;
    const overDb = shareAtLevel(this.density, look.powers, 1) * min(look.totalDb - this.totalDb, MOST_OVER_DB);
    this.evidence[Evidence.OverDb] = max(this.evidence[Evidence.OverDb], overDb);
    this.support += SUPPORT_RATE * (shareUnder(this.density, look.powers, SUPPORT_HEADROOM) - this.support);
    if (this.support < LEAST_SUPPORT) this.drop();
  }

  private drop(): void {
    clear(this.density);
    this.looks = 0;
    this.barDb = Infinity;
  }
}
