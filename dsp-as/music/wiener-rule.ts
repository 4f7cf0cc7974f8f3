import { clampLanes, towards } from '../math/approximate';
import { clamp } from '../math/scalar';
import { Floats, LANES, add, clear, copyAll, div, floats, load4, mul, roundUpToLanes } from '../math/vector';
import { splat, store4, sub, sumLanes } from '../math/vector';
import { NoiseProfile } from '../noise/profile';
import { BinNoise } from './bin-noise';
import { BinSnr, MIN_POWER, MIN_SNR } from './bin-snr';
import { StftChannel } from '../filters/stft-channel';
import { Framing, LOW } from '../filters/framing';
import { NoisePredictor } from './noise-predictor';

/** The tuning for one frame length. */
class WienerConfig {
  /** The frames that the predictor looks at, in steps back, and how many it averages. */
  lags: StaticArray<i32>;
  memory: f32;
  /** As `BinSnr` takes them. */
  smoothingRate: f32;
  neighbourWeight: f32;
}

const SHORT_FRAMES: WienerConfig = { lags: [0, 1, 3, 6], memory: 32, smoothingRate: 0.15, neighbourWeight: 0.2 };
const LONG_FRAMES: WienerConfig = { lags: [0, 1, 2], memory: 8, smoothingRate: 0.15, neighbourWeight: 0.03 };
/** Above this, partials are too weak and unsteady to be predicted. */
const PREDICTED_HZ: f64 = 3000;
/** In the bins that the predictor has already filtered, the gain acts only as a gate, with its threshold here. */
const GATE: f32 = 0.15;
/**
 * The residual's power over the noise's: where the comb passes most of the noise, where it passes little, and a cap.
 */
const ABSORBED_RATIO: f32 = 0.3;
const UNABSORBED_RATIO: f32 = 0.8;
const MAX_RESIDUAL_RATIO: f32 = 4;
/** Bins are grouped to detect activity. A group whose mean a posteriori SNR is under `IDLE_RATIO` is noise alone. */
const GROUP: i32 = 32;
const IDLE_RATIO: f32 = 1.5;
const BUSY_RATIO: f32 = 2.5;
const MAX_RATIO: f32 = 30;
/** In such a group a bin needs this SNR for half gain, which suppresses musical noise. */
const IDLE_SNR: f32 = 5;

function gated(gain: v128): v128 {
  return div(mul(gain, splat(1 + GATE)), add(gain, splat(GATE)));
}

/**
 * The gain rule of `instrument` mode and of `freeze`: a Wiener gain in each bin, which keeps everything above the
 * stationary noise. Where the comb's residual is only noise it is gated too, so a steady partial keeps only the noise
 * within its tooth. With no noise estimate, all gains are 1.
 */
export class WienerRule {
  readonly noise: BinNoise;
  private readonly predictor: NoisePredictor;
  private readonly input: BinSnr;
  private readonly residual: BinSnr;
  /** Smoothed a posteriori SNRs: the residual's in each bin, and the input's in each group. */
  private readonly residualRatios: Floats;
  private readonly groupRatios: Floats;
  private readonly smoothingRate: f32;

  constructor(
    sampleRate: f64,
    framing: Framing,
    private readonly channels: StaticArray<StftChannel>,
    profile: NoiseProfile,
  ) {
    const size = framing.fft.size;
    const config = framing.shape == LOW ? SHORT_FRAMES : LONG_FRAMES;
    const predicted = roundUpToLanes(<i32>((PREDICTED_HZ * size) / sampleRate));
    const noise = new BinNoise(sampleRate, framing, profile, predicted, config.lags[config.lags.length - 1]);
    this.noise = noise;
    this.predictor = new NoisePredictor(channels, noise, predicted, config.lags, config.memory);
    this.input = new BinSnr(noise.power, config.smoothingRate, config.neighbourWeight);
    this.residual = new BinSnr(noise.power, config.smoothingRate, config.neighbourWeight);
    this.residualRatios = floats(size / 2 + LANES);
    this.groupRatios = floats(size / 2 / GROUP);
    this.smoothingRate = config.smoothingRate;
  }

  /** Sets the gains, and returns the fraction of the power that they keep. */
  computeGains(channels: i32, isCombActive: bool, combGain: Floats, residualGain: Floats): f32 {
    this.input.update(this.channels[0], this.channels[channels - 1], isCombActive);
    const kept = this.computeInputGains(combGain);
    if (isCombActive) this.computeResidualGains(channels, combGain, residualGain);
    else copyAll(residualGain, combGain);
    this.predictor.process(channels);
    return kept;
  }

  reset(): void {
    this.input.reset();
    this.residual.reset();
    clear(this.groupRatios);
    this.predictor.reset();
  }

  splitMono(): void {
    this.predictor.splitMono();
  }

  private computeInputGains(gains: Floats): f32 {
    const snrs = this.input.snrs;
    const powers = this.input.powers;
    const groups = this.groupRatios;
    const predicted = this.predictor.bins;
    let kept = splat(0);
    let all = splat(MIN_POWER);
    for (let group = 0; group < groups.length; group++) {
      const end = group == groups.length - 1 ? gains.length : (group + 1) * GROUP;
      let ratios = splat(0);
      for (let bin = group * GROUP; bin < end; bin += LANES) {
        ratios = add(ratios, f32x4.pmin(load4(this.input.ratios, bin), splat(MAX_RATIO)));
      }
      groups[group] += 2 * this.smoothingRate * (sumLanes(ratios) / <f32>(end - group * GROUP) - groups[group]);
      const threshold = splat(IDLE_SNR * clamp<f32>((BUSY_RATIO - groups[group]) / (BUSY_RATIO - IDLE_RATIO), 0, 1));
      for (let bin = group * GROUP; bin < end; bin += LANES) {
        const snr = load4(snrs, bin);
        const gain = div(mul(snr, snr), mul(add(splat(1), snr), add(threshold, snr)));
        store4(gains, bin, bin < predicted ? gated(gain) : gain);
        kept = add(kept, mul(gain, load4(powers, LANES + bin)));
        all = add(all, load4(powers, LANES + bin));
      }
    }
    return sumLanes(kept) / sumLanes(all);
  }

  /** Where a wide tooth passes the noise too, the residual is kept, because the predictor subtracts from it. */
  private computeResidualGains(channels: i32, inputGains: Floats, gains: Floats): void {
    const residual = this.residual;
    const meanRatios = this.residualRatios;
    const rate = splat(0.5 * this.smoothingRate);
    residual.update(this.channels[0], this.channels[channels - 1], false);
    for (let bin = 0; bin < gains.length; bin += LANES) {
      const meanRatio = towards(
        load4(meanRatios, bin),
        clampLanes(load4(residual.ratios, bin), MIN_SNR, MAX_RESIDUAL_RATIO),
        rate,
      );
      const absorbed = mul(sub(splat(UNABSORBED_RATIO), meanRatio), splat(1 / (UNABSORBED_RATIO - ABSORBED_RATIO)));
      const own = gated(div(load4(residual.snrs, bin), add(splat(1), load4(residual.snrs, bin))));
      store4(meanRatios, bin, meanRatio);
      store4(gains, bin, f32x4.pmin(load4(inputGains, bin), f32x4.pmax(own, absorbed)));
    }
  }
}
