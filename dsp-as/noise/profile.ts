import { fftSizeFor } from '../filters/framing';
import { RealFft, Spectrum } from '../math/real-fft';
import { TWO_PI } from '../math/scalar';
import { Channels, Floats, LANES, add, channelsOf, clear, copy, copyAll, dot, floats, load4 } from '../math/vector';
import { mul, mulAdd, splat, store4 } from '../math/vector';
import { NoiseCeiling } from './ceiling';
import { Cells } from './cells';
import { PsdFrame } from './psd-frame';
import { ENOUGH_FRAMES, Pause } from './pause';
import { InterharmonicFloor } from './interharmonic-floor';

/** A frame spans 171 ms, which resolves the partials of A0, and one is taken every 85 ms. */
const WINDOW_HOPS: i32 = 64;
const STEP_HOPS: i32 = 32;
/** A frame that is due waits for a hop with time to spare, and never longer than this. */
const WAITING_HOPS: i32 = 8;
/** The Web Audio API's block, in samples. */
const RENDER_QUANTUM: i32 = 128;
const TOP_HZ: f64 = 24000;
/** Empty bins before `density`'s first, so that a kernel may reach under 0 Hz. */
export const PROFILE_MARGIN: i32 = 32;
/** A pause that is less likely than this to be noise is ignored. */
const MIN_PROBABILITY: f32 = 0.02;
const SURE_PROBABILITY: f32 = 0.99;

/** A frame's work, one step at a time. */
enum Step {
  Wait,
  Measure,
  UpdatePause,
  Compose,
}

/**
 * The PSD of the stationary noise under music, fine enough to resolve a fan's tones. In each bin it is the greater of
 * the interharmonic floor and the pause's spectrum, capped by minimum statistics and scaled by its probability.
 */
export class NoiseProfile {
  /** Each bin's power per Hz, from `PROFILE_MARGIN` on. */
  readonly density: Floats;
  readonly bins: i32;
  readonly binHz: f32;
  readonly fft: RealFft;
  readonly pause: Pause;
  readonly ceiling: NoiseCeiling;
  readonly interharmonicFloor: InterharmonicFloor;
  /** The probability that the pause is noise. */
  private probability: f32 = 0;
  /** Set while the user has marked the input as noise alone. */
  isNoiseOnly: bool = false;

  private readonly frame: PsdFrame;
  private readonly spectrum: Spectrum;
  private readonly window: Floats;
  /** Each channel's input buffer. It may fill past the FFT size while a frame waits. */
  private readonly history: Channels;
  private filled: i32 = 0;
  private step: Step = Step.Wait;
  /** The channels of the current frame, and how many of them have been transformed. */
  private channels: i32 = 0;
  private transformed: i32 = 0;

  constructor(
    sampleRate: f64,
    private readonly hop: i32,
    maxChannels: i32,
  ) {
    const length = WINDOW_HOPS * hop;
    const size = fftSizeFor(length);
    const bins = min(size / 2, <i32>((TOP_HZ * size) / sampleRate)) & ~(LANES - 1);
    const frame = new PsdFrame(bins, new Cells(bins, <f32>(sampleRate / size)));
    const ceiling = new NoiseCeiling(frame);
    this.bins = bins;
    this.binHz = <f32>(sampleRate / size);
    this.density = floats(PROFILE_MARGIN + bins);
    this.fft = new RealFft(size);
    this.spectrum = new Spectrum(size);
    this.window = floats(size);
    this.history = channelsOf(maxChannels, size + WAITING_HOPS * hop);
    this.frame = frame;
    this.ceiling = ceiling;
    this.pause = new Pause(frame, ceiling);
    this.interharmonicFloor = new InterharmonicFloor(frame, <f32>(sampleRate / size));
    // A Hann window, scaled so that a bin's power is a density.
    const scale = Math.sqrt(2 / (0.375 * length * sampleRate));
    for (let i = 0; i < length; i++) this.window[i] = <f32>(scale * (0.5 - 0.5 * Math.cos((TWO_PI * i) / length)));
    this.reset();
  }

  /** For setting up: a window's spectrum, at this resolution. It is valid until the next frame. */
  responseOf(window: Floats): Spectrum {
    const ones = this.history[0];
    const padded = floats(this.fft.size);
    copy(padded, 0, window, 0, window.length);
    this.fft.forward(padded, ones.fill(1), this.spectrum);
    clear(ones);
    return this.spectrum;
  }

