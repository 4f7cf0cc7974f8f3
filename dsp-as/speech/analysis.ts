import { BANDS, Bands, SILENT_DENSITY } from '../filters/bands';
import { Comb } from '../filters/comb';
import { Framing, LOW, SPEECH_STUDIO, speechFftSize } from '../filters/framing';
import { Stft } from '../filters/stft';
import { Channels, Floats, floats } from '../math/vector';
import { VoicePitch } from '../pitch/voice-pitch';
import { SpeechFeatures } from './features';
import { LONG_BANDS, SHORT_BANDS, speechBandCentres } from './layout';
import { LongFeatures } from './long-features';

/**
 * Feature extraction, the same at either latency: the comb, a short frame every two hops, and a long frame with every
 * third short one. Training records this unit's outputs.
 */
export class SpeechAnalysis {
  readonly long: Stft;
  readonly longBands: Bands;
  readonly shortBands: Bands;
  readonly features: StaticArray<SpeechFeatures>;
  /** The density of the comb's residual in each noise band. The adaptive comb uses it as its noise estimate. */
  private readonly residualDensity: Floats = floats(BANDS).fill(SILENT_DENSITY);

  constructor(
    sampleRate: f64,
    readonly short: Stft,
    readonly comb: Comb,
  ) {
    const hop = short.framing.hop;
    const channels = short.channels.length;
    const size = speechFftSize(sampleRate, SPEECH_STUDIO.analysis * hop);
    const long = new Stft(sampleRate, new Framing(hop, SPEECH_STUDIO, size), channels);
    const longBands = new Bands(sampleRate, size, speechBandCentres(sampleRate / size, LONG_BANDS));
    const shortCentres = speechBandCentres(sampleRate / size, SHORT_BANDS);
    const shortBands = new Bands(sampleRate, short.framing.fft.size, shortCentres);
    const features = new StaticArray<SpeechFeatures>(channels);
    for (let c = 0; c < channels; c++) {
      const longFeatures = new LongFeatures(longBands, <f32>long.frameSeconds, <f64>(SPEECH_STUDIO.step * hop) / size);
      features[c] = new SpeechFeatures(shortBands, <f32>short.frameSeconds, longFeatures);
    }
    this.long = long;
    this.longBands = longBands;
    this.shortBands = shortBands;
    this.features = features;
  }

  /** Takes a hop, and returns whether it ends a short frame. It ends a long one too if `long.hopsSinceFrame` is then 0. */
  process(input: Channels, channels: i32, voice: VoicePitch, buzzPower: f32, keepsSinging: bool): bool {
    const short = this.short;
    this.comb.process(input, channels, voice.hz, 0, short.density, this.residualDensity);
    const endsLong = this.long.push(input, this.comb.output, channels);
    if (!short.push(input, this.comb.output, channels)) return false;
    short.transform(channels);
    for (let c = 0; c < channels; c++) {
      const features = this.features[c];
      features.measure(short.channels[c]);
      if (endsLong) features.updateLong(this.long.channels[c]);
      features.updateShort(voice, this.long.hopsSinceFrame / LOW.step, buzzPower, keepsSinging);
    }
    short.gather(channels, this.residualDensity);
    return true;
  }

  /** Clears the long frames. The next short frame ends a long one too. */
  resetFrames(): void {
    this.long.reset(LOW.step - this.short.hopsSinceFrame);
  }

  /** Gives the second channel the state of the first. */
  splitMono(): void {
    this.long.splitMono();
    this.features[1].copyFrom(this.features[0]);
  }
}
