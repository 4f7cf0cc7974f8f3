// A small recurrent network that tells a voice from other sounds. test/training makes its weights.
//
// The bands are taken in groups of four. Every group runs the same layers on its own state, so what
// is learned in one part of the spectrum holds in all. One more recurrent layer hears a summary from
// each group and the pitch, and answers each group with a context.
import { gate } from '../../math/approximate';
import { Channels, Floats, LANES, add, channelsOf, clear, copy, floats, load4, splat, store4 } from '../../math/vector';
import { BANDS } from '../bands';
import { Evidence, GainRule, Gains } from '../gain-rule';
import { BAND_FEATURES, MARGIN_BANDS, PITCH_FEATURES, VoiceFeatures } from './features';
import { Layer, WeightReader, recur } from './layer';
import { WEIGHTS } from './weights';

const GROUP_BANDS: i32 = LANES;
const GROUPS: i32 = BANDS / GROUP_BANDS;
const CODE: i32 = 32;
const GROUP_STATE: i32 = 32;
/** The size of a group's summary, and of its context. */
const MESSAGE: i32 = LANES;
const WHOLE_STATE: i32 = 24;
const HIDDEN: i32 = 24;
const WHOLE_INPUTS: i32 = GROUPS * MESSAGE + PITCH_FEATURES;

function rectified(value: v128): v128 {
  return f32x4.pmax(value, splat(0));
}

export class VoiceNetwork implements GainRule {
  readonly features: VoiceFeatures;
  /** For each group: its context, the code of its features, and its state. */
  private readonly groups: Channels = channelsOf(GROUPS, MESSAGE + CODE + GROUP_STATE);
  /** The groups' summaries, the pitch features, and the state of the whole. */
  private readonly whole: Floats = floats(WHOLE_INPUTS + WHOLE_STATE);
  private readonly encoder: Layer;
  private readonly summary: Layer;
  private readonly wholeCell: Layer;
  private readonly context: Layer;
  private readonly groupCell: Layer;
  private readonly decoder: Layer;
  private readonly head: Layer;
  /** Added to each group's code, to tell it where in the spectrum it is. */
  private readonly places: Floats;

  constructor(frameSeconds: f32, widths: Floats) {
    const reader = new WeightReader(WEIGHTS);
    this.features = new VoiceFeatures(frameSeconds, widths);
    this.encoder = new Layer((GROUP_BANDS + 2 * MARGIN_BANDS) * BAND_FEATURES, CODE, reader);
    this.summary = new Layer(CODE + GROUP_STATE, MESSAGE, reader);
    this.wholeCell = new Layer(WHOLE_INPUTS + WHOLE_STATE, 2 * WHOLE_STATE, reader);
    this.context = new Layer(WHOLE_STATE, GROUPS * MESSAGE, reader);
    this.groupCell = new Layer(MESSAGE + CODE + GROUP_STATE, 2 * GROUP_STATE, reader);
    this.decoder = new Layer(CODE + GROUP_STATE, HIDDEN, reader);
    this.head = new Layer(HIDDEN, 2 * GROUP_BANDS, reader);
    this.places = reader.take(GROUPS * CODE);
  }

  estimate(evidence: Evidence, gains: Gains): void {
    this.features.update(evidence);
    for (let group = 0; group < GROUPS; group++) this.encode(group);
    copy(this.whole, GROUPS * MESSAGE, this.features.pitch, 0, PITCH_FEATURES);
    recur(this.wholeCell.apply(this.whole, 0), this.whole);
    const contexts = this.context.apply(this.whole, WHOLE_INPUTS);
    for (let group = 0; group < GROUPS; group++) this.decode(group, load4(contexts, group * MESSAGE), gains);
  }

  reset(): void {
    this.features.reset();
    clear(this.whole);
    for (let group = 0; group < GROUPS; group++) clear(this.groups[group]);
  }

  private encode(group: i32): void {
    const row = this.groups[group];
    const code = this.encoder.apply(this.features.bands, group * GROUP_BANDS * BAND_FEATURES);
    for (let i = 0; i < CODE; i += LANES) {
      store4(row, MESSAGE + i, rectified(add(load4(code, i), load4(this.places, group * CODE + i))));
    }
    store4(this.whole, group * MESSAGE, load4(this.summary.apply(row, MESSAGE), 0));
  }

  private decode(group: i32, context: v128, gains: Gains): void {
    const row = this.groups[group];
    store4(row, 0, context);
    recur(this.groupCell.apply(row, 0), row);
    const hidden = this.decoder.apply(row, MESSAGE);
    for (let i = 0; i < HIDDEN; i += LANES) store4(hidden, i, rectified(load4(hidden, i)));
    const sums = this.head.apply(hidden, 0);
    store4(gains.comb, group * GROUP_BANDS, gate(load4(sums, 0)));
    store4(gains.rest, group * GROUP_BANDS, gate(load4(sums, GROUP_BANDS)));
  }
}
