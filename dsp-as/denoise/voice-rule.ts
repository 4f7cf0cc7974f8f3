import { Floats } from '../math/vector';
import { VoiceNetwork } from '../network/voice-network';
import { Gains, raise } from './evidence';
import { VoiceFeatures } from './voice-features';

/** The gains of `speech` mode, for one channel. */
export class VoiceRule {
  readonly features: VoiceFeatures;
  private readonly network: VoiceNetwork = new VoiceNetwork();
  private readonly own: Gains = new Gains();

  constructor(frameSeconds: f64, widths: Floats) {
    this.features = new VoiceFeatures(<f32>frameSeconds, widths);
  }

  /**
   * Opens `gains` as far as this channel's voice needs, so that a band that any channel wants is kept in all.
   * Returns the probability that there is a voice.
   */
  open(gains: Gains): f32 {
    const own = this.own;
    if (this.features.isSilent) return 0;
    this.network.apply(this.features.rows, own.comb, own.rest);
    raise(gains.comb, own.comb);
    raise(gains.rest, own.rest);
    return this.network.presence;
  }

  reset(): void {
    this.features.reset();
    this.network.reset();
  }

  copyFrom(other: VoiceRule): void {
    this.features.copyFrom(other.features);
    this.network.copyFrom(other.network);
  }
}
