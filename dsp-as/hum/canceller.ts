import { flushDenormal, smoothing } from '../math/scalar';
import { Channels, Floats, LANES, dot, floats, load4, sumLanes } from '../math/vector';
import { HumChoice } from '../settings';
import { BuzzContext } from './context';
import { CycleSpectrum } from './cycle';
import { HumTracker } from './tracker';
import { LOW_HARMONICS } from './pattern';
import { HumSearch } from './search';

/** From this rate up, the search takes the mean of every four samples. */
const DECIMATING_RATE: f64 = 32000;
/** Hum is ignored below −100 dBFS, or 30 dB below the input's recent level. */
const MIN_POWER: f64 = 1e-10;
const MIN_RELATIVE_POWER: f64 = 1e-3;
const LOUDNESS_SECONDS: f64 = 2;
/** During cancellation, steady residual lines within 20 dB of the hum mean that it has changed. */
const CHANGED_POWER_RATIO: f64 = 0.01;

/** Removes mains hum. The search runs on the output, so one test detects both new and changed hum. */
export class HumCanceller {
  private readonly tracker: HumTracker;
  /** For each channel, one at 50 Hz and one at 60 Hz. */
  private readonly searches: StaticArray<HumSearch>;
  private readonly decimated: Floats;
  private readonly decimation: i32;
  private readonly loudnessRate: f32;
  private readonly context: BuzzContext;
  private loudness: f32 = 0;
  private choice: HumChoice = HumChoice.Off;
  private wasConverged: bool = false;
  private tracksBuzz: bool = false;

  constructor(
    sampleRate: f64,
    private readonly hop: i32,
    maxChannels: i32,
  ) {
    const decimation = sampleRate >= DECIMATING_RATE ? LANES : 1;
    const spectrum = new CycleSpectrum(LOW_HARMONICS);
    this.decimation = decimation;
    this.decimated = floats(hop / decimation);
    this.tracker = new HumTracker(sampleRate, hop, maxChannels);
    this.searches = new StaticArray<HumSearch>(2 * maxChannels);
    this.loudnessRate = smoothing(LOUDNESS_SECONDS, hop / sampleRate);
    this.context = new BuzzContext(hop / sampleRate);
    for (let i = 0; i < 2 * maxChannels; i++) {
      this.searches[i] = new HumSearch(sampleRate / decimation, i & 1 ? 60 : 50, spectrum);
    }
  }

  /** The mains frequency being cancelled, in Hz; 0 when there is no hum. */
  get frequency(): f64 {
    return this.tracker.frequency;
  }

  /** The mean square of the hum being cancelled. Its residual, up to 30 dB lower, must not be read as a pitch. */
  get power(): f64 {
    return this.tracker.mayCancel ? this.tracker.trackedPower : 0;
  }

  /**
   * The mean square of a buzz (a harmonic of the mains, with no fundamental) that is tracked but not yet cancelled. It
   * is 0 until the frequency has been steadier than a singer's.
   */
  get buzzPower(): f32 {
    return this.tracker.mayCancel || !this.tracker.isStable ? 0 : <f32>this.tracker.trackedPower;
  }

  /** Cancels the hum in one hop, in place and with no delay. `pitchHz` is from the previous hop. */
  process(signal: Channels, channels: i32, pitchHz: f64, choice: HumChoice, expectsSpeech: bool): void {
    const tracker = this.tracker;
    if (choice != this.choice) this.restartSearches(0, true);
    this.choice = choice;
    if (choice == HumChoice.Off && tracker.nominalHz == 0) return;
    let power: f32 = 0;
    for (let c = 0; c < channels; c++) power = max(power, dot(signal[c], signal[c], this.hop) / <f32>this.hop);
    this.loudness = flushDenormal(this.loudness + this.loudnessRate * (power - this.loudness));
    this.context.update(pitchHz, power, tracker.trackedPower, choice != HumChoice.Auto, expectsSpeech);
    if (this.context.isHum) tracker.mayCancel = true;
    if (tracker.nominalHz > 0) tracker.process(signal, channels, this.allows(tracker.nominalHz), pitchHz);
    const isConverged = tracker.isConverged(channels);
    if (this.wasConverged && !isConverged) this.restartSearches(0, false);
    this.wasConverged = isConverged;
    // Digital silence counts as the start of a stream, so hum after it is detected quickly.
    if (power == 0) this.restartSearches(0, true);
    else if (!isConverged) for (let c = 0; c < channels; c++) this.search(this.decimate(signal[c]), c);
  }

  /** Gives the second channel the state of the first. */
  splitMono(): void {
    this.tracker.splitMono();
    this.restartSearches(1, false);
  }

  private allows(nominalHz: f64): bool {
    const choice = this.choice;
    return choice == HumChoice.Auto || choice == (nominalHz == 50 ? HumChoice.Fifty : HumChoice.Sixty);
  }

  private restartSearches(fromChannel: i32, isStreamStart: bool): void {
    for (let i = 2 * fromChannel; i < this.searches.length; i++) this.searches[i].restart(isStreamStart);
  }

  private decimate(signal: Floats): Floats {
    if (this.decimation == 1) return signal;
    const decimated = this.decimated;
    for (let i = 0; i < decimated.length; i++) decimated[i] = sumLanes(load4(signal, LANES * i)) / <f32>LANES;
    return decimated;
  }

  private search(signal: Floats, channel: i32): void {
    const tracker = this.tracker;
    const minPower = max(max(MIN_POWER, MIN_RELATIVE_POWER * this.loudness), CHANGED_POWER_RATIO * this.power);
    // Do not search for a buzz that is already tracked, or in the residual of a full hum.
    const acceptsBuzz = this.context.mayBeHum && (tracker.nominalHz == 0 || (this.tracksBuzz && tracker.mayCancel));
    for (let i = 2 * channel; i < 2 * channel + 2; i++) {
      const search = this.searches[i];
      if (!this.allows(search.nominalHz) || !search.process(signal, minPower, acceptsBuzz)) continue;
      const continues = tracker.nominalHz > 0 && tracker.mayCancel;
      tracker.acquire(search.nominalHz, search.frequency, search.power, channel);
      tracker.mayCancel = continues || !search.isBuzz;
      this.tracksBuzz = search.isBuzz;
      return this.restartSearches(0, false);
    }
  }
}