  /** Takes a hop. Digital silence carries no information on the noise, so it restarts the frame. */
  push(input: Channels, channels: i32): void {
    const hop = this.hop;
    this.transformAllBut(0);
    this.pause.age(1 / <f32>STEP_HOPS);
    if (dot(input[0], input[0], hop) + dot(input[channels - 1], input[channels - 1], hop) == 0) return this.interrupt();
    for (let c = 0; c < channels; c++) copy(this.history[c], this.filled, input[c], 0, hop);
    this.filled += hop;
  }

  /** Runs the next step of a frame, if one is due. Returns whether `density` has changed. */
  runStep(channels: i32, isFrozen: bool): bool {
    const step = this.step;
    if (step == Step.Wait && this.filled < WINDOW_HOPS * this.hop) return false;
    this.step = (step + 1) % (Step.Compose + 1);
    if (step == Step.Wait) this.startFrame(channels);
    else if (step == Step.Measure) this.measure();
    else if (step == Step.UpdatePause) this.pause.update(this.isNoiseOnly);
    else if (!isFrozen) this.compose();
    return step == Step.Compose && !isFrozen;
  }

  /** Whether the profile is final: the pause is almost certainly noise, and is long enough or has ended. */
  isSettled(): bool {
    const pause = this.pause;
    return (
      this.probability > SURE_PROBABILITY && (pause.isCertain || (pause.frames >= ENOUGH_FRAMES && !pause.isCurrent))
    );
  }

  /** Treats the present `density` as certain noise, until the input contradicts it. */
  acceptAsNoise(): void {
    this.reset();
    copy(this.pause.density, 0, this.density, PROFILE_MARGIN, this.bins);
    this.pause.acceptAsNoise();
  }

  /** Marks a gap in the input. */
  interrupt(): void {
    this.filled = 0;
    if (!this.isNoiseOnly) this.pause.segment.frames = 0;
  }

  /** Clears all state but `density`. */
  reset(): void {
    this.pause.reset();
    this.interharmonicFloor.reset();
    this.ceiling.reset();
    this.step = Step.Wait;
  }

  splitMono(): void {
    this.transformAllBut(0);
    copyAll(this.history[1], this.history[0]);
  }

  /** Transforms one channel, if any is waiting. The result is the same whether or not this is called between hops. */
  transformNext(): void {
    if (this.transformed == this.channels) return;
    const past = this.history[this.transformed++];
    const re = this.spectrum.re;
    const im = this.spectrum.im;
    const powers = this.frame.powers;
    const weight = splat(1 / <f32>this.channels);
    this.fft.forward(past, this.window, this.spectrum);
    for (let bin = 0; bin < powers.length; bin += LANES) {
      const power = mulAdd(load4(re, bin), load4(re, bin), load4(im, bin), load4(im, bin));
      store4(powers, bin, add(load4(powers, bin), mul(weight, power)));
    }
    copy(past, 0, past, STEP_HOPS * this.hop, this.filled);
  }

  /** Leaves one channel's FFT to each block that comes before the next hop is complete. */
  private startFrame(channels: i32): void {
    this.filled -= STEP_HOPS * this.hop;
    clear(this.frame.powers);
    this.channels = channels;
    this.transformed = 0;
    this.transformAllBut(max(this.hop / RENDER_QUANTUM - 1, 0));
  }

  private transformAllBut(count: i32): void {
    while (this.channels - this.transformed > count) this.transformNext();
  }

  private measure(): void {
    this.frame.measure();
    this.ceiling.update();
  }

  private compose(): void {
    const pause = this.pause;
    const ceiling = this.ceiling.density;
    const interharmonicFloor = this.interharmonicFloor.density;
    this.interharmonicFloor.update();
    this.probability = pause.probability();
    const weight = splat(this.probability < MIN_PROBABILITY ? 0 : this.probability);
    for (let bin = 0; bin < ceiling.length; bin += LANES) {
      const pauseDensity = mul(weight, f32x4.pmin(load4(pause.density, bin), load4(ceiling, bin)));
      store4(this.density, PROFILE_MARGIN + bin, f32x4.pmax(pauseDensity, load4(interharmonicFloor, bin)));
    }
  }
}
