import { Channels } from '../../math/vector';
import { HARMONICS, HumChannel } from './channel';
import { MainsClock } from './clock';
import { Spectrum } from './cycle';

/** The hum has gone when nothing has been worth cancelling for this long. */
const PATIENCE_SECONDS: f64 = 0.7;
/** What glides further than this from nominal is not the mains. */
const RANGE_HZ: f64 = 0.8;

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
    const spectrum = new Spectrum(HARMONICS);
    this.channels = new StaticArray<HumChannel>(maxChannels);
    for (let c = 0; c < maxChannels; c++) this.channels[c] = new HumChannel(spectrum, this.clock);
  }

  start(nominalHz: f64, hz: f64): void {
    this.nominalHz = nominalHz;
    this.clock.start(hz);
    this.step = Step.Wait;
    this.frameSeconds = this.idleSeconds = 0;
    for (let c = 0; c < this.channels.length; c++) this.channels[c].start(hz / this.sampleRate);
  }

  splitMono(): void {
    this.channels[1].copyFrom(this.channels[0]);
    this.step = Step.Wait;
  }

  /** Cancels one hop. If the hum is no longer `wanted`, or has gone, it fades out and stops. */
  process(signal: Channels, channels: i32, wanted: bool): void {
    const goesOn =
      wanted && this.idleSeconds < PATIENCE_SECONDS && abs(this.clock.frequency - this.nominalHz) < RANGE_HZ;
    if (goesOn) this.work(channels);
    else this.nominalHz = this.frequency = 0;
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

  private work(channels: i32): void {
    const step = this.step;
    if (step == Step.Wait) return;
    this.step++;
    const clock = this.clock;
    if (step == Step.Learn) clock.correct();
    if (step == Step.Synthesise) this.frequency = 0;
    for (let c = 0; c < channels; c++) {
      const channel = this.channels[c];
      if (step == Step.Observe) channel.observe();
      else if (step == Step.Learn) channel.learn();
      else if (step == Step.Review) channel.review();
      else {
        // The waveform is in use around the end of this cycle, two cycles after the middle of the frame.
        const ahead = this.frameSeconds + 1 / (channel.folder.step * this.sampleRate);
        channel.synthesise(clock.phaseAfter(ahead));
        channel.folder.nextStep = clock.frequencyAfter(ahead) / this.sampleRate;
        if (channel.cancelling) this.frequency = clock.frequency;
      }
    }
  }
}
