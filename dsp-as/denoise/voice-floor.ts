import { towards } from '../math/approximate';
import { clamp, dbToGain } from '../math/scalar';
import { LANES, load4, splat, store4 } from '../math/vector';
import { BANDS } from './bands';
import { Gains } from './evidence';

/** −25 dB. A deeper cut under a word takes its weak sounds along with the noise. */
const LEAST_GAIN: f32 = 0.0563;
/** The floor is down at the first probability of a voice, and fully up at the second. */
const UNLIKELY: f32 = 0.35;
const LIKELY: f32 = 0.75;
/** It takes this long to sink, so that the noise does not pump between words. */
const RELEASE_SECONDS: f64 = 0.25;

/** Limits the cut while a voice sounds, so that a greater `reduction` deepens only the pauses. */
export class VoiceFloor {
  private readonly fall: f32;
  private height: f32 = 0;

  constructor(frameSeconds: f64) {
    this.fall = <f32>(frameSeconds / RELEASE_SECONDS);
  }

  /** Lifts the gains by what the mixer, which leaves in `reductionDb` less than the input, falls short of the floor. */
  lift(gains: Gains, presence: f32, reductionDb: f32): void {
    const wanted = clamp<f32>((presence - UNLIKELY) / (LIKELY - UNLIKELY), 0, 1);
    this.height = max(wanted, this.height - this.fall);
    const leftIn = min(<f32>dbToGain(-reductionDb), LEAST_GAIN);
    const share = splat((this.height * (LEAST_GAIN - leftIn)) / (1 - leftIn));
    for (let band = 0; band < BANDS; band += LANES) {
      store4(gains.comb, band, towards(load4(gains.comb, band), splat(1), share));
      store4(gains.rest, band, towards(load4(gains.rest, band), splat(1), share));
    }
  }
}
