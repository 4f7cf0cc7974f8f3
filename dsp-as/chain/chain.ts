import { Denoiser } from './denoiser';
import { Channels, LANES, channelsOf, copy, load4, splat, store4 } from '../math/vector';
import { PitchTracker } from '../pitch/tracker';
import { Listen, Mode, Settings } from '../settings';
import { FrontEnd, hopAt } from './front-end';
import { LevelMeter } from './level-meter';
import { Mixer } from './mixer';
import { PitchGate } from './pitch-gate';
import { configurePitch } from './pitch-settings';

/** The most samples that one call of `process` takes. */
export const BLOCK_CAPACITY: i32 = 512;

/** 60 dB over full scale. A larger sample, or a NaN, is a fault upstream and counts as zero. */
const MAX_SAMPLE: f32 = 1000;
/** −240 dBFS. Analysis takes smaller samples as zero, so that their squares cannot be denormal. */
const MIN_SAMPLE: f32 = 1e-12;

/**
 * The whole signal path. Samples are gathered into hops of fixed length and every unit works on whole
 * hops, so the result does not depend on how the caller cuts the audio into blocks.
 */
export class Chain {
  /** The caller's samples, replaced by the output. */
  readonly block: Channels;
  readonly hop: i32;
  readonly frontEnd: FrontEnd;
  readonly pitch: PitchTracker;
  readonly pitchGate: PitchGate;
  readonly denoiser: Denoiser;
  readonly mixer: Mixer;
  readonly inputMeter: LevelMeter;
  readonly outputMeter: LevelMeter;
  /** Whole hops so far. */
  hops: f64 = 0;

  private readonly input: Channels;
  private readonly output: Channels;
  /** The hop as it is analysed: without its offset and its hum, once those units have run. */
  private readonly work: Channels;
  private filled: i32 = 0;
  private channels: i32 = 1;

  constructor(
    readonly sampleRate: f64,
    maxChannels: i32,
    private readonly settings: Settings,
  ) {
    const hop = hopAt(sampleRate);
    const frontEnd = new FrontEnd(sampleRate, hop, maxChannels, settings);
    const denoiser = new Denoiser(sampleRate, hop, maxChannels, settings);
    this.hop = hop;
    this.frontEnd = frontEnd;
    this.denoiser = denoiser;
    this.block = channelsOf(maxChannels, BLOCK_CAPACITY);
    this.input = channelsOf(maxChannels, hop);
    this.output = channelsOf(maxChannels, hop);
    this.work = channelsOf(maxChannels, hop);
    this.pitch = new PitchTracker(frontEnd.hilbert, frontEnd.analytic, hop / sampleRate);
    this.pitchGate = new PitchGate(hop / sampleRate);
    this.mixer = new Mixer(sampleRate, hop, maxChannels, denoiser, settings);
    this.inputMeter = new LevelMeter(sampleRate, hop);
    this.outputMeter = new LevelMeter(sampleRate, hop);
  }

  process(frames: i32, channels: i32): void {
    if (channels > this.channels) this.splitMono();
    this.channels = channels;
    this.mixer.follow();
    const hop = this.hop;
    // At high sample rates most blocks complete no hop, and have time for work that was put off.
    if (this.filled + frames < hop) this.denoiser.noise.profile.transformNext();
    for (let done = 0; done < frames;) {
      const from = this.filled;
      const count = min(frames - done, hop - from);
      const completes = from + count == hop;
      this.take(done, from, count);
      this.mixer.render(this.input, this.output, channels, from, completes ? count - 1 : count, from + 1);
      if (completes) {
        this.analyse();
        this.mixer.render(this.input, this.output, channels, hop - 1, 1, 0);
        this.outputMeter.process(this.output, channels);
      }
      for (let c = 0; c < channels; c++) copy(this.block[c], done, this.output[c], from, count);
      this.filled = completes ? 0 : from + count;
      done += count;
    }
  }

  /** Feeds the block to the noise profile alone. Returns true once the noise profile is final. */
  survey(frames: i32, channels: i32, isNoise: bool): bool {
    const noise = this.denoiser.noise;
    this.channels = channels;
    for (let done = 0; done < frames;) {
      const count = min(frames - done, this.hop - this.filled);
      this.take(done, this.filled, count);
      this.filled = (this.filled + count) % this.hop;
      done += count;
      if (this.filled > 0) continue;
      this.prepare();
      if (noise.survey(this.work, channels, isNoise)) return true;
    }
    return false;
  }

  private take(done: i32, from: i32, count: i32): void {
    for (let c = 0; c < this.channels; c++) {
      const block = this.block[c];
      const input = this.input[c];
      let i = 0;
      for (; i + LANES <= count; i += LANES) {
        const samples = load4(block, done + i);
        store4(input, from + i, v128.and(samples, f32x4.le(f32x4.abs(samples), splat(MAX_SAMPLE))));
      }
      for (; i < count; i++) {
        const sample = block[done + i];
        input[from + i] = select<f32>(sample, 0, abs(sample) <= MAX_SAMPLE);
      }
    }
  }

  private analyse(): void {
    const channels = this.channels;
    const work = this.work;
    this.prepare();
    const frontEnd = this.frontEnd;
    const count = frontEnd.analyse(work, channels);
    if (this.pitchGate.advance(this.needsPitch())) this.trackPitch(count);
    else this.pitch.pitch.clear();
    // An analytic signal has twice the power of the real one.
    if (frontEnd.tone.masks(this.pitch.pitch, this.pitch.estimator.signalPower / 2)) this.pitch.pitch.clear();
    this.mixer.followLatency();
    if (this.mixer.needsDenoiser()) {
      this.denoiser.process(work, channels, this.pitch.pitch, frontEnd.voice, frontEnd.hum.buzzPower);
      for (let c = 0; c < channels; c++) this.mixer.offsetClean(c, frontEnd.offsets[c].offset);
    }
    this.mixer.advance(this.input, channels);
    this.hops++;
  }

  /**
   * The classifier's frames end on the hops that have least other work. The voice network runs on odd hops, and the
   * noise profile of `instrument` mode on even ones.
   */
  private trackPitch(count: i32): void {
    const frontEnd = this.frontEnd;
    const index = <i64>this.hops + <i64>(this.settings.mode == Mode.Speech);
    configurePitch(this.pitch, this.settings);
    this.pitch.process(index, frontEnd.mono, count, frontEnd.hum.frequency, frontEnd.hum.power);
  }

  /** The speech denoiser has a pitch of its own, and takes the reading's only to gate the comb's output. */
  private needsPitch(): bool {
    return this.settings.mode != Mode.Speech || this.settings.listen == Listen.Harmonics;
  }

  /** Fills `work` from a completed hop. */
  private prepare(): void {
    const channels = this.channels;
    const work = this.work;
    for (let c = 0; c < channels; c++) {
      for (let i = 0; i < this.hop; i += LANES) {
        const samples = load4(this.input[c], i);
        store4(work[c], i, v128.and(samples, f32x4.ge(f32x4.abs(samples), splat(MIN_SAMPLE))));
      }
    }
    this.inputMeter.process(work, channels);
    this.frontEnd.condition(work, channels, this.pitch.pitch);
  }

  /** A second channel has appeared. Until now both ears had the first, so it takes over that one's past. */
  private splitMono(): void {
    copy(this.input[1], 0, this.input[0], 0, this.hop);
    this.frontEnd.splitMono();
    this.denoiser.splitMono();
    this.mixer.splitMono();
  }
}
