import type { Target, TargetSet } from '../../analysis/target.js';
import { nearestNote, noteFrequency, type TuningOptions } from '../../music/index.js';
import type { TunerSettings } from '../../ui/tuner/index.js';
import { tuningOptionsOf } from '../../ui/tuning/settings.js';

/** Every note of the Tuner's temperament, whatever instrument is chosen there. */
export class ScaleTargets implements TargetSet {
  readonly options: TuningOptions;
  readonly tolerance: number;

  constructor(settings: TunerSettings) {
    this.options = tuningOptionsOf(settings);
    this.tolerance = settings.tolerance;
  }

  nearest(frequency: number): Target {
    return nearestNote(frequency, this.options);
  }

  frequencyOf(midi: number): number {
    return noteFrequency(midi, this.options);
  }
}
