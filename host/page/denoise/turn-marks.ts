import type { Reading } from '../../../worklet/reading.js';
import { TURN_DEFAULTS, TurnDetector, type Turn } from '../../speech/turn-detector.js';

/** The turns of speech in the last seconds of readings, on their clock. */
export class TurnMarks {
  private detector?: TurnDetector;
  private ended: Turn[] = [];

  constructor(private readonly keptSeconds: number) {}

  get turns(): readonly Readonly<Turn>[] {
    return this.detector?.turn ? [...this.ended, this.detector.turn] : this.ended;
  }

  update({ time, speechProbability }: Reading): void {
    this.detector ??= new TurnDetector(TURN_DEFAULTS, time);
    const ended = this.detector.update(time, speechProbability).filter(({ type }) => type === 'speechend');
    this.ended = [...this.ended, ...ended].filter(({ end }) => end > time - this.keptSeconds);
  }

  clear(): void {
    this.detector = undefined;
    this.ended = [];
  }
}
