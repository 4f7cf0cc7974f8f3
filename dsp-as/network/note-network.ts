// The network that scores the candidate pitches. training/note/model.py is its twin, and makes its weights.
//
// Every candidate runs the same layers on its own row.
//
//     features ─► code ─► GRU ─► sums ─┬──────────────────────────┬─► verdict ─► transitions
//                                      └─► greatest ─► whole GRU ─┘
import { Floats, LANES, add, floats, load4, store4 } from '../math/vector';
import { Gru } from './gru';
import { Layer, addTo, rectify } from './layer';
import { Network, Weights } from './weights';

export const CANDIDATES: i32 = 12;
export const NOTE_INPUTS: i32 = 160;
export const NOTE_OUTPUTS: i32 = 2 * LANES;
const CODE: i32 = 40;
const MEMORY: i32 = 24;
const HIDDEN: i32 = 24;
const WHOLE: i32 = 24;

export class NoteNetwork {
  private readonly encoder: Layer;
  private readonly memory: Gru;
  private readonly present: Layer;
  private readonly past: Layer;
  private readonly whole: Gru;
  private readonly context: Layer;
  private readonly verdict: Layer;
  private readonly head: Layer;
  private readonly greatest: Floats = floats(HIDDEN);

  constructor() {
    const stored = Weights.of(Network.Note);
    this.encoder = new Layer(CANDIDATES, NOTE_INPUTS, CODE, stored, true);
    this.memory = new Gru(CANDIDATES, CODE, MEMORY, stored);
    this.present = new Layer(CANDIDATES, CODE, HIDDEN, stored, true);
    this.past = new Layer(CANDIDATES, MEMORY, HIDDEN, stored, true);
    this.whole = new Gru(1, HIDDEN, WHOLE, stored);
    this.context = new Layer(1, WHOLE, HIDDEN, stored);
    this.verdict = new Layer(CANDIDATES, HIDDEN, HIDDEN, stored, true);
    this.head = new Layer(CANDIDATES, HIDDEN, NOTE_OUTPUTS, stored, true);
  }

  /** Takes a row of features for each candidate, and gives a row that starts with the logarithms of its transitions. */
  apply(features: Floats): Floats {
    const code = rectify(this.encoder.apply(features));
    const sums = addTo(this.present.apply(code), this.past.apply(this.memory.apply(code)));
    for (let i = 0; i < HIDDEN; i += LANES) {
      let greatest = load4(sums, i);
      for (let at = i + HIDDEN; at < sums.length; at += HIDDEN) greatest = f32x4.pmax(greatest, load4(sums, at));
      store4(this.greatest, i, greatest);
    }
    const context = this.context.apply(this.whole.apply(this.greatest));
    for (let at = 0; at < sums.length; at += LANES) store4(sums, at, add(load4(sums, at), load4(context, at % HIDDEN)));
    return this.head.apply(rectify(this.verdict.apply(rectify(sums))));
  }
}
