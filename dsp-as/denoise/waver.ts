import { flushDenormal } from '../math/scalar';
import { Pitch } from '../pitch/pitch';

/** Noise shakes the pitch faster than this, and a singer more slowly. */
const QUICK_SECONDS: f32 = 0.04;
const SLOW_SECONDS: f32 = 0.35;

/** How far a note's pitch strays from its own recent mean. No singer holds it as still as a motor does. */
export class Waver {
  /** As a share of the pitch. */
  size: f32 = 0;
  private quickHz: f64 = 0;
  private slowHz: f64 = 0;

  constructor(private readonly frameSeconds: f32) {}

  /** Each mean starts as the plain mean of the note so far, so that nothing of the note before is left in it. */
  follow(pitch: Pitch): void {
    if (pitch.instantFrequency <= 0) return;
    const age = max(pitch.ageSeconds, this.frameSeconds);
    const slowRate = this.frameSeconds / min(age, SLOW_SECONDS);
    this.quickHz += (<f64>this.frameSeconds / min(age, QUICK_SECONDS)) * (pitch.instantFrequency - this.quickHz);
    this.slowHz += <f64>slowRate * (this.quickHz - this.slowHz);
    this.size = flushDenormal(this.size + slowRate * (<f32>abs(this.quickHz / this.slowHz - 1) - this.size));
  }

  copyFrom(other: Waver): void {
    memory.copy(changetype<usize>(this), changetype<usize>(other), offsetof<Waver>());
  }
}
