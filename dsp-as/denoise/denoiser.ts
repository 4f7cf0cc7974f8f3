import { Channels, Floats, LANES, channelsOf, floats } from '../math/vector';
import { Pitch } from '../pitch/pitch';
import { Settings } from '../settings';
import { Bands } from './bands';
import { Channel } from './channel';
import { CombTuner } from './comb-tuner';
import { FRAME_HOPS, Framing, SYNTHESIS_HOPS } from './framing';
import { Judge } from './judge';
import { Stage } from './stages';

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
  readonly bands: Bands;
  readonly judge: Judge;
  readonly channels: StaticArray<Channel>;

  private readonly tuner: CombTuner;
  private readonly noPitch: Pitch = new Pitch();
  private readonly combGain: Floats;
  private readonly restGain: Floats;
  /** Which hop of a frame comes next. */
  private phase: i32 = 0;
  /** Samples until the comb's last sound has left the FFT. */
  private combSamples: i32 = 0;

  constructor(
    sampleRate: f64,
    private readonly hop: i32,
    maxChannels: i32,
    private readonly settings: Settings,
  ) {
    const framing = new Framing(hop);
    const bands = new Bands(sampleRate, framing.fft.size);
    const tuner = new CombTuner(sampleRate, hop / sampleRate, bands, settings);
    const channels = new StaticArray<Channel>(maxChannels);
    for (let c = 0; c < maxChannels; c++) channels[c] = new Channel(framing, tuner.teeth);
    this.delay = (SYNTHESIS_HOPS - 1) * hop;
    this.clean = channelsOf(maxChannels, hop);
    this.harmonics = channelsOf(maxChannels, hop);
    this.bands = bands;
    this.judge = new Judge(sampleRate, hop, maxChannels, bands, settings);
    this.channels = channels;
    this.tuner = tuner;
    this.combGain = floats(framing.fft.size / 2 + LANES);
    this.restGain = floats(framing.fft.size / 2 + LANES);
  }

  /** The noise's mean square. */
  get noisePower(): f32 {
    return this.judge.noisePower();
  }

  get speechProbability(): f32 {
    return this.judge.probability;
  }

  process(input: Channels, channels: i32, tracked: Pitch): void {
    const phase = this.phase;
    const judge = this.judge;
    const pitch = this.settings.skippedStages & Stage.Comb ? this.noPitch : tracked;
    this.tuner.follow(pitch, judge.tracker.recent, judge.evidence.noise);
    this.combSamples = this.tuner.teeth.count > 0 ? this.channels[0].past.length : max(this.combSamples - this.hop, 0);
    for (let c = 0; c < channels; c++) this.channels[c].push(input[c], phase);
    judge.valleys.push(input, channels);
    if (phase == FRAME_HOPS - 1) this.processFrame(channels, tracked);
    else judge.valleys.look(channels);
    for (let c = 0; c < channels; c++) this.channels[c].pull(phase, this.clean[c], this.harmonics[c]);
    this.phase = (phase + 1) % FRAME_HOPS;
  }

  /** Forgets the past, when denoising starts again after `tuner` mode. */
  reset(): void {
    for (let c = 0; c < this.channels.length; c++) this.channels[c].reset();
    this.tuner.reset();
    this.judge.reset();
  }

  /** Gives the second channel the state of the first. */
  splitMono(): void {
    this.channels[1].copyFrom(this.channels[0]);
    this.judge.valleys.splitMono();
  }

  private processFrame(channels: i32, pitch: Pitch): void {
    const judge = this.judge;
    judge.evidence.begin(pitch, this.tuner.noiseShare);
    for (let c = 0; c < channels; c++) {
      this.channels[c].analyse(this.combSamples > 0, this.bands, 1 / <f32>channels, judge.evidence);
    }
    judge.decide();
    this.bands.spread(judge.gains.comb, this.combGain);
    this.bands.spread(judge.gains.rest, this.restGain);
    for (let c = 0; c < channels; c++) this.channels[c].synthesise(this.combGain, this.restGain);
  }
}
