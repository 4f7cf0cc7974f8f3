import { clampLanes, decibels, scalarDecibels, towards } from '../math/approximate';
import { clamp } from '../math/scalar';
import { Floats, LANES, add, clear, copyAll, div, dot, floats, load4, mul } from '../math/vector';
import { splat, store4, sub } from '../math/vector';
import { GROUPS, GROUP_INPUTS } from '../network/voice-network';
import { NoiseTracker } from '../noise/tracker';
import { Pitch } from '../pitch/pitch';
import { BANDS, SILENT_DENSITY } from './bands';
import { Evidence } from './evidence';
import { Waver } from './waver';

const BAND_FEATURES: i32 = 6;
const FRAME_FEATURES: i32 = 8;
/** A group hears its own four bands and two more on each side. Past the spectrum's ends there are zeros. */
const MARGIN: i32 = 2;
const STRIDE: i32 = BANDS + 2 * MARGIN;
const LIMIT: f32 = 3.96;

/** The loudness follows a louder sound in this time, and is never more than 6 dB behind. */
const ATTACK_SECONDS: f32 = 0.05;
const MOST_LAG_DB: f32 = 6;
const RELEASE_SECONDS: f32 = 4;
/** Whatever of a drop goes beyond this is followed quickly, so that a bang is soon forgotten. */
const LARGEST_DROP_DB: f32 = 40;
const FORGETTING_SECONDS: f32 = 0.2;
/** Densities are compared with that of the loudness spread over this width. */
const REFERENCE_HZ: f32 = 1000;
/** 70 dB below the reference a band counts as empty, whether it is above half the sample rate or just quiet. */
const EMPTY: f32 = 1e-7;
/** −165 dBFS. Anything fainter is digital silence: a muted microphone, which says nothing of the room. */
const SILENT_POWER: f32 = 3e-17;
const USUAL_SECONDS: f32 = 0.5;
/** The time heard so far is told as a share of itself and this, and the note's age likewise. */
const SETTLING_SECONDS: f32 = 0.5;
const MIDDLE_PITCH_HZ: f32 = 180;
/** A talker's pitch moves about this fast, in octaves a second, and the steadiest singer's no slower than the second. */
const USUAL_GLIDE: f32 = 2;
const LEAST_GLIDE: f32 = 0.005;
/** A steady singer's waver, about 3 cents, and the least that is told apart. */
const SUNG_WAVER: f32 = 0.0015;
const LEAST_WAVER: f32 = 0.00005;
const DB_PER_OCTAVE: f32 = 3.0103;

/** What the network hears of one channel. All are ratios within fixed bands, so neither level nor sample rate shows. */
export class VoiceFeatures {
  /** Each band feature in turn, with its margins, and then the features of the whole frame. */
  readonly values: Floats = floats(BAND_FEATURES * STRIDE + FRAME_FEATURES);
  /** The same, laid out as a row for each group. */
  readonly rows: Floats = floats(GROUPS * GROUP_INPUTS);
  isSilent: bool = true;

  private readonly tracker: NoiseTracker;
  private readonly waver: Waver;
  private readonly floor: Floats = floats(BANDS).fill(SILENT_DENSITY);
  private readonly noCeiling: Floats = floats(BANDS).fill(f32.MAX_VALUE);
  /** Each band's mean level of late, in dB. */
  private readonly usualDb: Floats = floats(BANDS);
  private loudnessDb: f32 = 0;
  private seconds: f32 = 0;
  private lastHz: f32 = MIDDLE_PITCH_HZ;

  constructor(
    private readonly frameSeconds: f32,
    private readonly widths: Floats,
  ) {
    this.tracker = new NoiseTracker(frameSeconds);
    this.waver = new Waver(frameSeconds);
  }

  update(evidence: Evidence, pitch: Pitch): void {
    const power = dot(evidence.input, this.widths, BANDS);
    this.isSilent = power < SILENT_POWER;
    if (this.isSilent) {
      clear(this.values);
    } else {
      this.followLoudness(scalarDecibels(power));
      this.tracker.listen(evidence.input);
      this.tracker.learn(evidence.input, this.noCeiling, this.floor);
      this.seconds += this.frameSeconds;
      this.describeBands(evidence);
      this.describeFrame(pitch);
    }
    for (let group = 0, at = 0; group < GROUPS; group++, at += FRAME_FEATURES) {
      for (let from = group * LANES; from < BAND_FEATURES * STRIDE; from += STRIDE, at += 2 * LANES) this.lay(from, at);
      this.lay(BAND_FEATURES * STRIDE, at);
    }
  }

