import type { StringReading } from '../../../estimators/string-reader.js';
import { StrokeRecorder } from './stroke-recorder.js';
import type { Surroundings } from './struck.js';

/** A stroke is first read at this age, and then this often while a string rings. */
const FIRST_SECONDS = 0.65;
const INTERVAL_SECONDS = 0.25;
/** Until this age a stroke is read even though no string has been found. */
const PATIENCE_SECONDS = 1.5;
/** The stretches that are compared to see what the stroke struck, in seconds from it. */
const BEFORE = [-0.33, -0.08] as const;
const AFTER = [0.4, 0.65] as const;

export type ReadStrings = (samples: Float32Array, sampleRate: number, targets: number[]) => Promise<StringReading[]>;

/** One look at the strings that ring after a stroke. */
export interface StrokeReading {
  /** Counts the strokes. */
  readonly stroke: number;
  /** Seconds since it. */
  readonly age: number;
  readonly surroundings: Surroundings;
  /** In Hz, with a string for each. */
  readonly targets: readonly number[];
  readonly strings: readonly StringReading[];
}

export interface StrokeHandlers {
  /** What to look for now, in Hz. With none, nothing is read. */
  targets(): number[];
  onStroke?(): void;
  onReading(reading: StrokeReading): void;
}

/** Takes a stream of sound, and has each stroke in it read again and again as it rings. */
export class StrokeListener {
  private readonly recorder: StrokeRecorder;
  private surroundings?: Surroundings;
  private dueAge = Infinity;
  private isBusy = false;

  constructor(
    sampleRate: number,
    private readonly read: ReadStrings,
    private readonly handlers: StrokeHandlers,
  ) {
    this.recorder = new StrokeRecorder(sampleRate);
  }

  /** Resolves once any reading that this chunk was due for has been passed on. */
  async append(chunk: Float32Array): Promise<void> {
    const { recorder } = this;
    const { count: before, sampleRate } = recorder;
    recorder.append(chunk);
    const { count: stroke, age } = recorder;
    if (stroke !== before) {
      [this.dueAge, this.surroundings] = [FIRST_SECONDS, undefined];
      this.handlers.onStroke?.();
    }
    if (age < this.dueAge) return;
    this.surroundings ??= { before: recorder.between(...BEFORE), after: recorder.between(...AFTER), sampleRate };
    if (this.isBusy) return;
    const { surroundings } = this;
    const targets = this.handlers.targets();
    this.dueAge = age + INTERVAL_SECONDS;
    if (targets.length === 0) return;
    this.isBusy = true;
    const strings = await this.read(recorder.between(0, age), sampleRate, targets).finally(() => (this.isBusy = false));
    if (stroke !== recorder.count) return;
    if (age > PATIENCE_SECONDS && strings.every(({ frequency }) => frequency === 0)) this.dueAge = Infinity;
    this.handlers.onReading({ stroke, age, surroundings, targets, strings });
  }
}
