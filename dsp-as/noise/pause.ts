import { scalarDecibels, scalarPower } from '../math/approximate';
import { clamp } from '../math/scalar';
import { Floats, clear, copyAll, floats } from '../math/vector';
import { HEADROOM_DB, NoiseCeiling } from './ceiling';
import { PsdFrame, NO_DB } from './psd-frame';
import { fractionAtLevel, fractionUnder, totalOf } from './overlap';
import { PAUSE_WEIGHTS } from './pause-weights';
import { StationarySegment } from './stationary-segment';

/**
 * A segment can become the pause after 0.35 s, or 0.6 s if it has tones. To replace an equally loud pause, it must last
 * as long as that did, up to 1 s.
 */
const MIN_FRAMES: f32 = 3;
const MIN_TONAL_FRAMES: f32 = 6;
export const ENOUGH_FRAMES: f32 = 12;
/** A segment may be this much louder than the pause that it replaces, and this much more for each frame since: 0.2 dB a second. */
const LOUDER_DB: f32 = 1.5;
const LOUDER_DB_PER_FRAME: f32 = 0.017;
const CLEARLY_QUIETER_DB: f32 = 3;
/** A toneless segment is the pause after 2 s, however loud it is. */
const LONG_FRAMES: f32 = 24;
/**
 * Noise is always present. The support is the smoothed fraction of the pause's power that lies under the input plus 6
 * dB, and the pause is dropped if that falls below the minimum.
 */
const MIN_SUPPORT: f32 = 0.55;
const INITIAL_SUPPORT: f32 = 0.9;
const SUPPORT_HEADROOM: f32 = 4;
const SUPPORT_RATE: f32 = 0.25;

/** The memory of the loudest sound fades by 0.5 dB a second. */
const FADE_DB_PER_FRAME: f32 = 0.043;
/** The features are clamped to these. */
const MIN_VALLEY_RATIO_DB: f32 = -40;
const MAX_OVER_DB: f32 = 10;

/** The log odds that a pause is noise are a weighted sum of these. training/pause fits the weights. */
enum PauseFeature {
  Bias,
  LogFrames,
  ValleyRatioDb,
  DeviationDb,
  Toneless,
  /** How much louder the input has been while the pause's spectrum stayed present beneath it. */
  OverDb,
}

/** The quietest steady segment so far, and the probability that it is noise and not music. */
export class Pause {
  /** Each bin's power per Hz; all 0 while there is no pause. */
  readonly density: Floats;
  /** Whether the latest frame belongs to it, and whether it is then long and toneless: noise beyond doubt. */
  isCurrent: bool = false;
  isCertain: bool = false;
  readonly segment: StationarySegment;
  frames: f32 = 0;
  /** By `PauseFeature`. */
  readonly features: Floats = floats(PAUSE_WEIGHTS.length);

  private totalDb: f32 = 0;
  private support: f32 = 0;
  /** The loudest that a new pause may be, and the loudest recent frame. */
  private thresholdDb: f32 = Infinity;
  private loudestDb: f32 = NO_DB;
  /** The ceiling and the loudest frame as they were when the segment began. */
  private readonly earlierCeiling: Floats;
  private earlierDb: f32 = NO_DB;

  constructor(
    private readonly frame: PsdFrame,
    private readonly ceiling: NoiseCeiling,
  ) {
    this.density = floats(frame.powers.length);
    this.earlierCeiling = floats(frame.powers.length);
    this.segment = new StationarySegment(frame);
    this.features[PauseFeature.Bias] = 1;
  }

  /** Decays the memory of the loudest frame. It is called in silence too. */
  age(frames: f32): void {
    this.loudestDb = max(this.loudestDb - FADE_DB_PER_FRAME * frames, NO_DB);
  }

