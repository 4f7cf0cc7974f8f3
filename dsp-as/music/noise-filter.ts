import { Stft } from '../filters/stft';
import { SteadyNoise } from '../noise/steady-noise';
import { WienerRule } from './wiener-rule';

/** The Wiener rule on one STFT, kept in step with the noise estimate. */
export class NoiseFilter {
  readonly rule: WienerRule;
  private isFresh: bool = true;

  constructor(
    sampleRate: f64,
    readonly stft: Stft,
    private readonly noise: SteadyNoise,
  ) {
    this.rule = new WienerRule(sampleRate, stft.framing, stft.channels, noise.profile);
  }

  /** Sets the STFT's gains, and returns the share of the power that they keep. */
  computeGains(channels: i32, isCombActive: bool, holdsNoise: bool): f32 {
    if (this.isFresh) this.rule.reset();
    if (this.noise.refine(holdsNoise) || this.isFresh) this.rule.noise.update();
    this.isFresh = false;
    return this.rule.computeGains(channels, isCombActive, this.stft.combGain, this.stft.residualGain);
  }

  /** Call when it has missed a frame. */
  reset(): void {
    this.isFresh = true;
  }
}
