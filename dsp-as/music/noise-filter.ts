import { Stft } from '../filters/stft';
import { SteadyNoise } from '../noise/steady-noise';
import { WienerRule } from './wiener-rule';

/** The Wiener gain rule on one STFT, kept in step with the noise estimate. */
export class NoiseFilter {
  readonly rule: WienerRule;
  private needsReset: bool = true;

  constructor(
    sampleRate: f64,
    readonly stft: Stft,
    private readonly noise: SteadyNoise,
  ) {
    this.rule = new WienerRule(sampleRate, stft.framing, stft.channels, noise.profile);
  }

  /** Sets the STFT's gains, and returns the fraction of the power that they keep. */
  computeGains(channels: i32, isCombActive: bool, isFrozen: bool): f32 {
    if (this.needsReset) this.rule.reset();
    if (this.noise.syncProfile(isFrozen) || this.needsReset) this.rule.noise.update();
    this.needsReset = false;
    return this.rule.computeGains(channels, isCombActive, this.stft.combGain, this.stft.residualGain);
  }

  /** Call when it has missed a frame. */
  reset(): void {
    this.needsReset = true;
  }
}
