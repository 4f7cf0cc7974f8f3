import { smoothing } from '../math/scalar';
import { Channels, Floats, LANES, channelsOf, clear, copyAll, floats } from '../math/vector';
import { Pitch } from '../pitch/pitch';
import { Mode, Settings } from '../settings';
import { Bands } from './bands';
import { Channel } from './channel';
import { CombTuner } from './comb-tuner';
import { Evidence, Gains, wantedProbability } from './evidence';
import { FRAME_HOPS, Framing, SYNTHESIS_HOPS } from './framing';
import { SteadyNoise } from './steady-noise';
import { ValleyFinder } from './valley-finder';
import { VoiceFloor } from './voice-floor';
import { VoiceRule } from './voice-rule';
import { WienerRule } from './wiener-rule';

const PROBABILITY_SECONDS: f64 = 0.03;

/**
 * Splits the sound into the comb's harmonics and the rest, and weighs each band of the two by how
 * much of it is wanted. All channels get the same comb and the same gains, which keeps the stereo image.
 */
export class Denoiser {
  /** How far `clean` and `harmonics` lag the input, in samples. */
  readonly delay: i32;
  /** One hop of cleaned sound. The mixer leaves in as much of the input as `reduction` asks. */
  readonly clean: Channels;
  /** One hop of the comb's output. */
  readonly harmonics: Channels;
  readonly channels: StaticArray<Channel>;
  readonly voices: StaticArray<VoiceRule>;
  readonly noise: SteadyNoise;
  speechProbability: f32 = 0;

  private readonly bands: Bands;
  private readonly tuner: CombTuner;
  private readonly valleys: ValleyFinder;
  private readonly floor: VoiceFloor;
  private readonly wiener: WienerRule;
  /** The mean over the channels. */
  private readonly evidence: Evidence = new Evidence();
  private readonly gains: Gains = new Gains();
  private readonly combGain: Floats;
  private readonly restGain: Floats;
  private readonly probabilityRate: f32;
  /** Which hop of a frame comes next. */
  private phase: i32 = 0;
  /** Samples until the comb's last sound has left the FFT. */
  private combSamples: i32 = 0;
  /** How much of the comb's output counts as harmonics. A voice's comb runs on through pauses, where it holds none. */
  private harmonicShare: f32 = 0;
  private speech: bool = true;

  constructor(
    sampleRate: f64,
    private readonly hop: i32,
    maxChannels: i32,
    private readonly settings: Settings,
  ) {
    const frameSeconds = (FRAME_HOPS * hop) / sampleRate;
    const framing = new Framing(hop);
    const bands = new Bands(sampleRate, framing.fft.size);
    const tuner = new CombTuner(sampleRate, hop / sampleRate, bands, settings);
    const channels = new StaticArray<Channel>(maxChannels);
    const voices = new StaticArray<VoiceRule>(maxChannels);
    for (let c = 0; c < maxChannels; c++) {
      channels[c] = new Channel(framing, tuner.teeth);
      voices[c] = new VoiceRule(frameSeconds, bands.widths);
    }
    this.delay = (SYNTHESIS_HOPS - 1) * hop;
    this.clean = channelsOf(maxChannels, hop);
    this.harmonics = channelsOf(maxChannels, hop);
    this.channels = channels;
    this.voices = voices;
    this.noise = new SteadyNoise(frameSeconds, bands.widths);
    this.bands = bands;
    this.tuner = tuner;
    this.valleys = new ValleyFinder(sampleRate, hop, maxChannels, bands.centres);
    this.floor = new VoiceFloor(frameSeconds);
    this.wiener = new WienerRule(frameSeconds, bands.centres);
    this.combGain = floats(framing.fft.size / 2 + LANES);
    this.restGain = floats(framing.fft.size / 2 + LANES);
    this.probabilityRate = smoothing(PROBABILITY_SECONDS, frameSeconds);
  }

