import { clamp } from '../math/scalar';
import { Channels } from '../math/vector';
import { HARMONICS, HumChannel } from './channel';
import { MainsClock } from './clock';
import { CycleSpectrum } from './cycle';
import { distanceFromMultiple } from './pattern';

/** Tracking stops after this long with no hum to cancel. */
const TIMEOUT_SECONDS: f64 = 0.7;
/** The tracking range about the nominal frequency. */
const RANGE_HZ: f64 = 0.8;

/** A pitch within 5 cents of a harmonic may be residual hum. */
const HUM_PITCH_TOLERANCE: f64 = 0.003;
/** The clock has lost lock if the search finds hum this far from its frequency. */
const LOST_HZ: f64 = 0.08;

/** The mains stays this near its recent mean for this long. A sung note does so only briefly. */
const STABLE_HZ: f64 = 0.04;
const STABLE_SECONDS: f64 = 0.3;

/** A frame's work, one step a hop. A cycle lasts at least six hops. */
enum Step {
  Observe,
  Update,
  Check,
  Synthesise,
  Wait,
}

/** Tracks hum that the search has found, and subtracts it. The channels share one clock. */
export class HumTracker {
  /** 50 or 60 while hum is being tracked, else 0. */
  nominalHz: f64 = 0;
  /** In Hz while a waveform is being subtracted, else 0. */
  frequency: f64 = 0;
  /** The mean square of the tracked hum, in the channel where it is loudest. */
  trackedPower: f64 = 0;
  /** Until this is set, the hum is tracked but not subtracted. */
  mayCancel: bool = false;
  private readonly clock: MainsClock = new MainsClock();
  private readonly channels: StaticArray<HumChannel>;
  private step: Step = Step.Wait;
  /** From the middle of the last frame to the middle of the next. */
  private frameSeconds: f64 = 0;
  private idleSeconds: f64 = 0;
  private meanHz: f64 = 0;
  private stableSeconds: f64 = 0;

  constructor(
    private readonly sampleRate: f64,
    private readonly hop: i32,
    maxChannels: i32,
  ) {
    const spectrum = new CycleSpectrum(HARMONICS);
    this.channels = new StaticArray<HumChannel>(maxChannels);
    for (let c = 0; c < maxChannels; c++) this.channels[c] = new HumChannel(spectrum, this.clock);
  }

  /** Whether the model has fitted closely, at a frequency as steady as the mains', for long enough to rule out a singer. */
  get isStable(): bool {
    return this.stableSeconds >= STABLE_SECONDS;
  }

  /** Whether the residual is so small that the search can pause. */
  isConverged(channels: i32): bool {
    return this.frequency > 0 && this.fits(channels);
  }

  /**
   * Takes hum that the search has found in a channel's output: either the tracked hum has changed, or there is another.
   * Of two, the louder is tracked, since the old one may have only a shared harmonic left.
   */
  acquire(nominalHz: f64, hz: f64, power: f64, channel: i32): void {
    if (this.nominalHz == 0 || !this.mayCancel) this.start(nominalHz, hz);
    else if (abs(hz - this.clock.frequency) < LOST_HZ) this.channels[channel].reinitialise();
    else if (!this.channels[channel].guard.wasEffective || power > this.trackedPower) this.start(nominalHz, hz);
  }

  splitMono(): void {
    this.channels[1].copyFrom(this.channels[0]);
    this.step = Step.Wait;
  }

  /** Cancels one hop. If the hum is no longer `wanted`, or has gone, it fades out and stops. */
  process(signal: Channels, channels: i32, wanted: bool, pitchHz: f64): void {
    const continues =
      wanted && this.idleSeconds < TIMEOUT_SECONDS && abs(this.clock.frequency - this.nominalHz) < RANGE_HZ;
    if (continues) this.runStep(channels, pitchHz);
    else this.nominalHz = this.frequency = this.trackedPower = 0;
    let isReady = false;
    for (let c = 0; c < channels; c++) {
      if (!continues) this.channels[c].fadeOut();
      isReady = this.channels[c].process(signal[c], this.hop);
    }
    if (!isReady) return;
    this.clock.predict(this.frameSeconds);
    this.frameSeconds = 1 / (this.channels[0].folder.lastStep * this.sampleRate);
    this.idleSeconds += this.frameSeconds;
    this.step = Step.Observe;
    this.measureStability(channels);
  }

  private fits(channels: i32): bool {
    return this.channels[0].guard.isConverged || this.channels[channels - 1].guard.isConverged;
  }

  private measureStability(channels: i32): void {
    const deviation = this.clock.frequency - this.meanHz;
    this.meanHz += (deviation * this.frameSeconds) / STABLE_SECONDS;
    const change = this.fits(channels) && abs(deviation) < STABLE_HZ ? this.frameSeconds : -this.frameSeconds;
    this.stableSeconds = clamp<f64>(this.stableSeconds + change, 0, 2 * STABLE_SECONDS);
  }

  private start(nominalHz: f64, hz: f64): void {
    this.nominalHz = nominalHz;
    this.clock.start(hz);
    this.step = Step.Wait;
    this.meanHz = hz;
    this.frameSeconds = this.stableSeconds = this.idleSeconds = this.frequency = this.trackedPower = 0;
    for (let c = 0; c < this.channels.length; c++) this.channels[c].start(hz / this.sampleRate);
  }

  private runStep(channels: i32, pitchHz: f64): void {
    const step = this.step;
    if (step == Step.Wait) return;
    this.step++;
    const clock = this.clock;
    const noteHz = distanceFromMultiple(pitchHz, clock.frequency) > HUM_PITCH_TOLERANCE * pitchHz ? pitchHz : 0;
    if (step == Step.Update) clock.correct();
    if (step == Step.Synthesise) this.frequency = this.trackedPower = 0;
    for (let c = 0; c < channels; c++) {
      const channel = this.channels[c];
      if (step == Step.Observe) channel.observe();
      else if (step == Step.Update) channel.update();
      else if (step == Step.Check) channel.checkDivergence(noteHz);
      else {
        // The waveform is in use around the end of this cycle, two cycles after the middle of the frame.
        const ahead = this.frameSeconds + 1 / (channel.folder.step * this.sampleRate);
        channel.folder.nextStep = clock.frequency / this.sampleRate;
        channel.fadeOut();
        if (!channel.hasHum) continue;
        this.idleSeconds = 0;
        this.trackedPower = max(this.trackedPower, 2 * channel.power);
        if (!this.mayCancel) continue;
        channel.synthesise(clock.phaseAfter(ahead));
        this.frequency = clock.frequency;
      }
    }
  }
}
