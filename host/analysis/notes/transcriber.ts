import { NoteDecoder, REST } from '../../../worklet/notes/decoder.js';
import type { PitchFrame } from '../../../worklet/notes/features.js';
import { NOTE_MODEL } from '../../../worklet/notes/fitted.js';

/** Anything shorter is more likely a slip than a note of the melody. */
export const SHORTEST_NOTE_SECONDS = 0.05;

export interface PlayedNote {
  /** In seconds, on the readings' clock. */
  readonly start: number;
  readonly end: number;
  /** The median of its readings, in Hz. */
  readonly frequency: number;
  /** Its highest peak, in dBFS. */
  readonly peak: number;
}

/** A reading, and the last segment of the best path that ends with it. */
interface Step extends Pick<PitchFrame, 'time' | 'frequency' | 'inputPeak'> {
  readonly segmentStart: number;
  readonly isRest: boolean;
}

/** Cuts readings into notes by tracing the decoder's best path back. */
export class Transcriber {
  private readonly decoder: NoteDecoder;
  private steps: Step[] = [];

  constructor(private readonly model = NOTE_MODEL) {
    this.decoder = new NoteDecoder(model);
  }

  add(frame: PitchFrame): void {
    const { time, frequency, inputPeak } = frame;
    this.decoder.step(frame);
    const { start, phase } = this.decoder.ended;
    this.steps.push({ time, frequency, inputPeak, segmentStart: start, isRest: phase === REST });
  }

  /** Removes and returns the notes that ended by `until`. Without it, that is all of them, on the best path of all. */
  take(until = Infinity): PlayedNote[] {
    const { steps } = this;
    const notes: PlayedNote[] = [];
    let kept = steps.findLastIndex(({ time }) => time <= until) + 1;
    for (let last = steps.length - 1, first; last >= 0; last = first - 1) {
      const { segmentStart, isRest, time } = steps[last];
      for (first = last; first > 0 && steps[first - 1].time >= segmentStart;) first--;
      if (isRest) continue;
      if (time > until) kept = Math.min(kept, first);
      else notes.push(...this.noteOf(steps.slice(first, last + 1)));
    }
    if (kept > 0) this.steps = steps.slice(kept);
    return notes.reverse();
  }

  private noteOf(steps: Step[]): PlayedNote[] {
    const pitched = steps.filter(({ frequency }) => frequency > 0);
    if (pitched.length < 2) return [];
    const [start, end] = [pitched[0], pitched[pitched.length - 1]].map(({ time }) => time - this.model.lagSeconds);
    const frequency = Float64Array.from(pitched, (step) => step.frequency).sort()[pitched.length >> 1];
    const peak = pitched.reduce((most, { inputPeak }) => Math.max(most, inputPeak), -Infinity);
    return [{ start, end, frequency, peak }];
  }
}