  process(input: Channels, channels: i32, pitch: Pitch): void {
    const phase = this.phase;
    const speech = this.followMode();
    if (speech) this.tuner.follow(pitch.carrierHz, 0, this.evidence.input, this.evidence.rest);
    else this.tuner.follow(pitch.instantFrequency, pitch.inharmonicity, this.noise.tracker.recent, this.noise.density);
    this.combSamples = this.tuner.teeth.count > 0 ? this.channels[0].past.length : max(this.combSamples - this.hop, 0);
    for (let c = 0; c < channels; c++) this.channels[c].push(input[c], phase);
    if (!speech) this.valleys.push(input, channels);
    if (phase == FRAME_HOPS - 1) this.processFrame(channels, pitch);
    else if (!speech) this.valleys.look(channels);
    const before = this.harmonicShare;
    this.harmonicShare = !speech || pitch.instantFrequency > 0 ? 1 : this.speechProbability;
    for (let c = 0; c < channels; c++) {
      this.channels[c].pull(phase, this.clean[c], this.harmonics[c], before, this.harmonicShare);
    }
    this.phase = (phase + 1) % FRAME_HOPS;
  }

  /** Forgets the past, when denoising starts again after `tuner` mode. */
  reset(): void {
    for (let c = 0; c < this.channels.length; c++) this.channels[c].reset();
    this.tuner.reset();
    this.noise.tracker.reset();
    this.resetRules();
  }

  /** Gives the second channel the state of the first. */
  splitMono(): void {
    this.channels[1].copyFrom(this.channels[0]);
    this.voices[1].copyFrom(this.voices[0]);
    this.valleys.splitMono();
    copyAll(this.clean[1], this.clean[0]);
    copyAll(this.harmonics[1], this.harmonics[0]);
  }

  /** Whether a voice is wanted. Only the mode's own rule runs, so after a change of mode it starts afresh. */
  private followMode(): bool {
    const mode = this.settings.mode;
    const speech = mode == Mode.Tuner ? this.speech : mode == Mode.Speech;
    if (speech != this.speech) this.resetRules();
    this.speech = speech;
    return speech;
  }

  private resetRules(): void {
    for (let c = 0; c < this.voices.length; c++) this.voices[c].reset();
    this.valleys.reset();
    this.wiener.reset();
  }

  private processFrame(channels: i32, pitch: Pitch): void {
    for (let c = 0; c < channels; c++) {
      this.channels[c].analyse(this.combSamples > 0, this.bands);
      if (this.speech) this.voices[c].features.update(this.channels[c].evidence, pitch);
    }
    this.evidence.setMean(this.channels[0].evidence, this.channels[channels - 1].evidence);
    this.decide(channels);
    const probability = wantedProbability(this.evidence, this.gains, this.bands.widths);
    this.speechProbability += this.probabilityRate * (probability - this.speechProbability);
    this.bands.spread(this.gains.comb, this.combGain);
    this.bands.spread(this.gains.rest, this.restGain);
    for (let c = 0; c < channels; c++) this.channels[c].synthesise(this.combGain, this.restGain);
  }

  /** The network adapts to whatever it hears, so a frozen noise is removed by the Wiener rule in both modes. */
  private decide(channels: i32): void {
    const gains = this.gains;
    const noise = this.noise;
    noise.tracker.listen(this.evidence.input);
    const holds = this.settings.freeze && noise.isKnown;
    if (this.speech && !holds) {
      clear(gains.comb);
      clear(gains.rest);
      let presence: f32 = 0;
      for (let c = 0; c < channels; c++) presence = max(presence, this.voices[c].open(gains));
      noise.learnAround(this.evidence, gains);
      this.floor.lift(gains, presence, this.settings.reductionDb);
    } else {
      if (!holds) noise.learnBelow(this.evidence, this.valleys.ceiling);
      this.wiener.estimate(this.evidence, noise.density, this.tuner.noiseShare, gains);
    }
    if (!holds) noise.review(this.evidence, this.settings.freeze);
  }
}
