import { Stage } from '../denoise/stage';
import { SteadyNoise } from '../noise/steady-noise';
import { WienerRule } from './wiener-rule';

/** The Wiener rule on one stage, kept in step with the noise estimate. */
export class NoiseFilter {
  readonly rule: WienerRule;
  private isFresh: bool = true;

  constructor(
    sampleRate: f64,
    readonly stage: Stage,
    private readonly noise: SteadyNoise,
  ) {
    this.rule = new WienerRule(sampleRate, stage.framing, stage.channels, noise.profile);
  }

  /** Sets the stage's gains, and returns the share of the power that they keep. */
  weigh(channels: i32, combSounds: bool, holdsNoise: bool): f32 {
    if (this.isFresh) this.rule.reset();
    if (this.noise.refine(holdsNoise) || this.isFresh) this.rule.noise.update();
    this.isFresh = false;
    return this.rule.weigh(channels, combSounds, this.stage.combGain, this.stage.restGain);
  }

  /** Call when it has missed a frame. */
  reset(): void {
    this.isFresh = true;
  }
}
