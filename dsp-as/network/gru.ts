import { logistic, towards } from '../math/approximate';
import { Floats, LANES, add, floats, flushDenormals, load4, mul, splat, store4, sub } from '../math/vector';
import { Layer } from './layer';
import { Weights } from './weights';

/** A gated recurrent unit (Cho et al., 2014) for each of `rows` rows. They share their weights and biases. */
export class Gru {
  /** Within ±1, so no run of input, however long, can carry it off. */
  readonly state: Floats;
  /** Each gives a row's reset gates, then its update gates, then its candidates. */
  private readonly ofInput: Layer;
  private readonly ofState: Layer;

  constructor(
    rows: i32,
    inputs: i32,
    private readonly size: i32,
    stored: Weights,
  ) {
    this.state = floats(rows * size);
    this.ofInput = new Layer(rows, inputs, 3 * size, stored, true);
    this.ofState = new Layer(rows, size, 3 * size, stored, true);
  }

  /** Takes one step, and returns `state`. */
  apply(input: Floats): Floats {
    const size = this.size;
    const state = this.state;
    const fresh = this.ofInput.apply(input);
    const held = this.ofState.apply(state);
    for (let row = 0; row < state.length; row += size) {
      // The gates have a loop of their own, since one long chain of operations would leave the processor waiting.
      for (let at = 3 * row; at < 3 * row + size; at += LANES) {
        const reset = inline.always(logistic(add(load4(fresh, at), load4(held, at))));
        store4(fresh, at + size, inline.always(logistic(add(load4(fresh, at + size), load4(held, at + size)))));
        store4(fresh, at, add(load4(fresh, at + 2 * size), mul(reset, load4(held, at + 2 * size))));
      }
      for (let i = row, at = 3 * row; i < row + size; i += LANES, at += LANES) {
        const update = load4(fresh, at + size);
        const drive = load4(fresh, at);
        const candidate = sub(mul(splat(2), inline.always(logistic(drive))), splat(1));
        const next = towards(load4(state, i), candidate, update);
        store4(state, i, flushDenormals(next));
      }
    }
    return state;
  }
}
