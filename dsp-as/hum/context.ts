import { flushDenormal, smoothing } from '../math/scalar';
import { HIGHEST_BUZZ, distanceFromMultiple } from './pattern';

/**
 * Speech detection: for this fraction of about this long, there is a pitch other than the buzz, or an unpitched sound.
 */
const SPEECH_FRACTION: f32 = 0.4;
const SPEECH_SECONDS: f64 = 0.06;
/** That sound must raise the power by this factor, over about a cycle. */
const MASKING_RATIO: f64 = 1.4;
const POWER_SECONDS: f64 = 0.02;
/** Frequencies this many hertz apart may be the same line. */
const NEAR_HZ: f64 = 3;

/** Whether a pitch has a partial where this mains would buzz, as 75 Hz has at 150 Hz. */
function overlapsBuzz(pitchHz: f64, nominalHz: f64): bool {
  for (let k = 2; k <= HIGHEST_BUZZ; k++) if (distanceFromMultiple(k * nominalHz, pitchHz) < NEAR_HZ) return true;
  return false;
}

/** A buzz at two or three times the mains is the same signal as a note there. This decides from the context. */
export class BuzzContext {
  /** Whether such a buzz should be tracked, and whether it is now known to be hum. */
  mayBeHum: bool = false;
  isHum: bool = false;
  private readonly rate: f32;
  private readonly powerRate: f32;
  private speechActivity: f32 = 0;
  private power: f32 = 0;

  constructor(hopSeconds: f64) {
    this.powerRate = smoothing(POWER_SECONDS, hopSeconds);
    this.rate = smoothing(SPEECH_SECONDS, hopSeconds);
  }

  /**
   * Takes one hop's pitch and mean square, and the tracked buzz's mean square. Each is 0 if there is none.
   * `isUserChosen` says that the user has set the mains frequency.
   */
  update(pitchHz: f64, power: f32, buzzPower: f64, isUserChosen: bool, expectsSpeech: bool): void {
    this.power = flushDenormal(this.power + this.powerRate * (power - this.power));
    const isMasked = pitchHz == 0 && buzzPower > 0 && this.power > MASKING_RATIO * buzzPower;
    const isOtherPitch = min(distanceFromMultiple(pitchHz, 50), distanceFromMultiple(pitchHz, 60)) > NEAR_HZ;
    const isLowNote = isOtherPitch && (overlapsBuzz(pitchHz, 50) || overlapsBuzz(pitchHz, 60));
    const isSpeech = expectsSpeech && (isOtherPitch || isMasked) && !isLowNote;
    this.speechActivity = flushDenormal(this.speechActivity + this.rate * (<f32>isSpeech - this.speechActivity));
    this.mayBeHum = !isLowNote && (isUserChosen || expectsSpeech);
    // A tone that stays steady during speech is not the voice.
    this.isHum = isUserChosen || this.speechActivity > SPEECH_FRACTION;
  }
}
