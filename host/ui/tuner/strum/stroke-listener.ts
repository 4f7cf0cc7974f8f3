import type { StringReading } from '../../../estimators/string-reader.js';
import { StrokeRecorder } from './stroke-recorder.js';
import type { OnsetWindows } from './struck.js';

/** A stroke is first read at this age, and then this often while a string rings. */
const FIRST_SECONDS = 0.65;
const INTERVAL_SECONDS = 0.25;
/** Until this age a stroke is read even though no string has been found. */
const PATIENCE_SECONDS = 1.5;
/** The stretches that are compared to see what the stroke struck, in seconds from it. */
const BEFORE = [-0.33, -0.08] as const;
const AFTER = [0.4, 0.65] as const;

export type ReadStrings = (samples: Float32Array, sampleRate: number, targets: number[]) => Promise<StringReading[]>;

/** One analysis of the strings that ring after a stroke. */
export interface StrokeReading {
  /** Seconds since the stroke. */
  readonly age: number;
  readonly surroundings: OnsetWindows;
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

/** The frequencies that were found for one target. */
const twinsOf = (strings: readonly StringReading[], targets: readonly number[], index: number): number[] => [
  ...new Set(strings.filter((_, other) => targets[other] === targets[index]).map(({ frequency }) => frequency)),
];

/** One string's glide can look like two for a moment. So a unison reads as its mean until two readings in a row resolve it. */
function withBeatsConfirmed(now: StringReading[], before: StringReading[], targets: number[]): StringReading[] {
  return now.map((string, index) => {
    const twins = twinsOf(now, targets, index);
    if (twinsOf(before, targets, index).length > 1) return string;
    return { ...string, frequency: twins.reduce((sum, hz) => sum + hz) / twins.length };
  });
}

/** Takes a stream of sound, and has each stroke in it read again and again as it rings. */
export class StrokeListener {
  private readonly recorder: StrokeRecorder;
  private surroundings?: OnsetWindows;
  /** The stroke's last reading, as it came. */
  private latest: StringReading[] = [];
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
      [this.dueAge, this.surroundings, this.latest] = [FIRST_SECONDS, undefined, []];
      this.handlers.onStroke?.();
    }
    if (stroke === 0 || age < this.dueAge) return;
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
    const confirmed = withBeatsConfirmed(strings, this.latest, targets);
    this.latest = strings;
    this.handlers.onReading({ age, surroundings, targets, strings: confirmed });
  }
}
