// AssemblyScript. Runs the live chain on a mixture, and writes down what the network hears in each
// frame, with the band powers that the loss is worked out from. clip.h has the layout.
import { Chain } from '../../dsp-as/chain/chain';
import { BANDS } from '../../dsp-as/denoise/bands';
import { FRAME_HOPS } from '../../dsp-as/denoise/framing';
import { Stage } from '../../dsp-as/denoise/stages';
import { BAND_FEATURES, MARGIN_BANDS, PITCH_FEATURES, VoiceFeatures } from '../../dsp-as/denoise/voice/features';
import { RealFft, Spectrum } from '../../dsp-as/math/real-fft';
import { Floats, addressOf, clear, copy, floats } from '../../dsp-as/math/vector';
import { HumChoice, Settings } from '../../dsp-as/settings';

/** A Hann window this long, taken one frame late, is centred on the samples that a frame's gains act on. */
const TRUTH_HOPS: i32 = 7;
const POWERS: i32 = 6;
const FEATURE_STEPS: f32 = 31;

class Recorder {
  readonly chain: Chain;
  /** The wanted part of the mixture, with the latest frame at its end. */
  readonly wanted: Floats;
  readonly features: StaticArray<i8> = new StaticArray<i8>(BANDS * BAND_FEATURES + PITCH_FEATURES);
  readonly powers: Floats = floats(POWERS * BANDS);
  private readonly heard: VoiceFeatures;
  private readonly fft: RealFft;
  private readonly window: Floats;
  private readonly spectra: StaticArray<Spectrum>;
  private readonly density: Floats = floats(BANDS);

  constructor(sampleRate: f64, settings: Settings) {
    const chain = new Chain(sampleRate, 1, settings);
    const size = chain.denoiser.channels[0].past.length;
    const length = TRUTH_HOPS * chain.hop;
    const window = floats(size);
    for (let i = 0; i < length; i++) window[size - 1 - i] = <f32>(Math.sin((Math.PI * (i + 0.5)) / length) ** 2);
    this.chain = chain;
    this.wanted = floats(size);
    this.heard = new VoiceFeatures(<f32>((FRAME_HOPS * chain.hop) / sampleRate), chain.denoiser.bands.widths);
    this.fft = new RealFft(size);
    this.window = window;
    this.spectra = [new Spectrum(size), new Spectrum(size), new Spectrum(size), new Spectrum(size)];
  }

  /** Gives this frame's features and the last frame's powers. */
  step(): void {
    const length = FRAME_HOPS * this.chain.hop;
    this.chain.process(length, 1);
    this.heard.update(this.chain.denoiser.judge.evidence);
    for (let i = 0, end = BANDS * BAND_FEATURES; i < this.features.length; i++) {
      const value = i < end ? this.heard.bands[MARGIN_BANDS * BAND_FEATURES + i] : this.heard.pitch[i - end];
      this.features[i] = <i8>nearest(value * FEATURE_STEPS);
    }
    this.measure();
    copy(this.wanted, 0, this.wanted, length, this.wanted.length - length);
  }

  private measure(): void {
    const channel = this.chain.denoiser.channels[0];
    const input = this.spectra[0];
    const comb = this.spectra[1];
    const wanted = this.spectra[2];
    const rest = this.spectra[3];
    this.fft.forward(channel.past, this.window, input);
    this.fft.forward(channel.combPast, this.window, comb);
    this.fft.forward(this.wanted, this.window, wanted);
    rest.setDifference(input, comb);
    this.keep(0, input);
    this.keep(1, wanted);
    this.keep(2, comb);
    this.keep(3, rest);
    comb.setDifference(comb, wanted);
    rest.setDifference(rest, wanted);
    this.keep(4, comb);
    this.keep(5, rest);
  }

  private keep(row: i32, spectrum: Spectrum): void {
    const bands = this.chain.denoiser.bands;
    clear(this.density);
    bands.gather(spectrum, 1, this.density);
    for (let band = 0; band < BANDS; band++) this.powers[row * BANDS + band] = this.density[band] * bands.widths[band];
  }
}

let recorder = changetype<Recorder>(0);

/** The first five arguments are those of the parameter table. Returns the length of a frame. */
export function start(
  comb: i32,
  bandwidthHz: f32,
  harmonics: i32,
  minPitchHz: f32,
  maxPitchHz: f32,
  sampleRate: f64,
  withComb: bool,
): i32 {
  const settings = new Settings();
  settings.hum = HumChoice.Auto;
  settings.comb = comb;
  settings.bandwidthHz = bandwidthHz;
  settings.harmonics = harmonics;
  settings.minPitchHz = minPitchHz;
  settings.maxPitchHz = maxPitchHz;
  settings.skippedStages = Stage.Network | (withComb ? 0 : Stage.Comb);
  recorder = new Recorder(sampleRate, settings);
  return FRAME_HOPS * recorder.chain.hop;
}

export function step(): void {
  recorder.step();
}

export function mixtureAddress(): usize {
  return addressOf(recorder.chain.block[0], 0);
}

export function wantedAddress(): usize {
  return addressOf(recorder.wanted, recorder.wanted.length - FRAME_HOPS * recorder.chain.hop);
}

export function featuresAddress(): usize {
  return changetype<usize>(recorder.features);
}

export function powersAddress(): usize {
  return addressOf(recorder.powers, 0);
}
