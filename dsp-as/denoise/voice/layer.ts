import { gate, tanh, towards } from '../../math/approximate';
import { NEGLIGIBLE } from '../../math/scalar';
import { Floats, LANES, add, addressOf, floats, load4, mul, splat, store4 } from '../../math/vector';

/** One step of a stored weight. */
const WEIGHT_STEP: f32 = 1.0 / 48;
/** Outputs that are summed side by side, in registers. */
const TILE: i32 = 4 * LANES;

/** Reads signed bytes from memory as weights, one run after another. */
export class WeightReader {
  constructor(private address: usize) {}

  take(count: i32): Floats {
    const weights = floats(count);
    for (let i = 0; i < count; i++) weights[i] = <f32>load<i8>(this.address++) * WEIGHT_STEP;
    return weights;
  }
}

/** output = input·W + bias. The number of outputs is a multiple of four. */
export class Layer {
  readonly output: Floats;
  /** A row for each input, then the biases. */
  private readonly weights: Floats;

  constructor(
    private readonly inputs: i32,
    outputs: i32,
    reader: WeightReader,
  ) {
    this.output = floats(outputs);
    this.weights = reader.take((inputs + 1) * outputs);
  }

  /** Reads its inputs from index `from` on, and returns `output`. */
  apply(input: Floats, from: i32): Floats {
    const outputs = this.output.length;
    let first = 0;
    for (; first + TILE <= outputs; first += TILE) inline.always(this.sum(input, from, first, true));
    for (; first < outputs; first += LANES) inline.always(this.sum(input, from, first, false));
    return this.output;
  }

  /** Works out a tile of outputs from `first` on, or only one vector of them. */
  private sum(input: Floats, from: i32, first: i32, tile: bool): void {
    const output = this.output;
    const rowBytes = (<usize>output.length) << 2;
    let row = addressOf(this.weights, first);
    let a = splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let at = addressOf(input, from), end = addressOf(input, from + this.inputs); at < end; at += 4) {
      const value = v128.load32_splat(at);
      a = add(a, mul(value, v128.load(row)));
      if (tile) {
        b = add(b, mul(value, v128.load(row, 16)));
        c = add(c, mul(value, v128.load(row, 32)));
        d = add(d, mul(value, v128.load(row, 48)));
      }
      row += rowBytes;
    }
    store4(output, first, add(a, v128.load(row)));
    if (!tile) return;
    store4(output, first + LANES, add(b, v128.load(row, 16)));
    store4(output, first + 2 * LANES, add(c, v128.load(row, 32)));
    store4(output, first + 3 * LANES, add(d, v128.load(row, 48)));
  }
}

/**
 * One step of a recurrent cell with a single gate. `sums` holds the gates and then the candidates,
 * and the state is the end of `row`.
 */
export function recur(sums: Floats, row: Floats): void {
  const size = sums.length >> 1;
  for (let i = 0, at = row.length - size; i < size; i += LANES, at += LANES) {
    const candidate = inline.always(tanh(load4(sums, size + i)));
    const state = towards(load4(row, at), candidate, inline.always(gate(load4(sums, i))));
    store4(row, at, v128.and(state, f32x4.ge(f32x4.abs(state), splat(NEGLIGIBLE))));
  }
}
