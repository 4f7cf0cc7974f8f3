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
/** Hum is left alone if it is under −100 dBFS, or 30 dB under the sound of the last few seconds. */
const FAINTEST_POWER: f64 = 1e-10;
const FAINTEST_SHARE: f64 = 1e-3;
const LOUDNESS_SECONDS: f64 = 2;
/** While hum is cancelled, it has changed if steady lines within 20 dB of it are left. */
const CHANGED_SHARE: f64 = 0.01;

/** Removes mains hum. The search listens to the output, so one test finds new hum and hum that has changed. */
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

  /** The mean square of the hum being cancelled. What is left of it is up to 30 dB lower, and is no pitch. */
  get power(): f64 {
    return this.tracker.isAllowed ? this.tracker.heldPower : 0;
  }

  /**
   * The mean square of a buzz at a multiple of the mains that is left in until somebody talks over it. It counts only
   * once its frequency has held as no singer's does.
   */
  get buzzPower(): f32 {
    return this.tracker.isAllowed || !this.tracker.isStable ? 0 : <f32>this.tracker.heldPower;
  }

  /** Takes the hum out of one hop, in place and with no delay. `pitchHz` is from the hop before. */
  process(signal: Channels, channels: i32, pitchHz: f64, choice: HumChoice, expectsTalk: bool): void {
    const tracker = this.tracker;
    if (choice != this.choice) this.restartSearches(0, true);
    this.choice = choice;
    if (choice == HumChoice.Off && tracker.nominalHz == 0) return;
    let power: f32 = 0;
    for (let c = 0; c < channels; c++) power = max(power, dot(signal[c], signal[c], this.hop) / <f32>this.hop);
    this.loudness = flushDenormal(this.loudness + this.loudnessRate * (power - this.loudness));
    this.context.update(pitchHz, power, tracker.heldPower, choice != HumChoice.Auto, expectsTalk);
    if (this.context.isHum) tracker.isAllowed = true;
    if (tracker.nominalHz > 0) tracker.process(signal, channels, this.allows(tracker.nominalHz), pitchHz);
    const isConverged = tracker.isConverged(channels);
    if (this.wasConverged && !isConverged) this.restartSearches(0, false);
    this.wasConverged = isConverged;
    // Whatever follows digital silence is the first sound, and may have been there all along.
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

  private restartSearches(fromChannel: i32, isEager: bool): void {
    for (let i = 2 * fromChannel; i < this.searches.length; i++) this.searches[i].restart(isEager);
  }

  private decimate(signal: Floats): Floats {
    if (this.decimation == 1) return signal;
    const decimated = this.decimated;
    for (let i = 0; i < decimated.length; i++) decimated[i] = sumLanes(load4(signal, LANES * i)) / <f32>LANES;
    return decimated;
  }

  private search(signal: Floats, channel: i32): void {
    const tracker = this.tracker;
    const leastPower = max(max(FAINTEST_POWER, FAINTEST_SHARE * this.loudness), CHANGED_SHARE * this.power);
    // A buzz that is followed already is not sought again, and neither is one in what is left of a hum.
    const buzzCounts = this.context.mayBeHum && (tracker.nominalHz == 0 || (this.tracksBuzz && tracker.isAllowed));
    for (let i = 2 * channel; i < 2 * channel + 2; i++) {
      const search = this.searches[i];
      if (!this.allows(search.nominalHz) || !search.process(signal, leastPower, buzzCounts)) continue;
      const continues = tracker.nominalHz > 0 && tracker.isAllowed;
      tracker.acquire(search.nominalHz, search.frequency, search.power, channel);
      tracker.isAllowed = continues || !search.isBuzz;
      this.tracksBuzz = search.isBuzz;
      return this.restartSearches(0, false);
    }
  }
}
