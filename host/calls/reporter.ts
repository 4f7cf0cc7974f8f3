import type { Reading } from '../../worklet/reading.js';
import type { SpeechEnd, SpeechStart } from '../speech/events.js';
import { TURN_DEFAULTS, TurnDetector, type TurnChange } from '../speech/turn-detector.js';

/** No sound is kept, so a turn need never be cut. */
const RULES = { ...TURN_DEFAULTS, maxTurn: Number.MAX_VALUE };

/** Sends an adapter's readings and turns. It may have several nodes at once, and reports the first until that ends. */
export class Reporter {
  private followed?: { source: object; turns: TurnDetector };

  constructor(private readonly events: EventTarget) {}

  report(source: object, reading: Reading): void {
    const followed = (this.followed ??= { source, turns: new TurnDetector(RULES, reading.time) });
    if (followed.source !== source) return;
    this.announce(followed.turns.update(reading.time, reading.speechProbability));
    this.events.dispatchEvent(new CustomEvent('reading', { detail: reading }));
  }

  /** `source` will send no more readings. */
  end(source: object): void {
    const { followed } = this;
    if (followed?.source !== source) return;
    this.followed = undefined;
    this.announce(followed.turns.flush());
  }

  private announce(changes: TurnChange[]): void {
    for (const change of changes) {
      const { type, start, end } = change;
      const detail: SpeechStart | SpeechEnd = type === 'speechend' ? { start, end, reason: change.reason } : { start };
      this.events.dispatchEvent(new CustomEvent(type, { detail }));
    }
  }
}
