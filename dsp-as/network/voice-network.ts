// The network that tells a voice from other sounds. training/voice/model.py is its twin, and makes its weights.
//
// The bands are taken in groups of four, and all groups run the same layers on their own rows.
//
//     every frame    features ─► code ─┬──────────────────────────────────────► head ─► gains
//     every second                     └─► group GRU ─► whole GRU ─► group GRU ──┘
import { clampLanes, logistic } from '../math/approximate';
import { Floats, LANES, clear, copyAll, copyShort, floats, load4, mul, splat, store4, sub } from '../math/vector';
import { Gru } from './gru';
import { Layer, Weights, addTo, rectify } from './layer';
import { BYTES, NUMBERS } from './voice-weights';

export const GROUPS: i32 = 12;
export const GROUP_INPUTS: i32 = 56;
const CODE: i32 = 32;
const WIDTH: i32 = 48;
/** What each group tells the whole, and hears back. */
const MESSAGE: i32 = 8;
const WHOLE: i32 = 96;
const HIDDEN: i32 = 32;
/** The gains overshoot 0 and 1 by this much before they are clipped, so that they can reach both. */
const OVERSHOOT: f32 = 0.01;

function toGains(sums: v128): v128 {
  return clampLanes(sub(mul(splat(1 + 2 * OVERSHOOT), logistic(sums)), splat(OVERSHOOT)), 0, 1);
}

export class VoiceNetwork {
  /** The probability that a voice is sounding. */
  presence: f32 = 0;

  private readonly encoder: Layer;
  private readonly merger: Layer;
  private readonly early: Gru;
  private readonly summary: Layer;
  private readonly whole: Gru;
  private readonly answer: Layer;
  private readonly context: Layer;
  private readonly late: Gru;
  private readonly advice: Layer;
  private readonly detector: Layer;
  private readonly skip: Layer;
  private readonly head: Layer;
  /** For each group: its code in the frame before, then in this one. */
  private readonly codes: Floats = floats(GROUPS * 2 * CODE);
  private goesDeep: bool = true;

  constructor() {
    const stored = new Weights(BYTES, NUMBERS);
    this.encoder = new Layer(GROUPS, GROUP_INPUTS, CODE, stored);
    this.merger = new Layer(GROUPS, 2 * CODE, WIDTH, stored);
    this.early = new Gru(GROUPS, WIDTH, WIDTH, stored);
    this.summary = new Layer(GROUPS, WIDTH, MESSAGE, stored);
    this.whole = new Gru(1, GROUPS * MESSAGE, WHOLE, stored);
    this.answer = new Layer(1, WHOLE, GROUPS * MESSAGE, stored);
    this.context = new Layer(GROUPS, MESSAGE, WIDTH, stored);
    this.late = new Gru(GROUPS, WIDTH, WIDTH, stored);
    this.advice = new Layer(GROUPS, WIDTH, HIDDEN, stored);
    this.detector = new Layer(1, WHOLE, 2 * LANES, stored);
    this.skip = new Layer(GROUPS, CODE, HIDDEN, stored);
    this.head = new Layer(GROUPS, HIDDEN, 2 * LANES, stored);
  }

  /** Takes a frame's features, a row for each group, and gives two gains for each band. */
  apply(features: Floats, combGains: Floats, restGains: Floats): void {
    const code = rectify(this.encoder.apply(features));
    for (let group = 0; group < GROUPS; group++) {
      copyShort(this.codes, (2 * group + <i32>this.goesDeep) * CODE, code, group * CODE, CODE);
    }
    if (this.goesDeep) this.advise();
    this.goesDeep = !this.goesDeep;
    const sums = this.head.apply(rectify(addTo(this.skip.apply(code), this.advice.output)));
    for (let band = 0; band < GROUPS * LANES; band += LANES) {
      store4(combGains, band, toGains(load4(sums, 2 * band)));
      store4(restGains, band, toGains(load4(sums, 2 * band + LANES)));
    }
  }

  reset(): void {
    clear(this.codes);
    clear(this.early.state);
    clear(this.whole.state);
    clear(this.late.state);
    this.goesDeep = true;
  }

  copyFrom(other: VoiceNetwork): void {
    copyAll(this.codes, other.codes);
    copyAll(this.early.state, other.early.state);
    copyAll(this.whole.state, other.whole.state);
    copyAll(this.late.state, other.late.state);
    copyAll(this.advice.output, other.advice.output);
    this.goesDeep = other.goesDeep;
  }

  /** The deep part. Each stage adds what it finds to one running sum. */
  private advise(): void {
    const sums = rectify(this.merger.apply(this.codes));
    addTo(sums, this.early.apply(sums));
    const messages = this.summary.apply(sums);
    const whole = this.whole.apply(messages);
    addTo(sums, this.context.apply(this.answer.apply(whole)));
    addTo(sums, this.late.apply(sums));
    this.advice.apply(sums);
    this.presence = f32x4.extract_lane(logistic(load4(this.detector.apply(whole), 0)), 0);
  }
}