  reset(): void {
    this.tracker.reset();
    this.seconds = 0;
  }

  copyFrom(other: VoiceFeatures): void {
    this.tracker.copyFrom(other.tracker);
    this.waver.copyFrom(other.waver);
    copyAll(this.floor, other.floor);
    copyAll(this.usualDb, other.usualDb);
    this.loudnessDb = other.loudnessDb;
    this.seconds = other.seconds;
    this.lastHz = other.lastHz;
  }

  private followLoudness(db: f32): void {
    const gap = this.seconds == 0 ? MOST_LAG_DB : min(db - this.loudnessDb, MOST_LAG_DB);
    const dbPerSecond =
      gap > 0 ? gap / ATTACK_SECONDS : gap / RELEASE_SECONDS + min<f32>(gap + LARGEST_DROP_DB, 0) / FORGETTING_SECONDS;
    this.loudnessDb = db - gap + dbPerSecond * this.frameSeconds;
  }

  private describeBands(evidence: Evidence): void {
    const reference = <f32>Math.exp((this.loudnessDb * Math.LN10) / 10) / REFERENCE_HZ;
    const empty = splat(EMPTY * reference);
    const usualRate = splat(this.frameSeconds / min(this.seconds, USUAL_SECONDS));
    for (let band = 0; band < BANDS; band += LANES) {
      const input = add(load4(evidence.input, band), empty);
      const overReference = decibels(div(input, splat(reference)));
      const inputDb = add(overReference, splat(this.loudnessDb));
      const usualDb = towards(load4(this.usualDb, band), inputDb, usualRate);
      store4(this.usualDb, band, usualDb);
      this.put(0, band, overReference, -25, 14);
      this.put(1, band, decibels(div(input, add(load4(this.floor, band), empty))), 8, 12);
      this.put(2, band, sub(inputDb, usualDb), 0, 10);
      this.put(3, band, decibels(div(add(load4(evidence.latest, band), empty), input)), -1, 4);
      this.put(4, band, decibels(div(add(load4(evidence.rest, band), empty), input)), -3, 5);
      this.put(5, band, decibels(add(div(load4(evidence.comb, band), input), splat(0.03))), -6, 4);
    }
  }

  private describeFrame(pitch: Pitch): void {
    const hz = pitch.carrierHz;
    const glide: f32 = (2 * (hz - this.lastHz)) / ((hz + this.lastHz) * Mathf.LN2 * this.frameSeconds);
    const values = this.values;
    this.waver.follow(pitch);
    let at = BAND_FEATURES * STRIDE;
    values[at++] = clamp<f32>(scalarDecibels(hz / MIDDLE_PITCH_HZ) / DB_PER_OCTAVE, -LIMIT, LIMIT);
    values[at++] = 4 * pitch.periodicity - 2;
    values[at++] = 2 * pitch.purity;
    values[at++] = (3 * pitch.ageSeconds) / (pitch.ageSeconds + SETTLING_SECONDS);
    values[at++] = (2 * glide) / (abs(glide) + USUAL_GLIDE);
    values[at++] = scalarDecibels(LEAST_GLIDE + abs(glide)) / 10;
    values[at++] = (3 * SETTLING_SECONDS) / (this.seconds + SETTLING_SECONDS);
    // How much stiller than a singer's the note is, as far as it has lasted long enough to tell.
    const stillness = scalarDecibels(SUNG_WAVER / (this.waver.size + LEAST_WAVER)) / 4;
    values[at] = clamp<f32>(stillness, -LIMIT, LIMIT) * min<f32>(pitch.ageSeconds / SETTLING_SECONDS, 1);
    this.lastHz = hz;
  }

  /** Stores one feature of four bands: a level in dB, less `centreDb`, in units of `unitDb`. */
  private put(feature: i32, band: i32, db: v128, centreDb: f32, unitDb: f32): void {
    const scaled = mul(sub(db, splat(centreDb)), splat(1 / unitDb));
    store4(this.values, feature * STRIDE + MARGIN + band, clampLanes(scaled, -LIMIT, LIMIT));
  }

  private lay(from: i32, at: i32): void {
    store4(this.rows, at, load4(this.values, from));
    store4(this.rows, at + LANES, load4(this.values, from + LANES));
  }
}
