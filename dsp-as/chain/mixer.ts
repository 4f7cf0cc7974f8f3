import { Denoiser } from './denoiser';
import { Stft } from '../filters/stft';
import { dbToGain } from '../math/scalar';
import { Channels, LANES, add, channelsOf, copy, copyAll, load4, mulAdd, splat, store4 } from '../math/vector';
import { Latency, Listen, Mode, Settings } from '../settings';

/** Long enough that a switch does not click, short enough that A/B feels instant. */
const RAMP_SECONDS: f64 = 0.02;

/**
 * Makes the output: a weighted sum of the input, the delayed input, and the denoiser's two signals.
 * `reduction` is the share of delayed input that is left in, so no more than that can be taken off,
 * and at 0 the output is the delayed input to the bit. The four weights are the lanes of one vector.
 */
export class Mixer {
  /** The input from the denoiser's delay back to the latest hop, so that index 0 lines up with the denoiser's. */
  private readonly past: Channels;
  /** Each channel's DC offset in the hops that the denoiser still holds, oldest first. */
  private readonly offsets: Channels;
  private readonly rampLength: i32;
  private target: v128 = splat(0);
  private step: v128 = splat(0);
  /** Samples left in the ramp. The weights are `target − step·remaining`. */
  private remaining: i32 = 0;
  private started: bool = false;
  private denoising: bool = false;
  private reductionDb: f32 = 0;
  private floor: f32 = 1;

  constructor(
    sampleRate: f64,
    private readonly hop: i32,
    channels: i32,
    private readonly denoiser: Denoiser,
    private readonly settings: Settings,
  ) {
    const longest = denoiser.stftFor(Mode.Instrument, Latency.Studio).framing.delay + hop;
    this.past = channelsOf(channels, longest);
    this.offsets = channelsOf(channels, longest / hop);
    this.rampLength = <i32>(RAMP_SECONDS * sampleRate);
  }

  /** Starts a ramp if the settings have changed. */
  follow(): void {
    if (!this.started && !this.hasWantedStft()) this.denoiser.restart(this.wantedStft());
    const wanted = this.wantedWeights();
    if (this.started && !v128.any_true(f32x4.ne(wanted, this.target))) return;
    const entersDenoising = !this.needsDenoiser() && this.denoises();
    const current = this.weightsWith(this.remaining);
    this.target = wanted;
    this.step = f32x4.div(f32x4.sub(wanted, current), splat(<f32>this.rampLength));
    // A ramp that waits for the denoiser's delay line goes on waiting.
    this.remaining = this.started ? max(this.remaining, this.rampLength) : 0;
    this.denoising = this.denoises();
    if (entersDenoising && this.started) {
      // The ramp waits until the restarted denoiser has filled its delay line.
      this.denoiser.restart(this.denoiser.stft);
      this.remaining += this.latencyOf(this.denoiser.stft) + this.hop;
    }
  }

  /** Call before the denoiser's hop. Its frames change only while the input passes straight through. */
  followLatency(): void {
    if (this.needsDenoiser() || this.settings.mode == Mode.Tuner) return;
    this.denoiser.stft = this.wantedStft();
    this.follow();
  }

  /** The sample that completes a hop is answered from that hop, so the hop adds one sample less than its length. */
  latencyOf(stft: Stft): i32 {
    return this.hop - 1 + stft.framing.delay;
  }

  needsDenoiser(): bool {
    return this.denoising || this.remaining > 0;
  }

  /** Takes in a completed hop. */
  advance(input: Channels, channels: i32): void {
    const kept = this.denoiser.stft.framing.delay;
    for (let c = 0; c < channels; c++) {
      copy(this.past[c], 0, this.past[c], this.hop, kept);
      copy(this.past[c], kept, input[c], 0, this.hop);
    }
  }

  /** Call after the denoiser's hop. The share of the input that is left in then loses its DC offset too. */
  offsetClean(channel: i32, offset: f32): void {
    const clean = this.denoiser.clean[channel];
    const offsets = this.offsets[channel];
    const held = this.denoiser.stft.framing.delay / this.hop;
    for (let i = 0; i < held; i++) offsets[i] = offsets[i + 1];
    offsets[held] = offset;
    for (let i = 0; i < this.hop; i += LANES) store4(clean, i, add(load4(clean, i), splat(-this.floor * offsets[0])));
  }

  splitMono(): void {
    copyAll(this.past[1], this.past[0]);
    copyAll(this.offsets[1], this.offsets[0]);
  }

  /** Writes `count` samples of the hop from `from`, reading the delayed signals from `delayedFrom`. */
  render(input: Channels, output: Channels, channels: i32, from: i32, count: i32, delayedFrom: i32): void {
    this.started = true;
    for (let c = 0; c < channels; c++) {
      const direct = input[c];
      const dry = this.past[c];
      const clean = this.denoiser.clean[c];
      const harmonics = this.denoiser.harmonics[c];
      const out = output[c];
      for (let i = 0; i < count;) {
        const weights = this.weightsWith(this.remaining - i);
        const w0 = f32x4.extract_lane(weights, 0);
        const w1 = f32x4.extract_lane(weights, 1);
        const w2 = f32x4.extract_lane(weights, 2);
        const w3 = f32x4.extract_lane(weights, 3);
        for (; i >= this.remaining && i + LANES <= count; i += LANES) {
          const unprocessed = mulAdd(splat(w0), load4(direct, from + i), splat(w1), load4(dry, delayedFrom + i));
          const at = delayedFrom + i;
          store4(out, from + i, add(unprocessed, mulAdd(splat(w2), load4(clean, at), splat(w3), load4(harmonics, at))));
        }
        if (i == count) break;
        const at = delayedFrom + i;
        out[from + i] = w0 * direct[from + i] + w1 * dry[at] + (w2 * clean[at] + w3 * harmonics[at]);
        i++;
      }
    }
    this.remaining = max(0, this.remaining - count);
  }

  private wantedStft(): Stft {
    return this.denoiser.stftFor(this.settings.mode, this.settings.latency);
  }

  private hasWantedStft(): bool {
    return this.denoiser.stft == this.wantedStft();
  }

  private denoises(): bool {
    return this.settings.mode != Mode.Tuner && this.hasWantedStft();
  }

  private weightsWith(remaining: i32): v128 {
    return f32x4.sub(this.target, f32x4.mul(this.step, splat(<f32>min(max(remaining, 0), this.rampLength))));
  }

  /** The weights of (input, delayed input, cleaned sound, harmonics). */
  private wantedWeights(): v128 {
    const settings = this.settings;
    if (!this.denoises()) return f32x4(1, 0, 0, 0);
    if (settings.bypass) return f32x4(0, 1, 0, 0);
    if (settings.listen == Listen.Harmonics) return f32x4(0, 1 - settings.mix, 0, settings.mix);
    if (settings.reductionDb != this.reductionDb) {
      this.reductionDb = settings.reductionDb;
      this.floor = <f32>dbToGain(-settings.reductionDb);
    }
    const cleaned = settings.mix * (1 - this.floor);
    return settings.listen == Listen.Removed ? f32x4(0, cleaned, -cleaned, 0) : f32x4(0, 1 - cleaned, cleaned, 0);
  }
}
