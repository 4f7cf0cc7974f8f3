import { clampLanes, decibels } from '../../math/approximate';
import { Floats, LANES, add, div, dot, floats, load4, mul, splat, store4 } from '../../math/vector';
import { BANDS } from '../bands';
import { Evidence } from '../gain-rule';

export const BAND_FEATURES: i32 = 5;
export const PITCH_FEATURES: i32 = 4;
/** Bands of zeros before the first band and after the last. */
export const MARGIN_BANDS: i32 = 2;

/** The loudness follows a louder sound in this time, and is never more than 6 dB behind. */
const ATTACK_SECONDS: f32 = 0.05;
const MOST_LAG_DB: f32 = 6;
const RELEASE_SECONDS: f32 = 4;
/** Whatever of a drop goes beyond this is followed quickly, so that a bang or a mute is soon forgotten. */
const LARGEST_DROP_DB: f32 = 40;
const FORGETTING_SECONDS: f32 = 0.2;
/** Densities are compared with that of the loudness spread over this width. */
const REFERENCE_HZ: f32 = 1000;
/** 70 dB below the reference a band counts as empty, whether it is above half the sample rate or just quiet. */
const EMPTY: f32 = 1e-7;
const MIDDLE_PITCH_HZ: f32 = 180;

function scalarDecibels(power: f32): f32 {
  return f32x4.extract_lane(decibels(splat(power)), 0);
}

/** What the network hears. All are ratios within fixed bands, so neither level nor sample rate shows in them. */
export class VoiceFeatures {
  /** BAND_FEATURES values for each band in turn, each within ±4. */
  readonly bands: Floats = floats((BANDS + 2 * MARGIN_BANDS) * BAND_FEATURES);
  readonly pitch: Floats = floats(PITCH_FEATURES);
  private readonly lanes: Floats = floats(LANES);
  private loudnessDb: f32 = f32.MIN_SAFE_INTEGER;

  constructor(
    private readonly frameSeconds: f32,
    private readonly widths: Floats,
  ) {}

  update(evidence: Evidence): void {
    this.followLoudness(scalarDecibels(dot(evidence.input, this.widths, BANDS)));
    const reference = <f32>Math.exp((this.loudnessDb * Math.LN10) / 10) / REFERENCE_HZ;
    const empty = splat(EMPTY * reference);
    for (let band = 0; band < BANDS; band += LANES) {
      const input = add(load4(evidence.input, band), empty);
      this.put(band, 0, div(input, add(load4(evidence.noise, band), empty)), 5, 12);
      this.put(band, 1, div(input, splat(reference)), -25, 18);
      this.put(band, 2, div(add(load4(evidence.latest, band), empty), input), -1, 5);
      this.put(band, 3, div(add(load4(evidence.rest, band), empty), input), 0, 6);
      this.put(band, 4, add(div(load4(evidence.comb, band), input), splat(0.03)), -15, 8);
    }
    const voiced = evidence.pitchHz > 0;
    this.pitch[0] = voiced ? 1 : 0;
    this.pitch[1] = evidence.confidence;
    this.pitch[2] = voiced ? scalarDecibels(evidence.pitchHz / MIDDLE_PITCH_HZ) / 4 : 0;
    this.pitch[3] = evidence.pitchSeconds / (evidence.pitchSeconds + 0.2);
  }

  reset(): void {
    this.loudnessDb = f32.MIN_SAFE_INTEGER;
  }

  private followLoudness(db: f32): void {
    const gap = min(db - this.loudnessDb, MOST_LAG_DB);
    const dbPerSecond =
      gap > 0 ? gap / ATTACK_SECONDS : gap / RELEASE_SECONDS + min<f32>(gap + LARGEST_DROP_DB, 0) / FORGETTING_SECONDS;
    this.loudnessDb = db - gap + dbPerSecond * this.frameSeconds;
  }

  /** Stores one feature of four bands: a power ratio in dB, less `centreDb`, in units of `unitDb`. */
  private put(band: i32, feature: i32, ratio: v128, centreDb: f32, unitDb: f32): void {
    store4(this.lanes, 0, clampLanes(mul(add(decibels(ratio), splat(-centreDb)), splat(1 / unitDb)), -4, 4));
    for (let lane = 0; lane < LANES; lane++) {
      this.bands[(MARGIN_BANDS + band + lane) * BAND_FEATURES + feature] = this.lanes[lane];
    }
  }
}
