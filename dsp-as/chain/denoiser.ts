import { Channels, channelsOf, copyAll } from '../math/vector';
import { NoiseFilter } from '../music/noise-filter';
import { MusicPipeline } from '../music/pipeline';
import { NoiseProfile } from '../noise/profile';
import { SteadyNoise } from '../noise/steady-noise';
import { Pitch } from '../pitch/pitch';
import { VoicePitch } from '../pitch/voice-pitch';
import { Latency, Mode, Settings } from '../settings';
import { SpeechAnalysis } from '../speech/analysis';
import { SpeechPipeline } from '../speech/pipeline';
import { Comb } from '../denoise/comb';
import { Framing, LOW, MUSIC_STUDIO } from '../denoise/framing';
import { Stage } from '../denoise/stage';

/**
 * Runs the pipeline of the mode. The two share the comb, the noise estimate and the frames of the `low` latency, so at
 * that latency the mode can change from one hop to the next.
 */
export class Denoiser {
  /** One hop of cleaned sound. The mixer leaves in as much of the input as `reduction` asks. */
  readonly clean: Channels;
  /** One hop of the comb's output. */
  readonly harmonics: Channels;
  readonly noise: SteadyNoise;
  readonly speech: SpeechPipeline;
  /** The one that gives the output. */
  stage: Stage;

  private readonly comb: Comb;
  private readonly music: MusicPipeline;
  /** One for each stage. */
  private readonly low: NoiseFilter;
  private readonly speechStudio: NoiseFilter;
  private readonly musicStudio: NoiseFilter;
  /** How much of the comb's output counts as harmonics. A voice's comb runs on through pauses, where it holds none. */
  private harmonicShare: f32 = 0;
  private isSpeech: bool = true;

  constructor(
    sampleRate: f64,
    hop: i32,
    maxChannels: i32,
    private readonly settings: Settings,
  ) {
    const comb = new Comb(sampleRate, hop, maxChannels, settings);
    const low = new Stage(sampleRate, new Framing(hop, LOW), maxChannels);
    const noise = new SteadyNoise(low.frameSeconds, low.bands.widths, new NoiseProfile(sampleRate, hop, maxChannels));
    const analysis = new SpeechAnalysis(sampleRate, low, comb);
    const longest = new Stage(sampleRate, new Framing(hop, MUSIC_STUDIO), maxChannels);
    this.clean = channelsOf(maxChannels, hop);
    this.harmonics = channelsOf(maxChannels, hop);
    this.noise = noise;
    this.stage = low;
    this.comb = comb;
    this.speech = new SpeechPipeline(analysis, noise);
    this.music = new MusicPipeline(comb, noise);
    this.low = new NoiseFilter(sampleRate, low, noise);
    this.speechStudio = new NoiseFilter(sampleRate, analysis.long, noise);
    this.musicStudio = new NoiseFilter(sampleRate, longest, noise);
    this.restart(low);
  }

  get speechProbability(): f32 {
    return this.isSpeech ? this.speech.presence : this.music.presence;
  }

  stageFor(mode: Mode, latency: Latency): Stage {
    return (latency == Latency.Low ? this.low : mode == Mode.Speech ? this.speechStudio : this.musicStudio).stage;
  }

  process(input: Channels, channels: i32, note: Pitch, voice: VoicePitch, buzzPower: f32): void {
    this.followMode();
    if (this.isSpeech) this.speech.process(input, channels, voice, buzzPower, this.filter(), this.settings);
    else this.music.process(input, channels, note, this.filter(), this.settings.freeze);
    const before = this.harmonicShare;
    this.harmonicShare = !this.isSpeech || note.instantFrequency > 0 ? 1 : this.speechProbability;
    this.stage.pull(this.clean, this.harmonics, channels, before, this.harmonicShare);
  }

  /** Forgets all of the past but the noise, when denoising starts again after `tuner` mode or in other frames. */
  restart(stage: Stage): void {
    this.stage = stage;
    this.comb.reset();
    this.noise.tracker.reset();
    this.low.stage.reset(LOW.step);
    this.musicStudio.stage.reset(MUSIC_STUDIO.step);
    this.restartPipelines();
  }

  /** Gives the second channel the state of the first. */
  splitMono(): void {
    this.comb.splitMono();
    this.low.stage.splitMono();
    this.musicStudio.stage.splitMono();
    this.speech.splitMono();
    this.filter().rule.splitMono();
    this.noise.profile.splitMono();
    copyAll(this.clean[1], this.clean[0]);
    copyAll(this.harmonics[1], this.harmonics[0]);
  }

  private filter(): NoiseFilter {
    if (this.stage == this.low.stage) return this.low;
    return this.stage == this.speechStudio.stage ? this.speechStudio : this.musicStudio;
  }

  /** Each `studio` stage has one pipeline, which goes on while the mixer fades it out. */
  private wantsSpeech(): bool {
    if (this.stage != this.low.stage) return this.stage == this.speechStudio.stage;
    return this.settings.mode == Mode.Tuner ? this.isSpeech : this.settings.mode == Mode.Speech;
  }

  /** The mixer does not fade a change of mode at the `low` latency, so the network's gains fade in by themselves. */
  private followMode(): void {
    if (this.wantsSpeech() == this.isSpeech) return;
    this.restartPipelines();
    if (this.isSpeech) this.speech.floor.fadeIn();
  }

  private restartPipelines(): void {
    this.isSpeech = this.wantsSpeech();
    this.speech.reset();
    this.filter().reset();
    this.noise.profile.interrupt();
  }
}
