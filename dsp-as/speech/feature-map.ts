import { clampLanes } from '../math/approximate';
import { Floats, LANES, floats, load4, mul, splat, store4, sub } from '../math/vector';
import { GROUPS, MARGIN } from './layout';

/** Features stay within this, so that training can store them in eight bits. */
export const FEATURE_LIMIT: f32 = 3.96;

/** Several features of each band: one after another, each with its margins. */
export class FeatureMap {
  readonly values: Floats;
  private readonly stride: i32;

  constructor(
    features: i32,
    private readonly bands: i32,
  ) {
    this.stride = bands + 2 * MARGIN;
    this.values = floats(features * (bands + 2 * MARGIN));
  }

  /** Stores a feature of four bands, as (value − centre)/unit. */
  put(feature: i32, band: i32, value: v128, centre: f32, unit: f32): void {
    const scaled = mul(sub(value, splat(centre)), splat(1 / unit));
    store4(this.values, feature * this.stride + MARGIN + band, clampLanes(scaled, -FEATURE_LIMIT, FEATURE_LIMIT));
  }

  /** Copies each group's first `features` features, `margin` bands wider each way, into its row from `column` on. */
  writeRows(rows: Floats, column: i32, features: i32, margin: i32): void {
    const own = this.bands / GROUPS;
    const width = rows.length / GROUPS;
    for (let group = 0; group < GROUPS; group++) {
      let to = group * width + column;
      for (let feature = 0, from = group * own + MARGIN - margin; feature < features; feature++, from += this.stride) {
        for (let i = 0; i < own + 2 * margin; i += LANES, to += LANES) store4(rows, to, load4(this.values, from + i));
      }
    }
  }
}
