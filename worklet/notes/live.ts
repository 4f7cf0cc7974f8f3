import { NoteDecoder, REST } from './decoder.js';
import type { PitchFrame } from './features.js';
import { LIVE_MODEL } from './fitted.js';
import { KEYS } from './keys.js';
import { SCALES } from './scales.js';

/** A note ends once its rest has lasted this long. */
const RELEASE_SECONDS = 0.03;
/** A note is started again if its centre turns out to be nearer to another key by this much. */
const HYSTERESIS_SEMITONES = 0.5;

export const NO_KEY = -1;

/** The note that is sounding now, by the best path so far. It allocates nothing. */
export class LiveNotes {
  readonly decoder: NoteDecoder;
  /** A note must last this long before it is started. */
  shortestSeconds = 0;
  /** The keys that may be given: the root's pitch class, and semitones above it. */
  root = 0;
  scale: readonly number[] = SCALES.chromatic;
  /** A MIDI key, or `NO_KEY`. */
  key = NO_KEY;
  private startedAt = -Infinity;

  constructor(private readonly model = LIVE_MODEL) {
    this.decoder = new NoteDecoder(model);
  }

  /** Returns whether a note has started, which may have the key of the one before. */
  step(frame: PitchFrame): boolean {
    const { decoder, model } = this;
    const { best, features } = decoder;
    decoder.step(frame);
    const age = frame.time - best.start;
    if (best.phase === REST) {
      if (age >= RELEASE_SECONDS) this.key = NO_KEY;
      return false;
    }
    const nearest = this.nearestKey();
    const misfit = Math.abs(best.centre - this.key) - Math.abs(best.centre - nearest);
    const isSent = best.start <= this.startedAt && misfit < HYSTERESIS_SEMITONES;
    const wait =
      model.waitSeconds +
      model.motionWaitSeconds * Math.abs(features.motion) +
      model.offKeyWaitSeconds * Math.abs(best.centre - Math.round(best.centre)) +
      model.doubtWaitSeconds * (1 - frame.confidence);
    if (isSent || decoder.isTail || age < Math.max(wait, this.shortestSeconds)) return false;
    this.key = nearest;
    this.startedAt = frame.time;
    return true;
  }

  reset(): void {
    this.decoder.reset();
    this.key = NO_KEY;
  }

  private nearestKey(): number {
    const { centre } = this.decoder.best;
    let nearest = NO_KEY;
    for (let i = 0; i < this.scale.length; i++) {
      const pitchClass = this.root + this.scale[i];
      const key = pitchClass + 12 * Math.round((centre - pitchClass) / 12);
      if (key >= 0 && key < KEYS && Math.abs(centre - key) < Math.abs(centre - nearest)) nearest = key;
    }
    return nearest;
  }
}
