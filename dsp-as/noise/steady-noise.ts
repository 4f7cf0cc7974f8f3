import { BANDS, SILENT_DENSITY, bandCentres } from '../filters/bands';
import { Channels, Floats, LANES, clear, copy, dot, floats, load4, splat, store4 } from '../math/vector';
import { NoiseProfile, PROFILE_MARGIN } from './profile';
import { NoiseTracker } from './tracker';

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
const MIN_NOISE_POWER: f32 = 1e-12;
/** A saved profile has this many densities, this far apart, at every sample rate. */
const DETAILS: i32 = 4096;
const DETAIL_HZ: f32 = 24000 / <f32>DETAILS;

/**
 * The estimate of the steady noise, which `noiseLevel` reports, `freeze` holds and the Wiener rule removes. It is kept in
 * bands and as a fine profile. `speech` mode learns the first and `instrument` mode the second, and each gives the other.
 */
export class SteadyNoise {
  /** Each band's power density, per Hz. */
  readonly density: Floats = floats(BANDS).fill(SILENT_DENSITY);
  /** What `save` gives and `restore` takes: the bands, and then the profile if there is one. */
  readonly saved: Floats = floats(BANDS + DETAILS);
  readonly tracker: NoiseTracker;
  /** Whether there is an estimate for `freeze` to hold. */
  isKnown: bool = false;
  private readonly centres: Floats = bandCentres();
  private readonly ceiling: Floats = floats(BANDS);
  private learnedSeconds: f32 = 0;
  /** Whether the profile is as new as the bands, whether it is their source, and whether it has changed unseen. */
  private hasProfile: bool = true;
  private isFine: bool = false;
  private hasChanged: bool = false;
  /** While the estimate is still the one that `restore` was given, how much of `saved` that was; else 0. */
  private restored: i32 = 0;

  constructor(
    frameSeconds: f64,
    private readonly widths: Floats,
    readonly profile: NoiseProfile,
  ) {
    this.tracker = new NoiseTracker(frameSeconds);
  }

  /** The mean square. */
  get power(): f32 {
    return dot(this.density, this.widths, BANDS);
  }

  /** Learns from a frame, but does not rise in the bands where a voice is kept, however long it holds its note. */
  updateOutsideVoice(input: Floats, gains: Floats): void {
    for (let band = 0; band < BANDS; band += LANES) {
      const isVoice = f32x4.gt(load4(gains, band), splat(VOICE_GAIN));
      store4(this.ceiling, band, v128.bitselect(load4(this.density, band), splat(f32.MAX_VALUE), isVoice));
    }
    this.tracker.update(input, this.ceiling, this.density);
    this.hasProfile = this.isFine = false;
    this.restored = 0;
  }

  /** Lets the profile do a step of its work. Returns whether it has changed. */
  updateProfile(channels: i32, holds: bool): bool {
    if (!this.profile.work(channels, holds)) return false;
    this.gather();
    this.isFine = true;
    this.restored = 0;
    return true;
  }

  /** Takes a hop of a file that is scanned for its noise. Returns true once the noise profile is final. */
  survey(input: Channels, channels: i32, isNoise: bool): bool {
    const profile = this.profile;
    profile.isNoiseOnly = isNoise;
    profile.push(input, channels);
    if (!this.updateProfile(channels, false)) return false;
    this.isKnown = this.power > MIN_NOISE_POWER;
    return !isNoise && profile.isSettled();
  }

  /** Brings the profile up to date, and returns whether it has changed. `speech` mode's estimate is kept only if it `holds`. */
  refine(holds: bool): bool {
    if (!this.hasProfile && holds) this.spread();
    if (!this.hasProfile) {
      clear(this.profile.density);
      this.profile.reset();
      this.hasProfile = this.hasChanged = true;
    }
    const hasChanged = this.hasChanged;
    this.hasChanged = false;
    return hasChanged;
  }

  /** After an update, decides whether the estimate has converged enough for `freeze` to hold it. */
  review(input: Floats, recent: Floats, frameSeconds: f64, freezeWaits: bool): void {
    if (dot(input, this.widths, BANDS) < MIN_NOISE_POWER) return this.forget();
    const isAccountedFor = dot(recent, this.widths, BANDS) < MOST_EXCESS * this.power;
    const worth: f32 = isAccountedFor ? 1 : freezeWaits ? LEARNING_SECONDS / PATIENCE_SECONDS : 0;
    this.learnedSeconds += worth * <f32>frameSeconds;
    this.isKnown = this.learnedSeconds >= (freezeWaits ? LEARNING_SECONDS : LEAST_SECONDS);
  }

  /** Makes `freeze` learn again before it holds. */
  forget(): void {
    this.isKnown = false;
    this.learnedSeconds = 0;
  }

  /** Fills `saved`, and returns how much of it. What lies above half the sample rate repeats what is below. */
  save(): i32 {
    if (this.restored > 0) return this.restored;
    const saved = this.saved;
    const profile = this.profile;
    for (let band = 0; band < BANDS; band++) saved[band] = this.widths[band] > 0 ? this.density[band] : saved[band - 1];
    if (!this.isFine) return BANDS;
    for (let i = 0; i < DETAILS; i++) {
      const bin = <i32>nearest((<f32>i * DETAIL_HZ) / profile.binHz);
      saved[BANDS + i] = bin < profile.bins ? profile.density[PROFILE_MARGIN + bin] : saved[BANDS - 1];
    }
    return saved.length;
  }

  /** Takes the first `count` values of `saved`. */
  restore(count: i32): void {
    const profile = this.profile;
    copy(this.density, 0, this.saved, 0, BANDS);
    this.isKnown = true;
    this.learnedSeconds = LEARNING_SECONDS;
    this.restored = count;
    if (count == BANDS) return this.spread();
    for (let bin = 0; bin < profile.bins; bin++) {
      const detail = min(<i32>nearest((<f32>bin * profile.binHz) / DETAIL_HZ), DETAILS - 1);
      profile.density[PROFILE_MARGIN + bin] = this.saved[BANDS + detail];
    }
    profile.acceptAsNoise();
    this.hasProfile = this.hasChanged = true;
  }

  /** Makes the profile from the bands, by straight lines between their centres. */
  private spread(): void {
    const profile = this.profile;
    const centres = this.centres;
    for (let bin = 0, band = 0; bin < profile.bins; bin++) {
      const hz = <f32>bin * profile.binHz;
      while (band < BANDS - 1 && hz >= centres[band + 1]) band++;
      const above = band < BANDS - 1 && this.widths[band + 1] > 0 ? band + 1 : band;
      const share = (hz - centres[band]) / (centres[band + 1] - centres[band]);
      profile.density[PROFILE_MARGIN + bin] = this.density[band] + share * (this.density[above] - this.density[band]);
    }
    profile.acceptAsNoise();
    this.hasProfile = this.hasChanged = true;
  }

  /** Makes the bands from the profile. Each takes the mean of the bins that are nearest to it. */
  private gather(): void {
    const profile = this.profile;
    const bins = profile.bins;
    for (let band = 0, bin = 0; band < BANDS; band++) {
      const from = bin;
      const end = min(<i32>((this.centres[band] + this.centres[band + 1]) / (2 * profile.binHz)), bins);
      let sum: f32 = 0;
      for (; bin < end; bin++) sum += profile.density[PROFILE_MARGIN + bin];
      this.density[band] = bin > from ? SILENT_DENSITY + sum / <f32>(bin - from) : this.density[band - 1];
    }
  }
}
