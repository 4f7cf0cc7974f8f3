import { Channels } from '../../math/vector';
import { HARMONICS, HumChannel } from './channel';
import { MainsClock } from './clock';
import { CycleSpectrum } from './cycle';
import { distanceFromMultiple } from './pattern';

/** The hum has gone when nothing has been worth cancelling for this long. */
const PATIENCE_SECONDS: f64 = 0.7;
/** What glides further than this from nominal is not the mains. */
const RANGE_HZ: f64 = 0.8;

/** A pitch within 5 cents of a harmonic may be what is left of the hum. */
const OWN_PITCH_SHARE: f64 = 0.003;
/** After this many frames without clear help, the clock may have lost the hum. */
const DOUBTFUL_FRAMES: i32 = 4;
/** While cancelling takes off this much on average, about 1 dB, the clock has not lost the hum. */
const SOME_HELP: f64 = -0.2;
/** A search that finds hum this far from the clock's frequency shows that it is lost. */
const LOST_HZ: f64 = 0.08;

/** A frame's work, one step a hop. A cycle lasts at least six hops. */
enum Step {
  Observe,
  Learn,
  Review,
  Synthesise,
  Wait,
}

/** Follows hum that has been found, and subtracts it. The channels share one clock. */
export class HumFollower {
  /** 50 or 60 while hum is being followed, else 0. */
  nominalHz: f64 = 0;
  /** In Hz while a waveform is being subtracted, else 0. */
  frequency: f64 = 0;
  /** The mean square of that waveform, in the channel that has most. */
  power: f64 = 0;
  private readonly clock: MainsClock = new MainsClock();
  private readonly channels: StaticArray<HumChannel>;
  private step: Step = Step.Wait;
  /** From the middle of the last frame to the middle of the next. */
  private frameSeconds: f64 = 0;
  private idleSeconds: f64 = 0;

  constructor(
    private readonly sampleRate: f64,
    private readonly hop: i32,
    maxChannels: i32,
  ) {
    const spectrum = new CycleSpectrum(HARMONICS);
    this.channels = new StaticArray<HumChannel>(maxChannels);
    for (let c = 0; c < maxChannels; c++) this.channels[c] = new HumChannel(spectrum, this.clock);
  }

  start(nominalHz: f64, hz: f64): void {
    this.nominalHz = nominalHz;
    this.clock.start(hz);
    this.step = Step.Wait;
    this.frameSeconds = this.idleSeconds = this.frequency = this.power = 0;
    for (let c = 0; c < this.channels.length; c++) this.channels[c].start(hz / this.sampleRate);
  }

  /** Whether cancelling has clearly helped of late, in any channel. */
  isSure(channels: i32): bool {
    for (let c = 0; c < channels && this.frequency > 0; c++) {
      if (this.channels[c].audit.doubtfulFrames < DOUBTFUL_FRAMES) return true;
    }
    return false;
  }

  /** Whether hum found at `hz` is what is being followed already. */
  follows(hz: f64, channel: i32): bool {
    if (this.frequency > 0 && this.channels[channel].audit.meanChange < SOME_HELP) return true;
    return this.nominalHz > 0 && abs(hz - this.clock.frequency) < LOST_HZ;
  }

  splitMono(): void {
    this.channels[1].copyFrom(this.channels[0]);
    this.step = Step.Wait;
  }

  /** Cancels one hop. If the hum is no longer `wanted`, or has gone, it fades out and stops. */
  process(signal: Channels, channels: i32, wanted: bool, pitchHz: f64): void {
    const goesOn =
      wanted && this.idleSeconds < PATIENCE_SECONDS && abs(this.clock.frequency - this.nominalHz) < RANGE_HZ;
    if (goesOn) this.work(channels, pitchHz);
    else this.nominalHz = this.frequency = this.power = 0;
    let isReady = false;
    for (let c = 0; c < channels; c++) {
      if (!goesOn) this.channels[c].fadeOut();
      isReady = this.channels[c].process(signal[c], this.hop);
    }
    if (!isReady) return;
    this.clock.predict(this.frameSeconds);
    this.frameSeconds = 1 / (this.channels[0].folder.lastStep * this.sampleRate);
    this.idleSeconds = this.frequency > 0 ? 0 : this.idleSeconds + this.frameSeconds;
    this.step = Step.Observe;
  }

  private work(channels: i32, pitchHz: f64): void {
    const step = this.step;
    if (step == Step.Wait) return;
    this.step++;
    const clock = this.clock;
    const noteHz = distanceFromMultiple(pitchHz, clock.frequency) > OWN_PITCH_SHARE * pitchHz ? pitchHz : 0;
    if (step == Step.Learn) clock.correct();
    if (step == Step.Synthesise) this.frequency = this.power = 0;
    for (let c = 0; c < channels; c++) {
      const channel = this.channels[c];
      if (step == Step.Observe) channel.observe();
      else if (step == Step.Learn) channel.learn();
      else if (step == Step.Review) channel.review(noteHz);
      else {
        // The waveform is in use around the end of this cycle, two cycles after the middle of the frame.
        const ahead = this.frameSeconds + 1 / (channel.folder.step * this.sampleRate);
        channel.synthesise(clock.phaseAfter(ahead));
        channel.folder.nextStep = clock.frequency / this.sampleRate;
        if (!channel.cancelling) continue;
        this.frequency = clock.frequency;
        this.power = max(this.power, 2 * channel.power);
      }
    }
  }
}
