import type { StringReading } from '../../estimators/string-reader.js';
import { StrokeRecorder } from './stroke-recorder.js';

/** A stroke is first read at this age, and then this often while a string rings. */
const FIRST_SECONDS = 0.65;
const INTERVAL_SECONDS = 0.25;
/** Until this age a stroke is read even though no string has been found. */
const SEARCH_SECONDS = 1.5;
/** A drop in level that lasts this long is damping rather than a beat's null, and ends the stroke. */
const DAMPED_SECONDS = 0.5;
/**
 * An apparent unison is one gliding string if its mean shifts by this share of its width between the window's halves.
 */
const MOVING_SHARE = 1 / 3;
/** The windows that are compared to find which strings were struck, in seconds from the onset. */
const BEFORE = [-0.33, -0.08] as const;
const AFTER = [0.4, 0.65] as const;

export type ReadStrings = (samples: Float32Array, sampleRate: number, targets: number[]) => Promise<StringReading[]>;

/** Windows of equal length, from just before an onset and from after its attack. */
export interface OnsetWindows {
  readonly before: Float32Array;
  readonly after: Float32Array;
  readonly sampleRate: number;
}

/** One analysis of the strings that ring after a stroke. */
export interface StrokeReading {
  /** Seconds since the stroke. */
  readonly age: number;
  readonly windows: OnsetWindows;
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
const frequenciesFor = (strings: readonly StringReading[], targets: readonly number[], index: number): number[] => [
  ...new Set(strings.filter((_, other) => targets[other] === targets[index]).map(({ frequency }) => frequency)),
];

const meanOf = (frequencies: readonly number[]): number =>
  frequencies.reduce((sum, hz) => sum + hz) / frequencies.length;

/**
 * A string whose peg is being turned gives two spectral lines. Its frequency in the window's later half is then used.
 */
async function readAllowingForGlide(
  read: (samples: Float32Array) => Promise<StringReading[]>,
  samples: Float32Array,
  targets: number[],
): Promise<StringReading[]> {
  const whole = await read(samples);
  if (targets.every((_, index) => frequenciesFor(whole, targets, index).length === 1)) return whole;
  const half = samples.length >> 1;
  const [earlier, later] = [await read(samples.slice(0, half)), await read(samples.slice(half))];
  return whole.map((string, index) => {
    const frequencies = frequenciesFor(whole, targets, index);
    const [from, to] = [earlier, later].map((strings) => meanOf(frequenciesFor(strings, targets, index)));
    const width = Math.max(...frequencies) - Math.min(...frequencies);
    const hasMoved = width > 0 && from > 0 && to > 0 && Math.abs(to - from) > MOVING_SHARE * width;
    return hasMoved ? { ...later[index], frequency: to } : string;
  });
}

/**
 * One string's glide can look like two for a moment. So a unison reads as its mean until two readings in a row resolve
 * it.
 */
function withBeatsConfirmed(now: StringReading[], before: StringReading[], targets: number[]): StringReading[] {
  return now.map((string, index) => {
    if (frequenciesFor(before, targets, index).length > 1) return string;
    return { ...string, frequency: meanOf(frequenciesFor(now, targets, index)) };
  });
}

/**
 * Finds each stroke (a pluck, strum or hammer blow) in a stream of audio, and reads its strings repeatedly as they
 * ring.
 */
export class StrokeAnalyser {
  private readonly recorder: StrokeRecorder;
  private windows?: OnsetWindows;
  /** The stroke's previous reading, before beats were confirmed. */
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
      [this.dueAge, this.windows, this.latest] = [FIRST_SECONDS, undefined, []];
      this.handlers.onStroke?.();
    }
    if (stroke === 0 || age < this.dueAge) return;
    this.windows ??= { before: recorder.between(...BEFORE), after: recorder.between(...AFTER), sampleRate };
    if (this.isBusy) return;
    const { windows } = this;
    const targets = this.handlers.targets();
    if (recorder.dampedSeconds > 0) {
      if (recorder.dampedSeconds < DAMPED_SECONDS) return;
      this.dueAge = Infinity;
      const strings = targets.map(() => ({ frequency: 0, uncertainty: 0 }));
      return targets.length > 0 ? this.handlers.onReading({ age, windows, targets, strings }) : undefined;
    }
    this.dueAge = age + INTERVAL_SECONDS;
    if (targets.length === 0) return;
    this.isBusy = true;
    const read = (samples: Float32Array): Promise<StringReading[]> => this.read(samples, sampleRate, targets);
    const strings = await readAllowingForGlide(read, recorder.between(0, age), targets).finally(
      () => (this.isBusy = false),
    );
    if (stroke !== recorder.count) return;
    if (age > SEARCH_SECONDS && strings.every(({ frequency }) => frequency === 0)) this.dueAge = Infinity;
    const confirmed = withBeatsConfirmed(strings, this.latest, targets);
    this.latest = strings;
    this.handlers.onReading({ age, windows, targets, strings: confirmed });
  }
}
