import { clampLanes, logistic } from '../math/approximate';
import { Floats, LANES, add, copyAll, load4, mul, splat, store4, sub } from '../math/vector';
import { Layer, addTo, rectify } from './layer';
import { Weights } from './weights';

/** A group has eight long bands, or four short ones with a gain for the comb and one for the residual. */
export const GAINS: i32 = 2 * LANES;
const WIDTH: i32 = 48;
const HIDDEN: i32 = 32;
/** The gains overshoot 0 and 1 by this much before they are clipped, so that they can reach both. */
const OVERSHOOT: f32 = 0.01;

export function gainsOf(logits: v128): v128 {
  return clampLanes(sub(mul(splat(1 + 2 * OVERSHOOT), logistic(logits)), splat(OVERSHOOT)), 0, 1);
}

/** The logits of four gains. A group's row holds its own, and then what full dereverberation adds to them. */
export function logitsAt(rows: Floats, gain: i32, dereverb: f32): v128 {
  const at = gain + (gain & ~(GAINS - 1));
  return add(load4(rows, at), mul(splat(dereverb), load4(rows, at + GAINS)));
}

/**
 * The gains of the `low` latency, for every short frame. It has no memory: it corrects the slow network's newest view
 * by what the sound has done since (after Cheng et al., "SlowFast", arXiv 2411.02019).
 */
export class LightHead {
  private readonly prior: Layer;
  private readonly context: Layer;
  private readonly encoder: Layer;
  private readonly hidden: Layer;
  private readonly output: Layer;

  constructor(groups: i32, slowWidth: i32, inputs: i32, stored: Weights) {
    this.prior = new Layer(groups, slowWidth, 2 * GAINS, stored);
    this.context = new Layer(groups, slowWidth, WIDTH, stored);
    this.encoder = new Layer(groups, inputs, WIDTH, stored, true);
    this.hidden = new Layer(groups, WIDTH, HIDDEN, stored, true);
    this.output = new Layer(groups, HIDDEN, GAINS, stored, true);
  }

  /** Takes the slow network's last two layers. */
  updateContext(rows: Floats, decoded: Floats): void {
    this.prior.apply(decoded);
    this.context.apply(rows);
  }

  /** Takes a short frame's features, and raises each band's two gains to at least what this channel needs. */
  apply(features: Floats, dereverb: f32, combGains: Floats, residualGains: Floats): void {
    const code = rectify(addTo(this.encoder.apply(features), this.context.output));
    const logits = this.output.apply(rectify(this.hidden.apply(code)));
    for (let at = 0; at < logits.length; at += LANES) {
      const gains = at & LANES ? residualGains : combGains;
      const band = (at / GAINS) * LANES;
      const own = gainsOf(add(load4(logits, at), logitsAt(this.prior.output, at, dereverb)));
      store4(gains, band, f32x4.pmax(load4(gains, band), own));
    }
  }

  copyFrom(other: LightHead): void {
    copyAll(this.prior.output, other.prior.output);
    copyAll(this.context.output, other.context.output);
  }
}
