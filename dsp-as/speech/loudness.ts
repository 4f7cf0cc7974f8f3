import { scalarDecibels } from '../math/approximate';

/** The loudness follows a louder sound in this time, and is never more than 6 dB behind. */
const ATTACK_SECONDS: f32 = 0.05;
const MAX_LAG_DB: f32 = 6;
const RELEASE_SECONDS: f32 = 4;
/** The part of a drop beyond this has a fast release, so that the loudness recovers soon after a bang. */
const MAX_DROP_DB: f32 = 40;
const FAST_RELEASE_SECONDS: f32 = 0.2;
/** Densities are compared with that of the loudness spread over 1 kHz. */
const REFERENCE_WIDTH_DB: f32 = 30;
/** This far below the reference a band counts as empty, whether it is above half the sample rate or just quiet. */
const EMPTY_DB: f32 = 70;

/** The recent level of the whole sound. Features are relative to it, so the input's own level does not show. */
export class Loudness {
  /** The latest frame's level over the loudness, in dB. */
  excessDb: f32 = 0;
  /** How long there has been sound. */
  seconds: f32 = 0;
  private db: f32 = 0;

  constructor(private readonly frameSeconds: f32) {}

  /** As a density. */
  get referenceDb(): f32 {
    return this.db - REFERENCE_WIDTH_DB;
  }

  get emptyDb(): f32 {
    return this.referenceDb - EMPTY_DB;
  }

  update(power: f32): void {
    const db = scalarDecibels(power);
    const gap = this.seconds == 0 ? MAX_LAG_DB : min(db - this.db, MAX_LAG_DB);
    const dbPerSecond =
      gap > 0 ? gap / ATTACK_SECONDS : gap / RELEASE_SECONDS + min<f32>(gap + MAX_DROP_DB, 0) / FAST_RELEASE_SECONDS;
    this.db = db - gap + dbPerSecond * this.frameSeconds;
    this.excessDb = gap;
    this.seconds += this.frameSeconds;
  }

  copyFrom(other: Loudness): void {
    memory.copy(changetype<usize>(this), changetype<usize>(other), offsetof<Loudness>());
  }
}
