import { toCents } from '../../util/cents.js';
import { nearestNote, noteFrequency, stretchCurve, type PianoKey } from '../../music/index.js';
import { KEY_RANGE } from '../common/piano-keys.js';
import type { TunerSettings } from '../../ui/tuner/index.js';
import { centsFrom, type TargetSet, type Target } from '../../analysis/target.js';
import type { Piano } from './piano.js';

type DisplaySettings = Pick<TunerSettings, 'names' | 'accidentals' | 'tolerance'>;

/** A piano's own target for each key. */
export class PianoTargets implements TargetSet {
  readonly curve: readonly PianoKey[];
  readonly tolerance: number;
  locked?: Target;
  private readonly a4: number;
  private readonly targets: readonly Target[];

  constructor({ keys, a4, style }: Piano, { names, accidentals, tolerance }: DisplaySettings) {
    const measured = keys.flatMap(({ midi, inharmonicity }) => (inharmonicity ? { midi, inharmonicity } : []));
    this.curve = stretchCurve(measured, { a4, style });
    this.a4 = a4;
    this.tolerance = tolerance;
    this.targets = this.curve.map(({ midi, frequency }) => ({
      ...nearestNote(noteFrequency(midi, { a4 }), { a4, names, accidentals }),
      frequency,
    }));
  }

  key(midi: number): PianoKey {
    return this.curve[midi - KEY_RANGE.min];
  }

  target(midi: number): Target {
    return this.targets[midi - KEY_RANGE.min];
  }

  /** How far a key's frequency lies above equal temperament. */
  stretchOf(midi: number, frequency: number): number {
    return toCents(frequency / noteFrequency(midi, { a4: this.a4 }));
  }

  nearest(frequency: number): Target {
    const distance = (target: Target): number => Math.abs(centsFrom(target, frequency));
    return this.locked ?? this.targets.reduce((best, target) => (distance(target) < distance(best) ? target : best));
  }
}
