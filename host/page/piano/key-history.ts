import type { KeyRecord, Piano } from './piano.js';

/** The undo depth: enough for several strikes of every key. */
const MAX_STEPS = 1000;

interface Step {
  readonly midis: readonly number[];
  /** The records of those keys before the step. */
  readonly before: readonly KeyRecord[];
  /** The step measured B, so the pitch at the end of the same strike belongs to it. */
  awaitsPitch: boolean;
}

/** The undo stack of one piano's keys. A step puts back only its own keys, since another window may have changed others. */
export class KeyHistory {
  private steps: Step[] = [];

  get isEmpty(): boolean {
    return this.steps.length === 0;
  }

  /** Call before these keys of `piano` change. */
  push(piano: Piano, midis: readonly number[], awaitsPitch = false): void {
    const before = piano.keys.filter(({ midi }) => midis.includes(midi));
    this.steps = [...this.steps.slice(1 - MAX_STEPS), { midis, before, awaitsPitch }];
  }

  /** Call before a key's measurement is recorded. One strike is one undo step. */
  pushMeasurement(piano: Piano, { midi, inharmonicity }: KeyRecord): void {
    const last = this.steps.at(-1);
    if (!inharmonicity && last?.awaitsPitch && last.midis[0] === midi) last.awaitsPitch = false;
    else this.push(piano, [midi], inharmonicity !== undefined);
  }

  /** Returns `piano` without the latest step. */
  undo(piano: Piano): Piano {
    const step = this.steps.pop();
    if (!step) return piano;
    const others = piano.keys.filter(({ midi }) => !step.midis.includes(midi));
    return { ...piano, keys: [...others, ...step.before].sort((a, b) => a.midi - b.midi) };
  }
}
