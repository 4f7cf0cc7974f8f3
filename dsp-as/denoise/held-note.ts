import { smoothing } from '../math/scalar';
import { Floats, floats } from '../math/vector';
import { BANDS } from './bands';
import { Evidence } from './gain-rule';

/** A spoken vowel is over sooner, and is too short to be learned as noise. */
const HELD_SECONDS: f32 = 0.45;
/** Singing runs on over a gap this long: a consonant, or a leap to the next note. */
const GAP_SECONDS: f32 = 0.12;
/** Below this a steady pitch is a motor or the mains. */
const LOWEST_HZ: f32 = 64;
/** A note makes the sound at least this much stronger than the noise: 1.8 dB. */
const LEAST_RATIO: f32 = 1.5;
/** For this long after the start, the noise estimate may hold a note that was sounding already. */
const YOUNG_SECONDS: f32 = 1.5;
/** This soon after the start no noise has been heard on its own, so a brief clear pitch counts as held. */
const OPENING_SECONDS: f32 = 0.15;
const OPENING_HELD_SECONDS: f32 = 0.025;
const OPENING_CONFIDENCE: f32 = 0.75;
/** While a note is held, the noise estimate may rise to this share of the valleys' ceiling: to their own level. */
const VALLEY_SHARE: f32 = 0.5;
const CERTAINTY_SECONDS: f64 = 0.04;

/**
 * Tells a sung or played note from a tonal noise, in `speech` mode, and keeps it out of the noise estimate.
 * A note is a lasting pitch that came in above the noise. A tone that has once been learned stays noise.
 */
export class HeldNote {
  /** From 0 to 1. */
  certainty: f32 = 0;
  /** The most that the noise can be in each band. */
  readonly ceiling: Floats = floats(BANDS);
  /** The time since the start, counted only as far as it matters. */
  seconds: f32 = 0;
  private readonly rate: f32;
  private secondsLeft: f32 = 0;

  constructor(
    private readonly frameSeconds: f32,
    private readonly widths: Floats,
  ) {
    this.rate = smoothing(CERTAINTY_SECONDS, frameSeconds);
  }

  /** `recent` is the input's smoothed density, and `valleys` the ceiling that its long spectrum gives. */
  update(evidence: Evidence, recent: Floats, valleys: Floats): void {
    this.seconds = min(this.seconds + this.frameSeconds, YOUNG_SECONDS);
    const ceiling = this.ceiling;
    let power: f32 = 0;
    let noisePower: f32 = 0;
    for (let band = 0; band < BANDS; band++) {
      const noise = evidence.noise[band];
      ceiling[band] = this.seconds < YOUNG_SECONDS ? valleys[band] : max(noise, VALLEY_SHARE * valleys[band]);
      power += this.widths[band] * recent[band];
      noisePower += this.widths[band] * min(noise, ceiling[band]);
    }
    const opens = this.seconds < OPENING_SECONDS && evidence.confidence > OPENING_CONFIDENCE;
    const lasts = this.secondsLeft > 0 || evidence.pitchSeconds > (opens ? OPENING_HELD_SECONDS : HELD_SECONDS);
    const sounds = lasts && evidence.pitchHz >= LOWEST_HZ && power > LEAST_RATIO * noisePower;
    this.secondsLeft = sounds ? GAP_SECONDS : max<f32>(this.secondsLeft - this.frameSeconds, 0);
    const held = this.secondsLeft > 0;
    this.certainty = held ? this.certainty + this.rate * (1 - this.certainty) : max<f32>(this.certainty - this.rate, 0);
    if (!held) ceiling.fill(f32.MAX_VALUE);
  }

  reset(): void {
    this.seconds = 0;
    this.secondsLeft = 0;
  }
}
