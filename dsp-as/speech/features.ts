import { Bands } from '../filters/bands';
import { StftChannel } from '../filters/stft-channel';
import { decibels, scalarDecibels, scalarPower } from '../math/approximate';
import { clamp } from '../math/scalar';
import { Floats, LANES, add, clear, copyAll, copyShort, div, dot, floats, load4 } from '../math/vector';
import { splat, store4, sub } from '../math/vector';
import { VoicePitch } from '../pitch/voice-pitch';
import { FEATURE_LIMIT, FeatureMap } from './feature-map';
import { GROUPS, LONG_BANDS, MARGIN, SHORT_BANDS } from './layout';
import { LONG_FEATURES, LongFeatures } from './long-features';
import { Loudness } from './loudness';

/** The light head gets all features of a short frame's bands. The slow network gets the first few, with no margins. */
const SHORT_FEATURES: i32 = 6;
const SHORT_FEATURES_OF_SLOW: i32 = 4;
/** The slow network gets all the per-frame features, and the light head the first few. */
const FRAME_FEATURES: i32 = 12;
const FRAME_FEATURES_OF_HEAD: i32 = 8;
const LONG_COLUMNS: i32 = LONG_FEATURES * (LONG_BANDS / GROUPS + 2 * MARGIN);
export const SLOW_INPUTS: i32 = LONG_COLUMNS + SHORT_FEATURES_OF_SLOW * (SHORT_BANDS / GROUPS) + FRAME_FEATURES;
export const HEAD_INPUTS: i32 = SHORT_FEATURES * (SHORT_BANDS / GROUPS + 2 * MARGIN) + FRAME_FEATURES_OF_HEAD;

/** −165 dBFS. Anything fainter is digital silence, as from a muted microphone. */
const DIGITAL_SILENCE_POWER: f32 = 3e-17;
/** After this much digital silence the network is paused, so a mute of any length looks brief to it. */
const LONGEST_MUTE_SECONDS: f32 = 0.06;
/** The loudness is weighted by a second-order high-pass with this corner, to exclude rumble. */
const LOUDNESS_CORNER_HZ: f32 = 150;
/** Elapsed time t, since the start or since a note's onset, is compressed as t / (t + this). */
const SETTLING_SECONDS: f32 = 0.5;
const MIDDLE_PITCH_HZ: f32 = 180;
/** Glide rates in octaves a second: typical of speech, and the minimum for the steadiest singer. */
const SPEECH_GLIDE: f32 = 2;
const MIN_GLIDE: f32 = 0.005;
/** A steady singer's pitch deviation, about 3 cents, and the feature's floor. */
const SUNG_DEVIATION: f32 = 0.0015;
const MIN_DEVIATION: f32 = 0.00005;
const DB_PER_OCTAVE: f32 = 3.0103;

function octaves(ratio: f32): f32 {
  return scalarDecibels(ratio) / DB_PER_OCTAVE;
}

/** Gives each short band the mean of the long bands under its triangle. */
function halve(long: Floats, short: Floats): void {
  short[0] = 0.5 * (long[0] + long[1]);
  for (let band = 1; band < SHORT_BANDS; band++) {
    short[band] = 0.5 * long[2 * band] + 0.25 * (long[2 * band - 1] + long[2 * band + 1]);
  }
}

/** The network's inputs for one channel. All are ratios in fixed bands, so they depend on neither level nor sample rate. */
export class SpeechFeatures {
  readonly short: FeatureMap = new FeatureMap(SHORT_FEATURES, SHORT_BANDS);
  readonly frame: Floats = floats(FRAME_FEATURES);

  private readonly loudness: Loudness;
  private readonly loudnessWeights: Floats = floats(SHORT_BANDS);
  /** The short frame's densities: of the input, the comb's output and the residual. */
  private readonly input: Floats = floats(SHORT_BANDS);
  private readonly comb: Floats = floats(SHORT_BANDS);
  private readonly residual: Floats = floats(SHORT_BANDS);
  /** The levels that it is compared with: the last short frame's, the newest long frame's, and the floor. */
  private readonly lastDb: Floats = floats(SHORT_BANDS);
  private readonly longDb: Floats = floats(SHORT_BANDS);
  private readonly floorDb: Floats = floats(SHORT_BANDS);
  /** The short frame's high-passed mean square. */
  private power: f32 = 0;
  private mutedSeconds: f32 = 0;
  private lastHz: f32 = MIDDLE_PITCH_HZ;

  constructor(
    private readonly bands: Bands,
    private readonly frameSeconds: f32,
    readonly long: LongFeatures,
  ) {
    this.loudness = new Loudness(frameSeconds);
    for (let band = 0; band < SHORT_BANDS; band++) {
      const ratio = max(bands.centres[band], bands.centres[1] / 2) / LOUDNESS_CORNER_HZ;
      this.loudnessWeights[band] = bands.widths[band] / (1 + 1 / (ratio * ratio * ratio * ratio));
    }
  }

  /** Whether the network should be paused. */
  get isMuted(): bool {
    return this.mutedSeconds > LONGEST_MUTE_SECONDS;
  }

