import { towards } from '../math/approximate';
import { clamp, dbToGain } from '../math/scalar';
import { Floats, LANES, load4, splat, store4 } from '../math/vector';

/** −25 dB. A deeper cut under a word takes its weak sounds along with the noise. */
const LEAST_GAIN: f32 = 0.0563;
/** The floor is down at the first probability of a voice, and fully up at the second. */
const UNLIKELY: f32 = 0.35;
const LIKELY: f32 = 0.75;
/** It takes this long to sink, so that the noise does not pump between words. */
const RELEASE_SECONDS: f64 = 0.25;

/** Limits the cut while a voice sounds, so that a greater `reduction` deepens only the pauses. */
export class VoiceFloor {
  /** While this sinks from 1 to 0, it holds all gains open. */
  private opening: f32 = 0;
  private height: f32 = 0;
  private share: f32 = 0;

  /** For a network that starts on a sounding note, where its first gains would click. */
  fadeIn(): void {
    this.opening = 1;
  }

  /** Finds by how much the mixer, which leaves in `reductionDb` less than the input, falls short of the floor. */
  follow(speechProbability: f32, reductionDb: f32, frameSeconds: f64): void {
    const wanted = clamp<f32>((speechProbability - UNLIKELY) / (LIKELY - UNLIKELY), 0, 1);
    this.height = max(wanted, this.height - <f32>(frameSeconds / RELEASE_SECONDS));
    const leftIn = min(<f32>dbToGain(-reductionDb), LEAST_GAIN);
    this.share = max(this.opening, (this.height * (LEAST_GAIN - leftIn)) / (1 - leftIn));
    this.opening = max<f32>(0, this.opening - <f32>(frameSeconds / RELEASE_SECONDS));
  }

  /** Makes that up. Returns `gains`. */
  lift(gains: Floats): Floats {
    for (let band = 0; band < gains.length; band += LANES) {
      store4(gains, band, towards(load4(gains, band), splat(1), splat(this.share)));
    }
    return gains;
  }
}
