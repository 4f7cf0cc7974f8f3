import { towards } from '../math/approximate';
import { clamp, dbToGain } from '../math/scalar';
import { Floats, LANES, load4, splat, store4 } from '../math/vector';

/** −25 dB. More attenuation during speech would remove weak consonants. */
const MIN_GAIN: f32 = 0.0563;
/** The floor rises from 0 to its full value between these speech probabilities. */
const UNLIKELY: f32 = 0.35;
const LIKELY: f32 = 0.75;
/** Slow enough that the noise does not pump between words. */
const RELEASE_SECONDS: f64 = 0.25;

/** A gain floor while a voice is present, so that a higher `reduction` deepens only the pauses. */
export class VoiceFloor {
  /** A floor that falls from 1 to 0 after `fadeIn`. */
  private fade: f32 = 0;
  private activity: f32 = 0;
  private dryFraction: f32 = 0;

  /** Fades the attenuation in, because the network's first gains would click on a held note. */
  fadeIn(): void {
    this.fade = 1;
  }

  /** Computes the dry fraction that must be added to the mixer's, which is `reductionDb` down, to reach the floor. */
  update(speechProbability: f32, reductionDb: f32, frameSeconds: f64): void {
    const wanted = clamp<f32>((speechProbability - UNLIKELY) / (LIKELY - UNLIKELY), 0, 1);
    this.activity = max(wanted, this.activity - <f32>(frameSeconds / RELEASE_SECONDS));
    const mixerDry = min(<f32>dbToGain(-reductionDb), MIN_GAIN);
    this.dryFraction = max(this.fade, (this.activity * (MIN_GAIN - mixerDry)) / (1 - mixerDry));
    this.fade = max<f32>(0, this.fade - <f32>(frameSeconds / RELEASE_SECONDS));
  }

  /** Applies the floor in place, and returns `gains`. */
  apply(gains: Floats): Floats {
    for (let band = 0; band < gains.length; band += LANES) {
      store4(gains, band, towards(load4(gains, band), splat(1), splat(this.dryFraction)));
    }
    return gains;
  }
}
