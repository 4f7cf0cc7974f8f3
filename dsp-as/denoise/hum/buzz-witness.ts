import { flushDenormal, smoothing } from '../../math/scalar';
import { HumChoice, Mode, Settings } from '../../settings';
import { HIGHEST_BUZZ, distanceFromMultiple } from './pattern';

/** Somebody is talking if, for this share of about this long, there was a pitch that has nothing to do with a buzz. */
const TALK_SHARE: f32 = 0.4;
const TALK_SECONDS: f64 = 0.3;
/** Frequencies this many hertz apart may be the same line. */
const NEAR_HZ: f64 = 3;

/** Whether a pitch has a partial where this mains would buzz, as 75 Hz has at 150 Hz. */
function meetsBuzz(pitchHz: f64, nominalHz: f64): bool {
  for (let k = 2; k <= HIGHEST_BUZZ; k++) if (distanceFromMultiple(k * nominalHz, pitchHz) < NEAR_HZ) return true;
  return false;
}

/** A buzz at two or three times the mains is the same signal as a note there. This decides from the context. */
export class BuzzWitness {
  /** Whether such a buzz is to be taken for hum. */
  buzzCounts: bool = false;
  private readonly rate: f32;
  private talk: f32 = 0;

  constructor(
    hopSeconds: f64,
    private readonly settings: Settings,
  ) {
    this.rate = smoothing(TALK_SECONDS, hopSeconds);
  }

  /** Takes in the pitch of one hop, which is 0 if there is none. */
  hear(pitchHz: f64): void {
    const isForeign = min(distanceFromMultiple(pitchHz, 50), distanceFromMultiple(pitchHz, 60)) > NEAR_HZ;
    const isLowNote = isForeign && (meetsBuzz(pitchHz, 50) || meetsBuzz(pitchHz, 60));
    const isTalk = this.settings.mode == Mode.Speech && isForeign && !isLowNote;
    this.talk = flushDenormal(this.talk + this.rate * (<f32>isTalk - this.talk));
    // What holds steady while somebody talks is not that voice.
    this.buzzCounts = !isLowNote && (this.settings.hum != HumChoice.Auto || this.talk > TALK_SHARE);
  }
}
