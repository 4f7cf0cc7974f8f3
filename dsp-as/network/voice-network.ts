// The network that tells a voice from other sounds, once for every 32 ms frame. training/voice/model.py is its twin,
// and makes its weights. The bands are taken in groups, and all groups run the same layers on their own rows.
//
//     features ─► code ─┬─► block ─► block ─► block ─┬─► hidden ─► gains of `studio`
//                       └──────────────│─────────────┤      │
//                                      ▼             └──────┴────► the light head, for `low`
//                              speech probability
import { logistic } from '../math/approximate';
import { Floats, LANES, clear, copyAll, floats, load4, store4 } from '../math/vector';
import { Gru } from './gru';
import { Layer, addTo, normalise, rectify } from './layer';
import { GAINS, LightHead, gainsOf, logitsAt } from './light-head';
import { Network, Weights } from './weights';

const WIDTH: i32 = 48;
/** The size of what each group sends to the mixing layer, and gets back. */
const MESSAGE: i32 = 8;
/** The widths of the layer that mixes those messages, and of the GRU that does so in the middle block. */
const MIXED: i32 = 112;
const GLOBAL_WIDTH: i32 = 64;

/** A rectified layer in the shape of a GRU, with no state. */
class Dense {
  readonly state: Floats = floats(0);
  private readonly layer: Layer;

  constructor(rows: i32, inputs: i32, size: i32, stored: Weights) {
    this.layer = new Layer(rows, inputs, size, stored);
  }

  apply(input: Floats): Floats {
    return rectify(this.layer.apply(input));
  }
}

/** Mixes across the groups, through a `Dense` or a `Gru`, and then runs a GRU in each. Both add to the rows. */
class Block<Mixer> {
  readonly mixer: Mixer;
  private readonly summary: Layer;
  private readonly answer: Layer;
  private readonly context: Layer;
  private readonly memory: Gru;

  constructor(groups: i32, mixed: i32, stored: Weights) {
    this.summary = new Layer(groups, WIDTH, MESSAGE, stored, true);
    this.mixer = instantiate<Mixer>(1, groups * MESSAGE, mixed, stored);
    this.answer = new Layer(1, mixed, groups * MESSAGE, stored);
    this.context = new Layer(groups, MESSAGE, WIDTH, stored, true);
    this.memory = new Gru(groups, WIDTH, WIDTH, stored);
  }

  apply(rows: Floats): void {
    const spare = this.context.apply(this.answer.apply(this.mixer.apply(this.summary.apply(rows))));
    addTo(rows, this.memory.apply(normalise(addTo(rows, spare), WIDTH, spare)));
  }

  reset(): void {
    clear(this.mixer.state);
    clear(this.memory.state);
  }

  copyFrom(other: Block<Mixer>): void {
    copyAll(this.mixer.state, other.mixer.state);
    copyAll(this.memory.state, other.memory.state);
  }
}

export class VoiceNetwork {
  speechProbability: f32 = 0;
  readonly head: LightHead;

  private readonly encoder: Layer;
  private readonly first: Block<Dense>;
  private readonly middle: Block<Gru>;
  private readonly last: Block<Dense>;
  private readonly detector: Layer;
  private readonly skip: Layer;
  private readonly decoder: Layer;
  private readonly studio: Layer;

  constructor(groups: i32, inputs: i32, headInputs: i32) {
    const stored = Weights.of(Network.Voice);
    this.encoder = new Layer(groups, inputs, WIDTH, stored);
    this.first = new Block<Dense>(groups, MIXED, stored);
    this.middle = new Block<Gru>(groups, GLOBAL_WIDTH, stored);
    this.last = new Block<Dense>(groups, MIXED, stored);
    this.detector = new Layer(1, GLOBAL_WIDTH, 2 * LANES, stored);
    this.skip = new Layer(groups, WIDTH, WIDTH, stored, true);
    this.decoder = new Layer(groups, WIDTH, WIDTH, stored);
    this.studio = new Layer(groups, WIDTH, 2 * GAINS, stored);
    this.head = new LightHead(groups, WIDTH, headInputs, stored);
  }

  /** Takes a long frame's features, a row for each group. Then call `studioGains` or `updateHeadContext`. */
  apply(features: Floats): void {
    const rows = rectify(this.encoder.apply(features));
    const skipped = this.skip.apply(rows);
    this.first.apply(rows);
    this.middle.apply(rows);
    this.last.apply(rows);
    rectify(addTo(this.decoder.apply(normalise(rows, WIDTH, rows)), skipped));
    const logits = this.detector.apply(this.middle.mixer.state);
    this.speechProbability = f32x4.extract_lane(logistic(load4(logits, 0)), 0);
  }

  /** Raises each long band's gain to at least what this channel needs. */
  studioGains(dereverb: f32, gains: Floats): void {
    const logits = this.studio.apply(this.decoder.output);
    for (let band = 0; band < gains.length; band += LANES) {
      store4(gains, band, f32x4.pmax(load4(gains, band), gainsOf(logitsAt(logits, band, dereverb))));
    }
  }

  updateHeadContext(): void {
    this.head.updateContext(this.encoder.output, this.decoder.output);
  }

  reset(): void {
    this.first.reset();
    this.middle.reset();
    this.last.reset();
    this.speechProbability = 0;
  }

  copyFrom(other: VoiceNetwork): void {
    this.first.copyFrom(other.first);
    this.middle.copyFrom(other.middle);
    this.last.copyFrom(other.last);
    this.head.copyFrom(other.head);
    this.speechProbability = other.speechProbability;
  }
}
