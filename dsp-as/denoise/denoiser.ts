import { smoothing } from '../math/scalar';
import { Channels, Floats, channelsOf, clear, copyAll } from '../math/vector';
import { SteadyNoise } from '../noise/steady-noise';
import { NoiseProfile } from '../noise/profile';
import { Pitch } from '../pitch/pitch';
import { Mode, Settings } from '../settings';
import { CombTuner } from './comb-tuner';
import { Evidence, Gains, keptShare, wantedProbability } from './evidence';
import { LOW, STUDIO, windowOf } from './framing';
import { Stage } from './stage';
import { VoiceFloor } from './voice-floor';
import { VoiceRule } from './voice-rule';

const PROBABILITY_SECONDS: f64 = 0.03;
/** 9 ms, which tells the voice network what the sound is doing right now. */
const BRIEF_HOPS: f64 = 3.5;

/**
 * Splits the sound into the comb's harmonics and the rest, and weighs each bin of the two by how
 * much of it is wanted. All channels get the same comb and the same gains, which keeps the stereo image.
 */
export class Denoiser {
  /** One hop of cleaned sound. The mixer leaves in as much of the input as `reduction` asks. */
  readonly clean: Channels;
  /** One hop of the comb's output. */
  readonly harmonics: Channels;
  readonly low: Stage;
  readonly studio: Stage;
  /** The one in use. */
  stage: Stage;
  readonly voices: StaticArray<VoiceRule>;
  readonly noise: SteadyNoise;
  speechProbability: f32 = 0;

  private readonly tuner: CombTuner;
  private readonly floor: VoiceFloor;
  private readonly brief: Floats;
  /** The mean over the channels. */
  private readonly evidence: Evidence = new Evidence();
  private readonly gains: Gains = new Gains();
  private probabilityRate: f32 = 0;
  /** Which hop of a frame comes next. */
  private phase: i32 = 0;
  /** Samples until the comb's last sound has left the FFT. */
  private combSamples: i32 = 0;
  /** How much of the comb's output counts as harmonics. A voice's comb runs on through pauses, where it holds none. */
  private harmonicShare: f32 = 0;
  private speech: bool = true;
  /** Whether the Wiener rule weighed the last frame. */
  private usedWiener: bool = false;

  constructor(
    sampleRate: f64,
    private readonly hop: i32,
    maxChannels: i32,
    private readonly settings: Settings,
  ) {
    const tuner = new CombTuner(sampleRate, hop / sampleRate, settings);
    const profile = new NoiseProfile(sampleRate, hop, maxChannels);
    const low = new Stage(sampleRate, hop, maxChannels, LOW, tuner.teeth, profile);
    const voices = new StaticArray<VoiceRule>(maxChannels);
    for (let c = 0; c < maxChannels; c++) voices[c] = new VoiceRule(low.frameSeconds, low.bands.widths);
    this.clean = channelsOf(maxChannels, hop);
    this.harmonics = channelsOf(maxChannels, hop);
    this.low = this.stage = low;
    this.studio = new Stage(sampleRate, hop, maxChannels, STUDIO, tuner.teeth, profile);
    this.voices = voices;
    this.noise = new SteadyNoise(low.frameSeconds, low.bands.widths, profile);
    this.tuner = tuner;
    this.floor = new VoiceFloor(low.frameSeconds);
    this.brief = windowOf(low.framing.fft.size, hop, BRIEF_HOPS, 1);
    this.restart(low);
  }

  process(input: Channels, channels: i32, pitch: Pitch): void {
    const stage = this.stage;
    const shape = stage.framing.shape;
    const phase = this.phase;
    this.followMode();
    this.tune(pitch);
    for (let c = 0; c < channels; c++) stage.channels[c].push(input[c], phase);
    if (!this.speech) this.noise.profile.push(input, channels);

    const sinceFrame = (phase + 1) % shape.step;
    if (sinceFrame == 0) this.analyse(channels, pitch);
    if (sinceFrame == shape.slack >> 1) this.weigh(channels);
    if (sinceFrame == shape.slack) {
      for (let c = 0; c < channels; c++) stage.channels[c].synthesise(stage.combGain, stage.restGain);
    }
    if (sinceFrame > shape.slack && !this.speech) this.study(channels);

    const before = this.harmonicShare;
    this.harmonicShare = !this.speech || pitch.instantFrequency > 0 ? 1 : this.speechProbability;
    for (let c = 0; c < channels; c++) {
      stage.channels[c].pull(phase, this.clean[c], this.harmonics[c], before, this.harmonicShare);
    }
    this.phase = sinceFrame;
  }

