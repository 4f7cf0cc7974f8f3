import { clamp } from '../math/scalar';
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
import { Comb } from '../filters/comb';
import { INSTRUMENT_SOURCE, VOICE_SOURCE } from '../filters/comb-tuner';
import { Framing, LOW, MUSIC_STUDIO } from '../filters/framing';
import { Stft } from '../filters/stft';

/** A change of mode retunes the comb, which rings for about this long. Its own output is muted meanwhile. */
const RETUNING_SECONDS: f32 = 0.05;
/** The fade-out fits within the delay of the `low` latency, so it ends before the ringing arrives. */
const FADE_OUT_SECONDS: f32 = 0.005;
const FADE_IN_SECONDS: f32 = 0.02;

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
  stft: Stft;

  private readonly comb: Comb;
  private readonly music: MusicPipeline;
  /** One for each STFT. */
  private readonly low: NoiseFilter;
  private readonly speechStudio: NoiseFilter;
  private readonly musicStudio: NoiseFilter;
  /** How much of the comb's output counts as harmonics. A voice's comb runs on through pauses, where it holds none. */
  private harmonicGain: f32 = 0;
  private retuningSeconds: f32 = 0;
  private retuningGain: f32 = 1;
  private readonly hopSeconds: f32;
  private isSpeech: bool = true;

  constructor(
    sampleRate: f64,
    hop: i32,
    maxChannels: i32,
    private readonly settings: Settings,
  ) {
    const comb = new Comb(sampleRate, hop, maxChannels);
    const low = new Stft(sampleRate, new Framing(hop, LOW), maxChannels);
    const noise = new SteadyNoise(low.frameSeconds, low.bands.widths, new NoiseProfile(sampleRate, hop, maxChannels));
    const analysis = new SpeechAnalysis(sampleRate, low, comb);
    const longest = new Stft(sampleRate, new Framing(hop, MUSIC_STUDIO), maxChannels);
    this.clean = channelsOf(maxChannels, hop);
    this.harmonics = channelsOf(maxChannels, hop);
    this.hopSeconds = <f32>(hop / sampleRate);
    this.noise = noise;
    this.stft = low;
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

  stftFor(mode: Mode, latency: Latency): Stft {
    return (latency == Latency.Low ? this.low : mode == Mode.Speech ? this.speechStudio : this.musicStudio).stft;
  }

  process(input: Channels, channels: i32, note: Pitch, voice: VoicePitch, buzzPower: f32): void {
    this.followMode();
    this.configure();
    if (this.isSpeech) this.speech.process(input, channels, voice, buzzPower, this.filter(), this.settings.freeze);
    else this.music.process(input, channels, note, this.filter(), this.settings.freeze);
    const before = this.harmonicGain;
    const share = !this.isSpeech || note.instantFrequency > 0 ? <f32>1 : this.speechProbability;
    this.harmonicGain = min(this.retuningSeconds > 0 ? before : share, this.nextRetuningGain());
    this.stft.pull(this.clean, this.harmonics, channels, before, this.harmonicGain);
  }

  /** Forgets all of the past but the noise, when denoising starts again after `tuner` mode or in other frames. */
  restart(stft: Stft): void {
    this.stft = stft;
    this.comb.reset();
    this.noise.tracker.reset();
    this.low.stft.reset(LOW.step);
    this.musicStudio.stft.reset(MUSIC_STUDIO.step);
    this.restartPipelines();
  }

  /** Gives the second channel the state of the first. */
  splitMono(): void {
    this.comb.splitMono();
    this.low.stft.splitMono();
    this.musicStudio.stft.splitMono();
    this.speech.splitMono();
    this.filter().rule.splitMono();
    this.noise.profile.splitMono();
    copyAll(this.clean[1], this.clean[0]);
    copyAll(this.harmonics[1], this.harmonics[0]);
  }

  private configure(): void {
    const settings = this.settings;
    const tuner = this.comb.tuner;
    tuner.type = settings.comb;
    tuner.bandwidthHz = settings.bandwidthHz;
    tuner.source = this.isSpeech ? VOICE_SOURCE : INSTRUMENT_SOURCE;
    this.speech.reductionDb = settings.reductionDb;
    this.speech.dereverb = settings.dereverb;
    this.speech.keepsSinging = settings.singing;
  }

  private filter(): NoiseFilter {
    if (this.stft == this.low.stft) return this.low;
    return this.stft == this.speechStudio.stft ? this.speechStudio : this.musicStudio;
  }

  /** Each `studio` STFT has one pipeline, which goes on while the mixer fades it out. */
  private wantsSpeech(): bool {
    if (this.stft != this.low.stft) return this.stft == this.speechStudio.stft;
    return this.settings.mode == Mode.Tuner ? this.isSpeech : this.settings.mode == Mode.Speech;
  }

  /** The mixer does not fade a change of mode at the `low` latency, so the network's gains fade in by themselves. */
  private followMode(): void {
    if (this.wantsSpeech() == this.isSpeech) return;
    this.restartPipelines();
    this.retuningSeconds = RETUNING_SECONDS;
    if (this.isSpeech) this.speech.floor.fadeIn();
  }

  private nextRetuningGain(): f32 {
    const step = this.hopSeconds / (this.retuningSeconds > 0 ? -FADE_OUT_SECONDS : FADE_IN_SECONDS);
    this.retuningSeconds = max<f32>(this.retuningSeconds - this.hopSeconds, 0);
    return (this.retuningGain = clamp<f32>(this.retuningGain + step, 0, 1));
  }

  private restartPipelines(): void {
    this.isSpeech = this.wantsSpeech();
    this.speech.reset();
    this.filter().reset();
    this.noise.profile.interrupt();
  }
}
