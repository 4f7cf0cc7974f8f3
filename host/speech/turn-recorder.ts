import type { SpeechChunk, SpeechControls, SpeechStart, SpeechTurn } from './events.js';
import type { SpeechSettings } from './options.js';
import { Resampler } from './resampler.js';
import { SampleBuffer } from './sample-buffer.js';
import { TurnDetector, type TurnChange } from './turn-detector.js';

/**
 * Takes the engine's output with its speech probability, and sends the turns as events. A listener may call any of the
 * controls: events are queued until the state is consistent, and keep their order.
 */
export abstract class TurnRecorder extends EventTarget implements SpeechControls {
  readonly sampleRate: number;
  private readonly resampler: Resampler;
  private readonly buffer = new SampleBuffer();
  /** It counts in samples of `buffer`. */
  private readonly detector: TurnDetector;
  private readonly queue: Event[] = [];
  private isDispatching = false;
  private isPaused = false;
  private probability = 0;
  /** How far the open turn has gone out in chunks. */
  private streamed = 0;

  constructor(inputRate: number, { sampleRate, threshold, preRoll, minSpeech, minSilence, maxTurn }: SpeechSettings) {
    super();
    const inSamples = (seconds: number): number => Math.round(seconds * sampleRate);
    this.sampleRate = sampleRate;
    this.resampler = new Resampler(inputRate, sampleRate);
    this.detector = new TurnDetector({
      threshold,
      preRoll: inSamples(preRoll),
      minSpeech: inSamples(minSpeech),
      minSilence: inSamples(minSilence),
      maxTurn: inSamples(maxTurn),
    });
  }

  get speaking(): boolean {
    return this.detector.isInTurn;
  }

  get paused(): boolean {
    return this.isPaused;
  }

  flush(): void {
    this.restart(this.isPaused);
  }

  pause(): void {
    if (!this.isPaused) this.restart(true);
  }

  resume(): void {
    if (this.isPaused) this.restart(false);
  }

  /** Returns the output that is still in the engine's delay line, if that can be had synchronously. */
  protected abstract drainEngine(): Float32Array;

  protected record(output: Float32Array, probability: number): void {
    this.probability = probability;
    this.advance(this.resampler.process(output));
    this.dispatch();
  }

  private restart(paused: boolean): void {
    this.advance(this.resampler.process(this.drainEngine()));
    this.advance(this.resampler.drain());
    this.enqueueEvents(this.detector.flush());
    this.isPaused = paused;
    this.dispatch();
  }

  private advance(samples: Float32Array): void {
    const { buffer, detector } = this;
    if (samples.length === 0) return;
    buffer.append(samples);
    this.enqueueEvents(this.isPaused ? detector.flush(buffer.end) : detector.update(buffer.end, this.probability));
    if (detector.turn) this.stream(buffer.end);
    buffer.dropBefore(detector.oldestNeeded);
  }

  private enqueueEvents(changes: TurnChange[]): void {
    for (const change of changes) {
      const start = change.start / this.sampleRate;
      if (change.type === 'speechstart') {
        this.streamed = change.from;
        this.queue.push(new CustomEvent<SpeechStart>(change.type, { detail: { start } }));
      } else {
        const { from, to, end, reason } = change;
        this.stream(to);
        const detail = { start, end: end / this.sampleRate, reason, ...this.chunk(from, to) };
        this.queue.push(new CustomEvent<SpeechTurn>(change.type, { detail }));
      }
    }
  }

  private stream(to: number): void {
    if (to > this.streamed) this.queue.push(new CustomEvent('chunk', { detail: this.chunk(this.streamed, to) }));
    this.streamed = to;
  }

  private chunk(from: number, to: number): SpeechChunk {
    return { samples: this.buffer.view(from, to).slice(), time: from / this.sampleRate };
  }

  private dispatch(): void {
    if (this.isDispatching) return;
    this.isDispatching = true;
    for (let event; (event = this.queue.shift());) this.dispatchEvent(event);
    this.isDispatching = false;
  }
}