  /** Forgets all of the past but the noise, when denoising starts again after `tuner` mode or in other frames. */
  restart(stage: Stage): void {
    this.stage = stage;
    this.phase = 0;
    this.probabilityRate = smoothing(PROBABILITY_SECONDS, stage.frameSeconds);
    this.tuner.reset();
    this.noise.tracker.reset();
    this.noise.profile.interrupt();
    stage.reset();
    this.resetRules();
  }

  /** Gives the second channel the state of the first. */
  splitMono(): void {
    this.stage.splitMono();
    this.voices[1].copyFrom(this.voices[0]);
    this.noise.profile.splitMono();
    copyAll(this.clean[1], this.clean[0]);
    copyAll(this.harmonics[1], this.harmonics[0]);
  }

  /** Only the mode's own rule runs, so after a change of mode it starts afresh. Long frames are never the network's. */
  private followMode(): void {
    const mode = this.settings.mode;
    const speech = this.stage == this.low && (mode == Mode.Tuner ? this.speech : mode == Mode.Speech);
    if (speech != this.speech) {
      this.resetRules();
      this.noise.profile.interrupt();
    }
    this.speech = speech;
  }

  private resetRules(): void {
    for (let c = 0; c < this.voices.length; c++) this.voices[c].reset();
    this.usedWiener = false;
  }

  private holdsNoise(): bool {
    return this.settings.freeze && this.noise.isKnown;
  }

  /** The input's density in each band, over the last 30 ms or the last long frame. */
  private recent(): Floats {
    return this.stage == this.low ? this.noise.tracker.recent : this.evidence.input;
  }

  /** The bins of long frames are narrower than the comb's teeth, so those frames weigh the input whole. */
  private combSounds(): bool {
    return this.combSamples > 0 && this.stage == this.low;
  }

  private tune(pitch: Pitch): void {
    const tuner = this.tuner;
    if (this.speech) tuner.follow(pitch.carrierHz, 0, this.evidence.input, this.evidence.rest);
    else tuner.follow(<f32>pitch.instantFrequency, <f32>pitch.inharmonicity, this.recent(), this.noise.density);
    this.combSamples = tuner.teeth.count > 0 ? this.stage.framing.fft.size : max(this.combSamples - this.hop, 0);
  }

  private analyse(channels: i32, pitch: Pitch): void {
    const stage = this.stage;
    for (let c = 0; c < channels; c++) {
      const channel = stage.channels[c];
      if (this.speech) channel.glance(this.brief, stage.bands);
      channel.analyse(this.combSounds(), stage.bands);
      if (this.speech) this.voices[c].features.update(channel.evidence, pitch);
    }
    this.evidence.setMean(stage.channels[0].evidence, stage.channels[channels - 1].evidence);
    this.noise.tracker.listen(this.evidence.input);
  }

  /** The network adapts to whatever it hears, so a frozen noise is removed by the Wiener rule in both modes. */
  private weigh(channels: i32): void {
    const holds = this.holdsNoise();
    const usesWiener = holds || !this.speech;
    const share = usesWiener ? this.weighByNoise(channels, holds) : this.weighByVoice(channels);
    this.usedWiener = usesWiener;
    this.speechProbability += this.probabilityRate * (wantedProbability(share) - this.speechProbability);
    if (!holds) this.noise.review(this.evidence.input, this.recent(), this.stage.frameSeconds, this.settings.freeze);
  }

  private weighByVoice(channels: i32): f32 {
    const gains = this.gains;
    const stage = this.stage;
    clear(gains.comb);
    clear(gains.rest);
    let presence: f32 = 0;
    for (let c = 0; c < channels; c++) presence = max(presence, this.voices[c].open(gains));
    this.noise.learnAround(this.evidence, gains);
    this.floor.lift(gains, presence, this.settings.reductionDb);
    stage.bands.spread(gains.comb, stage.combGain);
    stage.bands.spread(gains.rest, stage.restGain);
    return keptShare(this.evidence, gains, stage.bands.widths);
  }

  private weighByNoise(channels: i32, holds: bool): f32 {
    const stage = this.stage;
    if (!this.usedWiener) stage.wiener.reset();
    if (this.noise.refine(holds) || !this.usedWiener) stage.wiener.noise.update();
    return stage.wiener.weigh(channels, this.combSounds(), stage.combGain, stage.restGain);
  }

  /** Gives the noise's profile a hop that has no frame to work on. */
  private study(channels: i32): void {
    if (this.noise.study(channels, this.holdsNoise())) this.stage.wiener.noise.update();
  }
}
