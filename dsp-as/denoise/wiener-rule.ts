import { towards } from '../math/approximate';
import { smoothing } from '../math/scalar';
import { Floats, LANES, add, clear, div, floats, load4, mul, splat, store4, sub } from '../math/vector';
import { BANDS } from './bands';
import { Evidence, Gains, raise } from './evidence';

/** Long enough that chance peaks of the noise do not open a band, which would be heard as musical noise. */
const DECISION_SECONDS: f64 = 0.08;
/** −25 and +80 dB. */
const LEAST_SNR: f32 = 0.003;
const MOST_SNR: f32 = 1e8;
/**
 * With so little delay a narrow pass band cannot be built: it would thin out the very partial that
 * it is for. So a band's gain spills into its neighbours, and falls by 1 over this distance.
 */
const SPILL_HZ: f32 = 500;

/** Wiener gains from a decision-directed SNR (Ephraim and Malah, 1984). All that stands above the noise is wanted. */
export class WienerRule {
  private readonly rate: f32;
  /** The SNR of the last frame's result. */
  private readonly combSnr: Floats = floats(BANDS);
  private readonly restSnr: Floats = floats(BANDS);

  constructor(
    frameSeconds: f64,
    private readonly centres: Floats,
  ) {
    this.rate = smoothing(DECISION_SECONDS, frameSeconds);
  }

  /** `combShare` is about how much of the noise the comb lets through. */
  estimate(evidence: Evidence, noise: Floats, combShare: f32, gains: Gains): void {
    this.decide(evidence.comb, noise, combShare, this.combSnr, gains.comb);
    this.decide(evidence.rest, noise, 1, this.restSnr, gains.rest);
    raise(gains.comb, gains.rest);
  }

  reset(): void {
    clear(this.combSnr);
    clear(this.restSnr);
  }

  private decide(power: Floats, noise: Floats, noiseShare: f32, lastSnr: Floats, gains: Floats): void {
    const one = splat(1);
    for (let band = 0; band < BANDS; band += LANES) {
      const ratio = f32x4.pmin(div(load4(power, band), mul(splat(noiseShare), load4(noise, band))), splat(MOST_SNR));
      const excess = f32x4.pmax(sub(ratio, one), splat(LEAST_SNR));
      const snr = towards(load4(lastSnr, band), excess, splat(this.rate));
      const gain = div(snr, add(one, snr));
      store4(gains, band, gain);
      store4(lastSnr, band, mul(mul(gain, gain), ratio));
    }
    for (let band = 1; band < BANDS; band++) this.spill(gains, band - 1, band);
    for (let band = BANDS - 1; band > 0; band--) this.spill(gains, band, band - 1);
  }

  private spill(gains: Floats, from: i32, to: i32): void {
    gains[to] = max(gains[to], gains[from] - abs(this.centres[to] - this.centres[from]) / SPILL_HZ);
  }
}
