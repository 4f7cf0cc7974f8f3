import { smoothing } from '../math/scalar';
import {
  Channels,
  Floats,
  LANES,
  add,
  channelsOf,
  clear,
  dot,
  floats,
  load4,
  mul,
  splat,
  store4,
} from '../math/vector';
import { Pitch } from '../pitch/pitch';
import { Mode, Settings } from '../settings';
import { BANDS, Bands, SILENT_DENSITY } from './bands';
import { Channel } from './channel';
import { CombTuner } from './comb-tuner';
import { FRAME_HOPS, Framing, SYNTHESIS_HOPS } from './framing';
import { Evidence, Gains } from './gain-rule';
import { NoiseTracker } from './noise-tracker';
import { Stage } from './stages';
import { ValleyFinder } from './valley-finder';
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
  /** The noise's mean square. */
  noisePower: f32 = 0;
  speechProbability: f32 = 0;

  readonly evidence: Evidence = new Evidence();
  readonly bands: Bands;
  private readonly gains: Gains = new Gains();
  private readonly channels: StaticArray<Channel>;
  private readonly tuner: CombTuner;
  private readonly tracker: NoiseTracker;
  private readonly valleys: ValleyFinder;
  private readonly wiener: WienerRule;
  private readonly noPitch: Pitch = new Pitch();
  private readonly noCeiling: Floats = floats(BANDS).fill(f32.MAX_VALUE);
  private readonly combGain: Floats;
  private readonly restGain: Floats;
  private readonly probabilityRate: f32;
  private phase: i32 = 0;
  /** Samples until the comb's last sound has left the analysis window. */
  private combSamples: i32 = 0;

  constructor(
    sampleRate: f64,
    private readonly hop: i32,
    maxChannels: i32,
    private readonly settings: Settings,
  ) {
    const frameSeconds = (FRAME_HOPS * hop) / sampleRate;
    const framing = new Framing(hop);
    const bands = new Bands(sampleRate, framing.fft.size, framing.analysisEnergy);
    const tuner = new CombTuner(sampleRate, hop / sampleRate, bands, settings);
    const channels = new StaticArray<Channel>(maxChannels);
    for (let c = 0; c < maxChannels; c++) channels[c] = new Channel(framing, tuner.teeth);
    this.delay = (SYNTHESIS_HOPS - 1) * hop;
    this.clean = channelsOf(maxChannels, hop);
    this.harmonics = channelsOf(maxChannels, hop);
    this.bands = bands;
    this.tuner = tuner;
    this.channels = channels;
    this.tracker = new NoiseTracker(frameSeconds);
    this.valleys = new ValleyFinder(sampleRate, hop, maxChannels, bands.centres);
    this.wiener = new WienerRule(frameSeconds);
    this.combGain = floats(channels[0].spectrum.re.length);
    this.restGain = floats(channels[0].spectrum.re.length);
    this.probabilityRate = smoothing(PROBABILITY_SECONDS, frameSeconds);
    this.evidence.noise.fill(SILENT_DENSITY);
  }

  process(input: Channels, channels: i32, tracked: Pitch): void {
    const phase = this.phase;
    const pitch = this.settings.skippedStages & Stage.Comb ? this.noPitch : tracked;
    this.tuner.follow(pitch, this.tracker.recent, this.evidence.noise);
    this.combSamples = this.tuner.teeth.count > 0 ? this.channels[0].past.length : max(this.combSamples - this.hop, 0);
    for (let c = 0; c < channels; c++) this.channels[c].push(input[c], phase);
    if (this.settings.mode == Mode.Instrument) this.valleys.process(input, channels);
    if (phase == FRAME_HOPS - 1) {
      this.analyse(channels, pitch);
      this.trackNoise();
      this.wiener.estimate(this.evidence, this.gains);
      this.synthesise(channels);
    }
    for (let c = 0; c < channels; c++) this.channels[c].pull(phase, this.clean[c], this.harmonics[c]);
    this.phase = (phase + 1) % FRAME_HOPS;
  }

  /** Forgets the past, when denoising starts again after `tuner` mode. */
  reset(): void {
    for (let c = 0; c < this.channels.length; c++) this.channels[c].reset();
    this.tuner.reset();
    this.tracker.reset();
    this.valleys.reset();
    this.wiener.reset();
  }

  /** Gives the second channel the state of the first. */
  splitMono(): void {
    this.channels[1].copyFrom(this.channels[0]);
    this.valleys.splitMono();
  }

  private analyse(channels: i32, pitch: Pitch): void {
    const evidence = this.evidence;
    clear(evidence.input);
    clear(evidence.comb);
    clear(evidence.rest);
    for (let c = 0; c < channels; c++) {
      const channel = this.channels[c];
      channel.analyse(this.combSamples > 0);
      this.bands.gather(channel.spectrum, channel.combSpectrum, evidence.input, evidence.comb, evidence.rest);
    }
    average(evidence.input, channels);
    average(evidence.comb, channels);
    average(evidence.rest, channels);
    evidence.pitchHz = <f32>pitch.instantFrequency;
    evidence.confidence = pitch.confidence;
    evidence.pitchSeconds = pitch.ageSeconds;
  }

  private trackNoise(): void {
    if (this.settings.freeze) return;
    const evidence = this.evidence;
    const ceiling = this.settings.mode == Mode.Instrument ? this.valleys.ceiling : this.noCeiling;
    this.tracker.update(evidence.input, ceiling, evidence.noise);
    this.noisePower = dot(evidence.noise, this.bands.widths, BANDS);
  }

  private synthesise(channels: i32): void {
    this.bands.spread(this.gains.comb, this.combGain);
    this.bands.spread(this.gains.rest, this.restGain);
    for (let c = 0; c < channels; c++) this.channels[c].synthesise(this.combGain, this.restGain);
  }
}

function average(sums: Floats, channels: i32): void {
  for (let band = 0; band < BANDS; band += LANES) {
    store4(sums, band, add(mul(load4(sums, band), splat(1 / <f32>channels)), splat(SILENT_DENSITY)));
  }
}