  /** Takes a short frame that has been transformed, and separates it. */
  measure(channel: StftChannel): void {
    this.bands.gather(channel.residualSpectrum, this.input);
    channel.separate(true);
    this.bands.gather(channel.combSpectrum, this.comb);
    this.bands.gather(channel.residualSpectrum, this.residual);
    const power = (this.power = dot(this.input, this.loudnessWeights, SHORT_BANDS));
    this.mutedSeconds = power < DIGITAL_SILENCE_POWER ? this.mutedSeconds + this.frameSeconds : 0;
    if (this.mutedSeconds == 0) this.loudness.update(power);
  }

  /** Takes the long frame that ends with that short one. */
  updateLong(channel: StftChannel): void {
    const spectrum = channel.transform();
    if (this.mutedSeconds > 0) return clear(this.long.map.values);
    this.long.update(spectrum, this.loudness);
    halve(this.long.levelDb, this.longDb);
    halve(this.long.floorDb, this.floorDb);
  }

  /** `age` is the number of short frames since the newest long one ended. `buzzPower` is the hum canceller's. */
  updateShort(voice: VoicePitch, age: i32, buzzPower: f32, keepsSinging: bool): void {
    if (this.mutedSeconds > 0) {
      clear(this.short.values);
      clear(this.frame);
    } else {
      this.updateBandFeatures();
      this.updateFrameFeatures(voice, age, buzzPower);
    }
    this.frame[FRAME_FEATURES - 1] = keepsSinging ? 2 : -2;
  }

  /** Fills a row of `SLOW_INPUTS` for each group. */
  writeSlowRows(rows: Floats): Floats {
    this.long.map.writeRows(rows, 0, LONG_FEATURES, MARGIN);
    this.short.writeRows(rows, LONG_COLUMNS, SHORT_FEATURES_OF_SLOW, 0);
    return this.writeFrameFeatures(rows, SLOW_INPUTS, FRAME_FEATURES);
  }

  /** Fills a row of `HEAD_INPUTS` for each group. */
  writeHeadRows(rows: Floats): Floats {
    this.short.writeRows(rows, 0, SHORT_FEATURES, MARGIN);
    return this.writeFrameFeatures(rows, HEAD_INPUTS, FRAME_FEATURES_OF_HEAD);
  }

  reset(): void {
    this.loudness.seconds = this.mutedSeconds = 0;
    this.long.reset();
  }

  copyFrom(other: SpeechFeatures): void {
    this.long.copyFrom(other.long);
    this.loudness.copyFrom(other.loudness);
    copyAll(this.lastDb, other.lastDb);
    copyAll(this.longDb, other.longDb);
    copyAll(this.floorDb, other.floorDb);
    this.mutedSeconds = other.mutedSeconds;
    this.lastHz = other.lastHz;
  }

  private writeFrameFeatures(rows: Floats, width: i32, count: i32): Floats {
    for (let at = width - count; at < rows.length; at += width) copyShort(rows, at, this.frame, 0, count);
    return rows;
  }

  private updateBandFeatures(): void {
    const map = this.short;
    const empty = splat(scalarPower(this.loudness.emptyDb));
    for (let band = 0; band < SHORT_BANDS; band += LANES) {
      const input = add(load4(this.input, band), empty);
      const level = decibels(input);
      map.put(0, band, level, this.loudness.referenceDb - 25, 14);
      map.put(1, band, sub(level, load4(this.longDb, band)), 1, 5);
      map.put(2, band, decibels(div(add(load4(this.residual, band), empty), input)), -3, 5);
      map.put(3, band, decibels(add(div(load4(this.comb, band), input), splat(0.03))), -6, 4);
      map.put(4, band, sub(level, load4(this.floorDb, band)), 10, 12);
      map.put(5, band, sub(level, load4(this.lastDb, band)), 0, 4);
      store4(this.lastDb, band, level);
    }
  }

  private updateFrameFeatures(voice: VoicePitch, age: i32, buzzPower: f32): void {
    const hz = voice.hz;
    const glide: f32 = (2 * (hz - this.lastHz)) / ((hz + this.lastHz) * Mathf.LN2 * this.frameSeconds);
    const settled = voice.ageSeconds / (voice.ageSeconds + SETTLING_SECONDS);
    const frame = this.frame;
    this.lastHz = hz;
    frame[0] = octaves(hz / MIDDLE_PITCH_HZ);
    frame[1] = 4 * voice.period.periodicity - 2;
    frame[2] = 2 * voice.purity;
    frame[3] = clamp<f32>(glide / SPEECH_GLIDE, -2, 2);
    frame[4] = clamp<f32>(octaves((abs(glide) + MIN_GLIDE) / SPEECH_GLIDE) / 4, -2, 1);
    frame[5] = clamp<f32>(1 + this.loudness.excessDb / 10, -FEATURE_LIMIT, FEATURE_LIMIT);
    frame[6] = <f32>age;
    frame[7] = (4 * buzzPower) / (buzzPower + this.power);
    frame[8] = (3 * SETTLING_SECONDS) / (this.loudness.seconds + SETTLING_SECONDS);
    frame[9] = 3 * settled;
    frame[10] = settled * clamp<f32>(octaves((voice.deviation + MIN_DEVIATION) / SUNG_DEVIATION), -3, 3);
  }
}
