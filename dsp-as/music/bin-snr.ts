import { towards } from '../math/approximate';
import { Floats, LANES, add, clear, div, floats, load4, mul, mulAdd, splat, store4, sub } from '../math/vector';
import { StftChannel } from '../filters/stft-channel';

/** −25 and +80 dB. */
export const MIN_SNR: f32 = 0.003;
const MAX_SNR: f32 = 1e8;
export const MIN_POWER: f32 = 1e-24;

/** The a priori SNR of each bin, by the decision-directed method (Ephraim and Malah, 1984). */
export class BinSnr {
  /** The mean over the channels, with a spare vector at each end. */
  readonly powers: Floats;
  /** The a posteriori SNR: that power over the noise's. */
  readonly ratios: Floats;
  readonly snrs: Floats;
  private readonly cleanRatios: Floats;

  /** `smoothingRate` is the new frame's weight in the SNR, and `neighbourWeight` each adjacent bin's in the power. */
  constructor(
    private readonly noise: Floats,
    private readonly smoothingRate: f32,
    private readonly neighbourWeight: f32,
  ) {
    this.powers = floats(noise.length + 2 * LANES);
    this.ratios = floats(noise.length);
    this.snrs = floats(noise.length);
    this.cleanRatios = floats(noise.length);
  }

  /** Takes the residual of two channels, which may be the same one, with the comb's output or without. */
  update(first: StftChannel, last: StftChannel, withComb: bool): void {
    const powers = this.powers;
    const cleanRatios = this.cleanRatios;
    const smoothingRate = splat(this.smoothingRate);
    const neighbourWeight = splat(2 * this.neighbourWeight);
    this.measure(first, withComb, splat(1));
    if (last != first) this.measure(last, withComb, splat(0.5));
    for (let bin = 0; bin < cleanRatios.length; bin += LANES) {
      const around = mul(splat(0.5), add(load4(powers, LANES + bin - 1), load4(powers, LANES + bin + 1)));
      const power = add(towards(load4(powers, LANES + bin), around, neighbourWeight), splat(MIN_POWER));
      const ratio = div(power, add(load4(this.noise, bin), mul(power, splat(1 / MAX_SNR))));
      const snr = towards(load4(cleanRatios, bin), f32x4.pmax(sub(ratio, splat(1)), splat(MIN_SNR)), smoothingRate);
      const gain = div(snr, add(splat(1), snr));
      store4(this.ratios, bin, ratio);
      store4(this.snrs, bin, snr);
      store4(cleanRatios, bin, mul(mul(gain, gain), ratio));
    }
  }

  reset(): void {
    clear(this.cleanRatios);
  }

  private measure(channel: StftChannel, withComb: bool, weight: v128): void {
    const residual = channel.residualSpectrum;
    const comb = channel.combSpectrum;
    const powers = this.powers;
    const kept = sub(splat(1), weight);
    for (let bin = 0, end = residual.re.length; bin < end; bin += LANES) {
      const re = withComb ? add(load4(residual.re, bin), load4(comb.re, bin)) : load4(residual.re, bin);
      const im = withComb ? add(load4(residual.im, bin), load4(comb.im, bin)) : load4(residual.im, bin);
      store4(powers, LANES + bin, mulAdd(kept, load4(powers, LANES + bin), weight, mulAdd(re, re, im, im)));
    }
  }
}