  /** `isNoise` says that the user has marked the latest frame as noise. All such frames then form the pause. */
  update(isNoise: bool): void {
    const segment = this.segment;
    segment.extend(isNoise);
    if (segment.frames == 1) {
      copyAll(this.earlierCeiling, this.ceiling.density);
      this.earlierDb = this.loudestDb;
    }
    this.loudestDb = max(this.loudestDb, this.frame.totalDb);
    this.thresholdDb += LOUDER_DB_PER_FRAME;
    const isQuieter = segment.totalDb < this.thresholdDb - LOUDER_DB - CLEARLY_QUIETER_DB;
    const needed = isQuieter ? MIN_FRAMES : clamp(this.frames, MIN_FRAMES, ENOUGH_FRAMES);
    const qualifies = segment.frames >= needed && segment.totalDb < this.thresholdDb;
    const isLong = segment.frames >= LONG_FRAMES;
    if (isNoise || qualifies || isLong) segment.measure();
    this.isCertain = isNoise || (isLong && segment.isToneless && !segment.isDecaying);
    const isLongEnough = segment.isToneless || segment.frames >= MIN_TONAL_FRAMES;
    this.isCurrent = this.isCertain || (qualifies && isLongEnough && !segment.isDecaying);
    if (this.isCertain) this.ceiling.clearMinima();
    if (this.isCurrent) this.adoptSegment();
    else if (this.frames > 0) this.check();
    if (isNoise) this.acceptAsNoise();
  }

  /** Treats the present `density` as certain noise. */
  acceptAsNoise(): void {
    this.begin(LONG_FRAMES, scalarDecibels(totalOf(this.density)), 0, 0, true, MAX_OVER_DB);
  }

  probability(): f32 {
    if (this.frames == 0) return 0;
    const features = this.features;
    let logOdds: f32 = 0;
    for (let i = 0; i < features.length; i++) logOdds += PAUSE_WEIGHTS[i] * features[i];
    return 1 / (1 + Mathf.exp(-logOdds));
  }

  reset(): void {
    this.drop();
    this.segment.frames = 0;
    this.loudestDb = NO_DB;
  }

  /** Makes the segment the pause. It inherits the old pause's `OverDb` in proportion to their spectral overlap. */
  private adoptSegment(): void {
    const segment = this.segment;
    const shared = fractionUnder(segment.powers, this.density, SUPPORT_HEADROOM);
    const presentEarlier = fractionAtLevel(segment.powers, this.earlierCeiling, scalarPower(-HEADROOM_DB));
    const earlierOverDb = presentEarlier * clamp<f32>(this.earlierDb - segment.totalDb, 0, MAX_OVER_DB);
    const overDb = earlierOverDb + shared * (this.features[PauseFeature.OverDb] - earlierOverDb);
    copyAll(this.density, segment.powers);
    const deviationDb = segment.levelDeviation + segment.shapeDeviation;
    this.begin(segment.frames, segment.totalDb, segment.valleyRatioDb, deviationDb, segment.isToneless, overDb);
  }

  private begin(frames: f32, totalDb: f32, valleyRatioDb: f32, deviationDb: f32, isToneless: bool, overDb: f32): void {
    const features = this.features;
    this.frames = frames;
    this.totalDb = totalDb;
    this.support = INITIAL_SUPPORT;
    this.thresholdDb = totalDb + LOUDER_DB;
    features[PauseFeature.LogFrames] = Mathf.log(min(frames, LONG_FRAMES));
    features[PauseFeature.ValleyRatioDb] = max(valleyRatioDb, MIN_VALLEY_RATIO_DB);
    features[PauseFeature.DeviationDb] = deviationDb;
    features[PauseFeature.Toneless] = <f32>isToneless;
    features[PauseFeature.OverDb] = overDb;
  }

  /** Tests the pause against a frame that is not part of it, and drops it if that frame lies below it. */
  private check(): void {
    const frame = this.frame;
    const overDb = fractionAtLevel(this.density, frame.powers, 1) * min(frame.totalDb - this.totalDb, MAX_OVER_DB);
    this.features[PauseFeature.OverDb] = max(this.features[PauseFeature.OverDb], overDb);
    this.support += SUPPORT_RATE * (fractionUnder(this.density, frame.powers, SUPPORT_HEADROOM) - this.support);
    if (this.support < MIN_SUPPORT) this.drop();
  }

  private drop(): void {
    clear(this.density);
    this.frames = 0;
    this.thresholdDb = Infinity;
  }
}
