import { Floats, LANES, copyAll, dot, floats, load4, splat, store4 } from '../math/vector';
import { BANDS, SILENT_DENSITY } from './bands';
import { Evidence, Gains } from './evidence';
import { NoiseTracker } from './noise-tracker';

/** A band that is let through with more than this gain holds a voice. */
const VOICE_GAIN: f32 = 0.5;
/** The estimate accounts for a sound that is within 3 dB of it. */
const MOST_EXCESS: f32 = 2;
/** `freeze` takes an estimate as it is once that has accounted for the sound this long. */
const LEAST_SECONDS: f32 = 0.1;
/** Otherwise it learns for this long: past the tracker's window, by when a band that started too low has caught up. */
const LEARNING_SECONDS: f32 = 1.6;
/** `freeze` waits no longer than this for a pause. */
const PATIENCE_SECONDS: f32 = 5;
/** −120 dBFS. An idle track or a muted microphone has no noise to hold. */
const SILENT_POWER: f32 = 1e-12;

/** The estimate of the steady noise, which `noiseLevel` reports, `freeze` holds and the Wiener rule removes. */
export class SteadyNoise {
  /** Each band's power density, per Hz. */
  readonly density: Floats = floats(BANDS).fill(SILENT_DENSITY);
  readonly tracker: NoiseTracker;
  /** Whether there is an estimate for `freeze` to hold. */
  isKnown: bool = false;
  private readonly ceiling: Floats = floats(BANDS);
  private learnedSeconds: f32 = 0;
  /** Whether the estimate is still the one that `restore` was given. */
  private isRestored: bool = false;

  constructor(
    private readonly frameSeconds: f64,
    private readonly widths: Floats,
  ) {
    this.tracker = new NoiseTracker(frameSeconds);
  }

  /** The mean square. */
  get power(): f32 {
    return dot(this.density, this.widths, BANDS);
  }

  /** Learns from a frame, but no more in any band than `ceiling`. */
  learnBelow(evidence: Evidence, ceiling: Floats): void {
    this.tracker.learn(evidence.input, ceiling, this.density);
    this.isRestored = false;
  }

  /** Learns from a frame, but does not rise in the bands where a voice is kept, however long it holds its note. */
  learnAround(evidence: Evidence, voice: Gains): void {
    for (let band = 0; band < BANDS; band += LANES) {
      const isVoice = f32x4.gt(f32x4.pmax(load4(voice.comb, band), load4(voice.rest, band)), splat(VOICE_GAIN));
      store4(this.ceiling, band, v128.bitselect(load4(this.density, band), splat(f32.MAX_VALUE), isVoice));
    }
    this.learnBelow(evidence, this.ceiling);
  }

  /** Decides, after a frame has been learned from, whether the estimate is fit to hold. */
  review(evidence: Evidence, freezeWaits: bool): void {
    if (dot(evidence.input, this.widths, BANDS) < SILENT_POWER) {
      this.forget();
      return;
    }
    const isAccountedFor = dot(this.tracker.recent, this.widths, BANDS) < MOST_EXCESS * this.power;
    const worth: f32 = isAccountedFor ? 1 : freezeWaits ? LEARNING_SECONDS / PATIENCE_SECONDS : 0;
    this.learnedSeconds += worth * <f32>this.frameSeconds;
    this.isKnown = this.learnedSeconds >= (freezeWaits ? LEARNING_SECONDS : LEAST_SECONDS);
  }

  /** Makes `freeze` learn again before it holds. */
  forget(): void {
    this.isKnown = false;
    this.learnedSeconds = 0;
  }

  /** Copies the estimate out. A band above half the sample rate, unless it was restored, repeats the one below. */
  save(saved: Floats): void {
    copyAll(saved, this.density);
    for (let band = 1; band < BANDS; band++) {
      if (this.widths[band] == 0 && !this.isRestored) saved[band] = saved[band - 1];
    }
  }

  restore(saved: Floats): void {
    copyAll(this.density, saved);
    this.isKnown = this.isRestored = true;
    this.learnedSeconds = LEARNING_SECONDS;
  }
}
