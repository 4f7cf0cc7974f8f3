import { createEngine, type Engine } from '../../worklet/engine.js';
import { checkChannels, checkOptions, checkSampleRate } from '../../worklet/validation.js';
import { Downmix } from './downmix.js';
import type { Emitter, SpeechControls, SpeechEvents } from './events.js';
import { resolveOptions, type SpeechOptions, type SpeechSettings } from './options.js';
import { TurnRecorder } from './turn-recorder.js';

export type SpeechSegmenterOptions = SpeechOptions & {
  /** The rate of the sound that goes in, from 8000 to 384000 Hz. */
  inputRate: number;
  /** 1 (the default) or 2. */
  channels?: number;
};

export interface SpeechSegmenter extends SpeechControls, Emitter<SpeechEvents> {
  /**
   * Takes one Float32Array a channel, of any one length, and sends the events before it returns. How the sound is cut
   * into calls does not change them. Call `flush` after the last.
   */
  process(inputs: readonly Float32Array[]): void;
}

/** As often as a node sends readings. */
const STEP_SECONDS = 0.02;

class Segmenter extends TurnRecorder {
  /** The engine's output in the step so far, for each channel. */
  private readonly step: Float32Array[];
  private readonly downmix: Downmix;
  private filled = 0;
  /** How many samples of the engine's latency are still to be skipped. */
  private samplesToSkip: number;

  constructor(
    private readonly engine: Engine,
    inputRate: number,
    channels: number,
    settings: SpeechSettings,
  ) {
    super(inputRate, settings);
    this.step = Array.from({ length: channels }, () => new Float32Array(Math.round(STEP_SECONDS * inputRate)));
    this.downmix = new Downmix(inputRate);
    this.samplesToSkip = engine.latencySamples;
  }

  process(inputs: readonly Float32Array[]): void {
    const { engine, step } = this;
    const frames = inputs?.[0]?.length ?? 0;
    checkChannels('inputs', inputs, step.length, frames);
    for (let done = 0; done < frames;) {
      const count = Math.min(frames - done, step[0].length - this.filled);
      engine.process(
        inputs.map((input) => input.subarray(done, done + count)),
        step.map((output) => output.subarray(this.filled, this.filled + count)),
      );
      done += count;
      this.filled += count;
      if (this.filled < step[0].length) continue;
      this.filled = 0;
      this.record(this.aligned(step), engine.reading.speechProbability);
    }
  }

  /** Flushes the engine with silence, which is later skipped so that times stay aligned with the input. */
  protected override drainEngine(): Float32Array {
    const { engine, filled } = this;
    if (this.samplesToSkip === engine.latencySamples + filled) return new Float32Array(0);
    const outputs = this.step.map((output) => {
      const whole = new Float32Array(filled + engine.latencySamples);
      whole.set(output.subarray(0, filled));
      return whole;
    });
    const silence = outputs.map((output) => output.subarray(filled));
    engine.process(silence, silence);
    const rest = this.aligned(outputs);
    this.filled = 0;
    this.samplesToSkip = engine.latencySamples;
    return rest;
  }

  private aligned(channels: Float32Array[]): Float32Array {
    const skipped = Math.min(this.samplesToSkip, channels[0].length);
    this.samplesToSkip -= skipped;
    return this.downmix.process(channels).subarray(skipped);
  }
}

/** Cuts sound into turns without Web Audio, for Node and Workers. It rejects with an error that names a bad option. */
export async function createSpeechSegmenter(options: SpeechSegmenterOptions): Promise<SpeechSegmenter> {
  checkOptions(options);
  const { inputRate, channels = 1, ...rest } = options;
  checkSampleRate('inputRate', inputRate);
  const { settings, parameters } = resolveOptions(rest);
  const engine = await createEngine({ ...parameters, sampleRate: inputRate, channels });
  return new Segmenter(engine, inputRate, channels, settings) as SpeechSegmenter;
}
