import { Floats } from '../math/vector';
import { Settings } from '../settings';
import { Pitch } from './pitch';

/** The side chain's interface. It reports no pitch yet. */
export class PitchTracker {
  readonly pitch: Pitch = new Pitch();
  constructor(sampleRate: f64, hop: i32, settings: Settings) {}
  process(mono: Floats): void {}
  harmonicCount(): i32 {
    return 0;
  }
  harmonicPower(m: i32): f64 {
    return 0;
  }
  harmonicPhase(m: i32): f64 {
    return 0;
  }
  strobePhase(): f64 {
    return 0;
  }
}
