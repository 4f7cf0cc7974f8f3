import { Floats, LANES, add, addressOf, floats, load4, mul, splat, store4 } from '../math/vector';

/** Inputs are 16-bit integers in steps of 1/512, so they reach ±64. */
const INPUT_SCALE: f32 = 512;
/** Rows and outputs that are summed side by side, in registers. */
const TILE_ROWS: i32 = 4;
const TILE_OUTPUTS: i32 = 2 * LANES;

/** Hands out the stored weights layer by layer, where they lie. training/export.py writes them in this order. */
export class Weights {
  constructor(
    private bytes: usize,
    private numbers: usize,
  ) {}

  takeBytes(count: i32): usize {
    this.bytes += count;
    return this.bytes - count;
  }

  takeFloats(count: i32): usize {
    this.numbers += count << 2;
    return this.numbers - (count << 2);
  }
}

export function addTo(sums: Floats, values: Floats): Floats {
  for (let i = 0, end = sums.length; i < end; i += LANES) store4(sums, i, add(load4(sums, i), load4(values, i)));
  return sums;
}

export function rectify(values: Floats): Floats {
  for (let i = 0, end = values.length; i < end; i += LANES) store4(values, i, f32x4.pmax(load4(values, i), splat(0)));
  return values;
}

function toIntegers(values: v128): v128 {
  // Adding 1.5·2²³ leaves the nearest integer in a float's low bits.
  return i32x4.sub(add(mul(values, splat(INPUT_SCALE)), splat(12582912)), i32x4.splat(0x4b400000));
}

/** Adds the products of one pair of inputs with four pairs of weights to four sums. */
function accumulate(sums: v128, pair: v128, weights: v128): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(pair, weights));
}

/**
 * output = input·W + bias for each of `rows` rows, with 8-bit weights that all rows share and a bias for each row.
 * `rows` is 1 or a multiple of four. The numbers of inputs and outputs are multiples of eight.
 */
export class Layer {
  readonly output: Floats;
  private readonly integers: StaticArray<i16>;
  /** For each tile of outputs and each pair of inputs: that pair's weights, output by output. */
  private readonly weights: usize;
  /** What one step of each output's weights is worth. */
  private readonly steps: usize;
  private readonly biases: usize;

  constructor(
    private readonly rows: i32,
    private readonly inputs: i32,
    private readonly outputs: i32,
    stored: Weights,
  ) {
    this.output = floats(rows * outputs);
    this.integers = new StaticArray<i16>(rows * inputs);
    this.weights = stored.takeBytes(inputs * outputs);
    this.steps = stored.takeFloats(outputs);
    this.biases = stored.takeFloats(rows * outputs);
  }

  /** Takes the rows one after another, and returns `output`. */
  apply(input: Floats): Floats {
    const integers = changetype<usize>(this.integers);
    for (let i = 0, count = this.integers.length; i < count; i += 2 * LANES) {
      const narrowed = i16x8.narrow_i32x4_s(toIntegers(load4(input, i)), toIntegers(load4(input, i + LANES)));
      v128.store(integers + (i << 1), narrowed);
    }
    for (let first = 0; first < this.outputs; first += TILE_OUTPUTS) {
      if (this.rows == 1) inline.always(this.sum(0, first, false));
      else for (let row = 0; row < this.rows; row += TILE_ROWS) inline.always(this.sum(row, first, true));
    }
    return this.output;
  }

  /** Works out a tile of outputs from `first` on, for a tile of rows from `row` on or for that row alone. */
  private sum(row: i32, first: i32, tiled: bool): void {
    const rowBytes = (<usize>this.inputs) << 1;
    let weights = this.weights + first * this.inputs;
    let low0 = i32x4.splat(0);
    let high0 = low0;
    let low1 = low0;
    let high1 = low0;
    let low2 = low0;
    let high2 = low0;
    let low3 = low0;
    let high3 = low0;
    let at = changetype<usize>(this.integers) + <usize>row * rowBytes;
    const end = at + rowBytes;
    do {
      const low = v128.load8x8_s(weights);
      const high = v128.load8x8_s(weights, 8);
      let pair = v128.load32_splat(at);
      low0 = accumulate(low0, pair, low);
      high0 = accumulate(high0, pair, high);
      if (tiled) {
        pair = v128.load32_splat(at + rowBytes);
        low1 = accumulate(low1, pair, low);
        high1 = accumulate(high1, pair, high);
        pair = v128.load32_splat(at + 2 * rowBytes);
        low2 = accumulate(low2, pair, low);
        high2 = accumulate(high2, pair, high);
        pair = v128.load32_splat(at + 3 * rowBytes);
        low3 = accumulate(low3, pair, low);
        high3 = accumulate(high3, pair, high);
      }
      weights += 2 * TILE_OUTPUTS;
      at += 4;
    } while (at < end);
    inline.always(this.finish(row, first, low0, high0));
    if (!tiled) return;
    inline.always(this.finish(row + 1, first, low1, high1));
    inline.always(this.finish(row + 2, first, low2, high2));
    inline.always(this.finish(row + 3, first, low3, high3));
  }

  private finish(row: i32, first: i32, low: v128, high: v128): void {
    const at = row * this.outputs + first;
    const steps = this.steps + (first << 2);
    const biases = this.biases + (at << 2);
    const unit = splat(1 / INPUT_SCALE);
    store4(this.output, at, add(mul(f32x4.convert_i32x4_s(low), mul(unit, v128.load(steps))), v128.load(biases)));
    const upper = add(mul(f32x4.convert_i32x4_s(high), mul(unit, v128.load(steps, 16))), v128.load(biases, 16));
    v128.store(addressOf(this.output, at), upper, 16);
  }
}
