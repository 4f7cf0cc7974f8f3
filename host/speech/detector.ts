import { decodeReading } from '../../worklet/reading.js';
import { tappedSamples } from '../../worklet/tap.js';
import { checkOptions } from '../../worklet/validation.js';
import type { TrackOptions } from '../node/track-pipe.js';
import type { KalmonicNode } from '../node/node.js';
import { Downmix } from './downmix.js';
import type { Emitter, SpeechControls, SpeechEvents } from './events.js';
import { openInput, type Input, type SpeechSource } from './inputs.js';
import { resolveOptions, type SpeechOptions, type SpeechSettings } from './options.js';
import { TurnRecorder } from './turn-recorder.js';

export type DetectSpeechOptions = SpeechOptions & Pick<TrackOptions, 'context' | 'workletUrl'>;

export interface SpeechDetector extends SpeechControls, Emitter<SpeechEvents & { processorerror: ErrorEvent }> {
  /** For parameters and readings. */
  readonly node: KalmonicNode;
  /** Switches to another microphone, or to another node of the same context. An open turn goes on. */
  replaceInput(source: SpeechSource): void;
  /** Flushes, and frees everything that was made for it. The source is not stopped. */
  dispose(): void;
}

class Detector extends TurnRecorder {
  readonly node: KalmonicNode;
  private readonly lifetime = new AbortController();

  constructor(
    private readonly input: Input,
    settings: SpeechSettings,
  ) {
    super(input.node.context.sampleRate, settings);
    const node = (this.node = input.node);
    const { signal } = this.lifetime;
    // The node's first samples are its latency, and are skipped to align with the input.
    let samplesToSkip = node.latencySamples;
    const downmix = new Downmix(node.context.sampleRate);
    const take = ({ data }: MessageEvent<Float64Array | Float32Array>): void => {
      // A tuner that follows this node gets its sound through the same port.
      if (data instanceof Float32Array) return;
      const samples = downmix.process(tappedSamples(data));
      const wanted = samples.subarray(samplesToSkip);
      samplesToSkip -= samples.length - wanted.length;
      this.record(wanted, decodeReading(data).speechProbability);
    };
    const fail = ({ message }: ErrorEvent): void => {
      if (signal.aborted) return;
      this.flush();
      this.dispatchEvent(new ErrorEvent('processorerror', { message }));
    };
    node.port.addEventListener('message', take, { signal });
    node.addEventListener('processorerror', fail);
    node.context.addEventListener('statechange', this.followContext);
  }

  replaceInput(source: SpeechSource): void {
    if (this.lifetime.signal.aborted) throw new Error('This speech detector has been disposed');
    this.input.replace(source);
  }

  dispose(): void {
    if (this.lifetime.signal.aborted) return;
    this.lifetime.abort();
    this.node.context.removeEventListener('statechange', this.followContext);
    this.input.dispose();
    this.flush();
  }

  protected override drainEngine(): Float32Array {
    return new Float32Array(0);
  }

  /** No silence will come to end the turn. An offline context's readings may still be on their way, though. */
  private readonly followContext = (): void => {
    const { context } = this.node;
    if (context.state !== 'running' && !('startRendering' in context)) this.flush();
  };
}

/** Denoises a track, a stream or an audio node, and cuts it into turns. It rejects with an error that names the cause. */
export async function detectSpeech(source: SpeechSource, options: DetectSpeechOptions = {}): Promise<SpeechDetector> {
  checkOptions(options);
  const { context, workletUrl, ...rest } = options;
  const { settings, parameters } = resolveOptions(rest);
  return new Detector(await openInput(source, { ...parameters, context, workletUrl }), settings) as SpeechDetector;
}
