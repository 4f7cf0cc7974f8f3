import { BANDS, SILENT_DENSITY, bandCentres } from '../filters/bands';
import { Channels, Floats, LANES, clear, copy, dot, floats, load4, splat, store4 } from '../math/vector';
import { NoiseProfile, PROFILE_MARGIN } from './profile';
import { NoiseTracker } from './tracker';

/** A band with a higher gain than this contains voice. */
const VOICE_GAIN: f32 = 0.5;
/** The estimate matches an input that is at most 3 dB above it. */
const MAX_EXCESS: f32 = 2;
/** `freeze` holds at once an estimate that has matched the input for this long. */
const MIN_SECONDS: f32 = 0.1;
/** Otherwise it learns for this long, which exceeds the tracker's minimum window, so that every band has converged. */
const LEARNING_SECONDS: f32 = 1.6;
/** `freeze` waits no longer than this for a pause. */
const TIMEOUT_SECONDS: f32 = 5;
/** −120 dBFS. An idle track or a muted microphone has no noise to hold. */
const MIN_NOISE_POWER: f32 = 1e-12;
/** A saved profile has this many densities, this far apart, at every sample rate. */
const SAVED_BINS: i32 = 4096;
const SAVED_BIN_HZ: f32 = 24000 / <f32>SAVED_BINS;

/**
 * The stationary noise estimate, which `noiseLevel` reports, `freeze` holds and the Wiener filter removes. It has two
 * resolutions, each converted to the other: bands, which `speech` mode learns, and a fine profile, which `instrument`
 * mode learns.
 */
export class SteadyNoise {
  /** Each band's power density, per Hz. */
  readonly density: Floats = floats(BANDS).fill(SILENT_DENSITY);
  /** What `save` gives and `restore` takes: the bands, and then the profile if there is one. */
  readonly saved: Floats = floats(BANDS + SAVED_BINS);
  readonly tracker: NoiseTracker;
  /** Whether there is an estimate for `freeze` to hold. */
  isKnown: bool = false;
  private readonly centres: Floats = bandCentres();
  private readonly ceiling: Floats = floats(BANDS);
  private learnedSeconds: f32 = 0;
  /** Whether the profile is up to date with the bands, is their source, and has changed since `syncProfile`. */
  private hasProfile: bool = true;
  private isFine: bool = false;
  private hasChanged: bool = false;
  /** The number of values of `saved` that were restored, or 0 once the estimate has changed. */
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

  /** Updates the bands from a frame. They cannot rise where the gains keep a voice, so a held note is not learned. */
  updateOutsideVoice(input: Floats, gains: Floats): void {
    for (let band = 0; band < BANDS; band += LANES) {
      const isVoice = f32x4.gt(load4(gains, band), splat(VOICE_GAIN));
      store4(this.ceiling, band, v128.bitselect(load4(this.density, band), splat(f32.MAX_VALUE), isVoice));
    }
    this.tracker.update(input, this.ceiling, this.density);
    this.hasProfile = this.isFine = false;
    this.restored = 0;
  }

  /** Runs one step of the profile's update. Returns whether it has changed. */
  updateProfile(channels: i32, isFrozen: bool): bool {
    if (!this.profile.runStep(channels, isFrozen)) return false;
    this.profileToBands();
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

  /** Updates the profile, and returns whether it has changed. `speech` mode's estimate is copied in only if frozen. */
  syncProfile(isFrozen: bool): bool {
    if (!this.hasProfile && isFrozen) this.bandsToProfile();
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
  checkConvergence(input: Floats, recent: Floats, frameSeconds: f64, isFreezePending: bool): void {
    if (dot(input, this.widths, BANDS) < MIN_NOISE_POWER) return this.forget();
    const matchesInput = dot(recent, this.widths, BANDS) < MAX_EXCESS * this.power;
    const rate: f32 = matchesInput ? 1 : isFreezePending ? LEARNING_SECONDS / TIMEOUT_SECONDS : 0;
    this.learnedSeconds += rate * <f32>frameSeconds;
    this.isKnown = this.learnedSeconds >= (isFreezePending ? LEARNING_SECONDS : MIN_SECONDS);
  }

  /** Makes `freeze` learn again before it holds. */
  forget(): void {
    this.isKnown = false;
    this.learnedSeconds = 0;
  }

  /** Fills `saved`, and returns the number of values. Those above Nyquist repeat the last band below it. */
  save(): i32 {
    if (this.restored > 0) return this.restored;
    const saved = this.saved;
    const profile = this.profile;
    for (let band = 0; band < BANDS; band++) saved[band] = this.widths[band] > 0 ? this.density[band] : saved[band - 1];
    if (!this.isFine) return BANDS;
    for (let i = 0; i < SAVED_BINS; i++) {
      const bin = <i32>nearest((<f32>i * SAVED_BIN_HZ) / profile.binHz);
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
    if (count == BANDS) return this.bandsToProfile();
    for (let bin = 0; bin < profile.bins; bin++) {
      const savedBin = min(<i32>nearest((<f32>bin * profile.binHz) / SAVED_BIN_HZ), SAVED_BINS - 1);
      profile.density[PROFILE_MARGIN + bin] = this.saved[BANDS + savedBin];
    }
    profile.acceptAsNoise();
    this.hasProfile = this.hasChanged = true;
  }

  /** Interpolates the profile linearly between the bands' centres. */
  private bandsToProfile(): void {
    const profile = this.profile;
    const centres = this.centres;
    for (let bin = 0, band = 0; bin < profile.bins; bin++) {
      const hz = <f32>bin * profile.binHz;
      while (band < BANDS - 1 && hz >= centres[band + 1]) band++;
      const above = band < BANDS - 1 && this.widths[band + 1] > 0 ? band + 1 : band;
      const fraction = (hz - centres[band]) / (centres[band + 1] - centres[band]);
      profile.density[PROFILE_MARGIN + bin] =
        this.density[band] + fraction * (this.density[above] - this.density[band]);
    }
    profile.acceptAsNoise();
    this.hasProfile = this.hasChanged = true;
  }

  /** Makes the bands from the profile. Each takes the mean of the bins that are nearest to it. */
  private profileToBands(): void {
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
