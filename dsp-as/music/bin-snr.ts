import { towards } from '../math/approximate';
import { Floats, LANES, add, clear, div, floats, load4, mul, mulAdd, splat, store4, sub } from '../math/vector';
import { Channel } from '../denoise/channel';

/** −25 and +80 dB. */
export const LEAST_SNR: f32 = 0.003;
const MOST_SNR: f32 = 1e8;
export const LEAST_POWER: f32 = 1e-24;

/** The SNR of each bin, decision-directed (Ephraim and Malah, 1984): mostly that of the last frame's result. */
export class BinSnr {
  /** The mean over the channels, with a spare vector at each end. */
  readonly powers: Floats;
  /** That over the noise's power. */
  readonly ratios: Floats;
  readonly snrs: Floats;
  private readonly results: Floats;

  /** Each frame renews the share `renewal` of the SNR. Each neighbour counts for `blur` of a bin's power. */
  constructor(
    private readonly noise: Floats,
    private readonly renewal: f32,
    private readonly blur: f32,
  ) {
    this.powers = floats(noise.length + 2 * LANES);
    this.ratios = floats(noise.length);
    this.snrs = floats(noise.length);
    this.results = floats(noise.length);
  }

  /** Takes the rest of two channels, which may be the same one, with the comb's output or without. */
  update(first: Channel, last: Channel, withComb: bool): void {
    const powers = this.powers;
    const results = this.results;
    const renewal = splat(this.renewal);
    const blur = splat(2 * this.blur);
    this.measure(first, withComb, splat(1));
    if (last != first) this.measure(last, withComb, splat(0.5));
    for (let bin = 0; bin < results.length; bin += LANES) {
      const around = mul(splat(0.5), add(load4(powers, LANES + bin - 1), load4(powers, LANES + bin + 1)));
      const power = add(towards(load4(powers, LANES + bin), around, blur), splat(LEAST_POWER));
      const ratio = div(power, add(load4(this.noise, bin), mul(power, splat(1 / MOST_SNR))));
      const snr = towards(load4(results, bin), f32x4.pmax(sub(ratio, splat(1)), splat(LEAST_SNR)), renewal);
      const gain = div(snr, add(splat(1), snr));
      store4(this.ratios, bin, ratio);
      store4(this.snrs, bin, snr);
      store4(results, bin, mul(mul(gain, gain), ratio));
    }
  }

  reset(): void {
    clear(this.results);
  }

  private measure(channel: Channel, withComb: bool, share: v128): void {
    const rest = channel.restSpectrum;
    const comb = channel.combSpectrum;
    const powers = this.powers;
    const kept = sub(splat(1), share);
    for (let bin = 0, end = rest.re.length; bin < end; bin += LANES) {
      const re = withComb ? add(load4(rest.re, bin), load4(comb.re, bin)) : load4(rest.re, bin);
      const im = withComb ? add(load4(rest.im, bin), load4(comb.im, bin)) : load4(rest.im, bin);
      store4(powers, LANES + bin, mulAdd(kept, load4(powers, LANES + bin), share, mulAdd(re, re, im, im)));
    }
  }
}
