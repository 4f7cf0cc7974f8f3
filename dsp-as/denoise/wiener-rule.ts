import { towards } from '../math/approximate';
import { smoothing } from '../math/scalar';
import { Floats, LANES, add, clear, div, floats, load4, mul, splat, store4, sub } from '../math/vector';
import { BANDS } from './bands';
import { Evidence, GainRule, Gains } from './gain-rule';

/** Long enough that chance peaks of the noise do not open a band, which would be heard as musical noise. */
const DECISION_SECONDS: f64 = 0.08;
/** −50 dB. */
const LEAST_SNR: f32 = 0.003;

/** Wiener gains from a decision-directed SNR (Ephraim and Malah, 1984). All that stands above the noise is wanted. */
export class WienerRule implements GainRule {
  private readonly rate: f32;
  /** The SNR of the last frame's result. */
  private readonly inputSnr: Floats = floats(BANDS);
  private readonly restSnr: Floats = floats(BANDS);

  constructor(frameSeconds: f64) {
    this.rate = smoothing(DECISION_SECONDS, frameSeconds);
  }

  estimate(evidence: Evidence, gains: Gains): void {
    this.decide(evidence.input, evidence.noise, this.inputSnr, gains.comb);
    this.decide(evidence.rest, evidence.noise, this.restSnr, gains.rest);
  }

  reset(): void {
    clear(this.inputSnr);
    clear(this.restSnr);
  }

  private decide(power: Floats, noise: Floats, lastSnr: Floats, gains: Floats): void {
    const one = splat(1);
    for (let band = 0; band < BANDS; band += LANES) {
      const ratio = div(load4(power, band), load4(noise, band));
      const excess = f32x4.pmax(sub(ratio, one), splat(LEAST_SNR));
      const snr = towards(load4(lastSnr, band), excess, splat(this.rate));
      const gain = div(snr, add(one, snr));
      store4(gains, band, gain);
      store4(lastSnr, band, mul(mul(gain, gain), ratio));
    }
  }
}
