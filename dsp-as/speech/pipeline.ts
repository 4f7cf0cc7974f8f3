import { BANDS } from '../filters/bands';
import { Stft } from '../filters/stft';
import { Channels, Floats, clear, floats } from '../math/vector';
import { NoiseFilter } from '../music/noise-filter';
import { nextPresence } from '../music/presence';
import { VoiceNetwork } from '../network/voice-network';
import { SteadyNoise } from '../noise/steady-noise';
import { VoicePitch } from '../pitch/voice-pitch';
import { SpeechAnalysis } from './analysis';
import { HEAD_INPUTS, SLOW_INPUTS } from './features';
import { VoiceFloor } from './floor';
import { GROUPS, LONG_BANDS, SHORT_BANDS } from './layout';

/**
 * `speech` mode: features, the network and its gains. The network runs on each channel, and each band takes the higher
 * gain. It cannot be held to one noise, so `freeze` uses the Wiener filter instead.
 */
export class SpeechPipeline {
  /** The network's probability of a voice in either channel. While frozen, it follows the fraction of power kept. */
  presence: f32 = 0;
  reductionDb: f32 = 0;
  dereverb: f32 = 0;
  keepsSinging: bool = true;

  private readonly networks: StaticArray<VoiceNetwork>;
  readonly floor: VoiceFloor = new VoiceFloor();
  private readonly slowRows: Floats = floats(GROUPS * SLOW_INPUTS);
  private readonly headRows: Floats = floats(GROUPS * HEAD_INPUTS);
  private readonly longGains: Floats = floats(LONG_BANDS);
  private readonly combGains: Floats = floats(SHORT_BANDS);
  private readonly residualGains: Floats = floats(SHORT_BANDS);
  /** The greater of the two gains, in the bands of the noise estimate. */
  private readonly keptGains: Floats = floats(BANDS);

  constructor(
    readonly analysis: SpeechAnalysis,
    private readonly noise: SteadyNoise,
  ) {
    const networks = new StaticArray<VoiceNetwork>(analysis.features.length);
    for (let c = 0; c < networks.length; c++) networks[c] = new VoiceNetwork(GROUPS, SLOW_INPUTS, HEAD_INPUTS);
    this.networks = networks;
  }

  /** Takes a hop into the filter's STFT, which is the analysis's short or long one. */
  process(input: Channels, channels: i32, voice: VoicePitch, buzzPower: f32, filter: NoiseFilter, freezes: bool): void {
    const analysis = this.analysis;
    const noise = this.noise;
    const short = analysis.short;
    const stft = filter.stft;
    if (!analysis.process(input, channels, voice, buzzPower, this.keepsSinging)) return;
    noise.tracker.push(short.density);

    if (freezes && noise.isKnown) {
      if (stft.hopsSinceFrame > 0) return;
      const kept = filter.computeGains(channels, stft == short, true);
      this.presence = nextPresence(this.presence, kept, <f32>stft.frameSeconds);
    } else {
      filter.reset();
      if (analysis.long.hopsSinceFrame == 0) this.runNetworks(channels);
      if (stft == short) this.computeShortGains(channels);
      else if (stft.hopsSinceFrame == 0) this.computeLongGains(channels);
      this.learnNoise(stft, freezes);
    }
    if (stft.hopsSinceFrame == 0) stft.synthesise(channels);
  }

  reset(): void {
    this.analysis.resetFrames();
    for (let c = 0; c < this.networks.length; c++) {
      this.analysis.features[c].reset();
      this.networks[c].reset();
    }
  }

  /** Gives the second channel the state of the first. */
  splitMono(): void {
    this.analysis.splitMono();
    this.networks[1].copyFrom(this.networks[0]);
  }

  private runNetworks(channels: i32): void {
    this.presence = 0;
    for (let c = 0; c < channels; c++) {
      const features = this.analysis.features[c];
      if (features.isMuted) continue;
      this.networks[c].apply(features.writeSlowRows(this.slowRows));
      this.presence = max(this.presence, this.networks[c].speechProbability);
    }
    this.floor.update(this.presence, this.reductionDb, this.analysis.long.frameSeconds);
  }

  private computeShortGains(channels: i32): void {
    const analysis = this.analysis;
    clear(this.combGains);
    clear(this.residualGains);
    for (let c = 0; c < channels; c++) {
      const features = analysis.features[c];
      if (features.isMuted) continue;
      if (analysis.long.hopsSinceFrame == 0) this.networks[c].updateHeadContext();
      this.networks[c].head.apply(
        features.writeHeadRows(this.headRows),
        this.dereverb,
        this.combGains,
        this.residualGains,
      );
    }
    analysis.shortBands.spread(this.floor.apply(this.combGains), analysis.short.combGain);
    analysis.shortBands.spread(this.floor.apply(this.residualGains), analysis.short.residualGain);
  }

  /** Long frames have bins narrower than the comb's teeth, so they do not use the comb. */
  private computeLongGains(channels: i32): void {
    const analysis = this.analysis;
    clear(this.longGains);
    for (let c = 0; c < channels; c++) {
      if (!analysis.features[c].isMuted) this.networks[c].studioGains(this.dereverb, this.longGains);
    }
    analysis.longBands.spread(this.floor.apply(this.longGains), analysis.long.residualGain);
  }

  /** Updates the noise estimate, for `noiseLevel` and `freeze`, in the bands that the network attenuates. */
  private learnNoise(stft: Stft, freezes: bool): void {
    const short = this.analysis.short;
    clear(this.keptGains);
    stft.bands.raiseTo(stft.residualGain, this.keptGains);
    if (stft == short) stft.bands.raiseTo(stft.combGain, this.keptGains);
    this.noise.updateOutsideVoice(short.density, this.keptGains);
    this.noise.checkConvergence(short.density, this.noise.tracker.recent, short.frameSeconds, freezes);
  }
}
