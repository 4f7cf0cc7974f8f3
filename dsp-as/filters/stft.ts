import { Channels, Floats, LANES, add, floats, load4, mul, splat, store4 } from '../math/vector';
import { BANDS, Bands, SILENT_DENSITY } from './bands';
import { StftChannel } from './stft-channel';
import { Framing } from './framing';

/** A short-time Fourier transform of all channels. They get the same gains, which keeps the stereo image. */
export class Stft {
  /** The bands of the noise estimate. */
  readonly bands: Bands;
  readonly channels: StaticArray<StftChannel>;
  /** For each bin. */
  readonly combGain: Floats;
  readonly residualGain: Floats;
  /** The input's density in each band of the latest frame, as a mean over the channels. */
  readonly density: Floats = floats(BANDS).fill(SILENT_DENSITY);
  readonly frameSeconds: f64;
  /** Hops since the latest frame ended. */
  hopsSinceFrame: i32 = 0;
  private readonly second: Floats = floats(BANDS);

  constructor(
    sampleRate: f64,
    readonly framing: Framing,
    maxChannels: i32,
  ) {
    const channels = new StaticArray<StftChannel>(maxChannels);
    for (let c = 0; c < maxChannels; c++) channels[c] = new StftChannel(framing);
    this.bands = new Bands(sampleRate, framing.fft.size);
    this.channels = channels;
    this.combGain = floats(framing.fft.size / 2 + LANES);
    this.residualGain = floats(framing.fft.size / 2 + LANES);
    this.frameSeconds = (framing.shape.step * framing.hop) / sampleRate;
  }

  /** Takes in a hop and the comb's output for it. Returns whether that ends a frame. */
  push(input: Channels, comb: Channels, channels: i32): bool {
    for (let c = 0; c < channels; c++) this.channels[c].push(input[c], comb[c], this.hopsSinceFrame);
    this.hopsSinceFrame = (this.hopsSinceFrame + 1) % this.framing.shape.step;
    return this.hopsSinceFrame == 0;
  }

  /** Takes each channel's whole spectrum, and their `density`. */
  transform(channels: i32): void {
    for (let c = 0; c < channels; c++) this.channels[c].transform();
    this.gather(channels, this.density);
  }

  /** Gives the mean density of the channels' spectra, or of their residuals once they are separated. */
  gather(channels: i32, mean: Floats): void {
    this.bands.gather(this.channels[0].residualSpectrum, mean);
    if (channels == 1) return;
    this.bands.gather(this.channels[1].residualSpectrum, this.second);
    for (let band = 0; band < BANDS; band += LANES) {
      store4(mean, band, mul(splat(0.5), add(load4(mean, band), load4(this.second, band))));
    }
  }

  synthesise(channels: i32): void {
    for (let c = 0; c < channels; c++) this.channels[c].synthesise(this.combGain, this.residualGain);
  }

  /** Writes one hop of each output, the framing's delay behind the input. The comb's gain ramps between two values. */
  pull(clean: Channels, harmonics: Channels, channels: i32, fromGain: f32, toGain: f32): void {
    const step = this.framing.shape.step;
    const phase = (this.hopsSinceFrame + step - 1) % step;
    for (let c = 0; c < channels; c++) this.channels[c].pull(phase, clean[c], harmonics[c], fromGain, toGain);
  }

  /** Clears the buffers. The first frame then ends after `hops` hops. */
  reset(hops: i32): void {
    for (let c = 0; c < this.channels.length; c++) this.channels[c].reset();
    this.hopsSinceFrame = this.framing.shape.step - hops;
  }

  /** Gives the second channel the state of the first. */
  splitMono(): void {
    this.channels[1].copyFrom(this.channels[0]);
  }
}
