import { toCents } from '../../music/cents.js';
import { stretchCurve, type PianoKey } from '../../music/index.js';
import { KEY_RANGE } from '../../music/stretch.js';
import { Tuning } from '../../music/tuning.js';
import type { TunerSettings } from '../../ui/tuner/index.js';
import { centsFrom, type TargetSet, type Target } from '../../ui/tuner/targets.js';
import type { Piano } from './piano.js';

type DisplaySettings = Pick<TunerSettings, 'names' | 'accidentals' | 'tolerance'>;

/** A piano's own target for each key. */
export class PianoTargets implements TargetSet {
  readonly curve: readonly PianoKey[];
  readonly tuning: Tuning;
  readonly tolerance: number;
  locked?: Target;
  private readonly targets: readonly Target[];

  constructor({ keys, a4, style }: Piano, { names, accidentals, tolerance }: DisplaySettings) {
    const measured = keys.flatMap(({ midi, inharmonicity }) => (inharmonicity ? { midi, inharmonicity } : []));
    this.curve = stretchCurve(measured, { a4, style });
    this.tuning = new Tuning({ a4, names, accidentals });
    this.tolerance = tolerance;
    this.targets = this.curve.map(({ midi, frequency }) => ({ ...this.tuning.note(midi), frequency }));
  }

  key(midi: number): PianoKey {
    return this.curve[midi - KEY_RANGE.min];
  }

  target(midi: number): Target {
    return this.targets[midi - KEY_RANGE.min];
  }

  /** How far a key's frequency lies above equal temperament. */
  stretchOf(midi: number, frequency: number): number {
    return toCents(frequency / this.tuning.note(midi).frequency);
  }

  nearest(frequency: number): Target {
    const distance = (target: Target): number => Math.abs(centsFrom(target, frequency));
    return this.locked ?? this.targets.reduce((best, target) => (distance(target) < distance(best) ? target : best));
  }
}
