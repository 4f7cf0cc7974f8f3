import { flushDenormal, smoothing } from '../math/scalar';
import { HIGHEST_BUZZ, distanceFromMultiple } from './pattern';

/** Somebody is talking if, for this share of about this long, there was a pitch that is not the buzz, or a sound with none. */
const TALK_SHARE: f32 = 0.4;
const TALK_SECONDS: f64 = 0.06;
/** That sound must raise the power by this factor, over about a cycle. */
const COVERING_RATIO: f64 = 1.4;
const POWER_SECONDS: f64 = 0.02;
/** Frequencies this many hertz apart may be the same line. */
const NEAR_HZ: f64 = 3;

/** Whether a pitch has a partial where this mains would buzz, as 75 Hz has at 150 Hz. */
function meetsBuzz(pitchHz: f64, nominalHz: f64): bool {
  for (let k = 2; k <= HIGHEST_BUZZ; k++) if (distanceFromMultiple(k * nominalHz, pitchHz) < NEAR_HZ) return true;
  return false;
}

/** A buzz at two or three times the mains is the same signal as a note there. This decides from the context. */
export class BuzzContext {
  /** Whether such a buzz is worth following, and whether it is now known to be hum. */
  mayBeHum: bool = false;
  isHum: bool = false;
  private readonly rate: f32;
  private readonly powerRate: f32;
  private talk: f32 = 0;
  private power: f32 = 0;

  constructor(hopSeconds: f64) {
    this.powerRate = smoothing(POWER_SECONDS, hopSeconds);
    this.rate = smoothing(TALK_SECONDS, hopSeconds);
  }

  /**
   * Takes one hop's pitch and mean square, and that of the tracked buzz. Each is 0 if there is none. `isNamed` says that
   * the user has chosen the mains frequency.
   */
  update(pitchHz: f64, power: f32, buzzPower: f64, isNamed: bool, expectsTalk: bool): void {
    this.power = flushDenormal(this.power + this.powerRate * (power - this.power));
    const isCovered = pitchHz == 0 && buzzPower > 0 && this.power > COVERING_RATIO * buzzPower;
    const isForeign = min(distanceFromMultiple(pitchHz, 50), distanceFromMultiple(pitchHz, 60)) > NEAR_HZ;
    const isLowNote = isForeign && (meetsBuzz(pitchHz, 50) || meetsBuzz(pitchHz, 60));
    const isTalk = expectsTalk && (isForeign || isCovered) && !isLowNote;
    this.talk = flushDenormal(this.talk + this.rate * (<f32>isTalk - this.talk));
    this.mayBeHum = !isLowNote && (isNamed || expectsTalk);
    // What holds steady while somebody talks is not that voice.
    this.isHum = isNamed || this.talk > TALK_SHARE;
  }
}
