import { nearestIntegers } from '../math/approximate';
import {
  Floats,
  LANES,
  add,
  addressOf,
  floats,
  load4,
  mul,
  splat,
  store4,
  storeTransposed,
  sumLanes,
} from '../math/vector';
import { Weights } from './weights';

/** Inputs are 16-bit integers in steps of 1/512, so they reach ±64. */
const INPUT_SCALE: f32 = 512;
/** Rows and outputs that are summed side by side, in registers. */
const TILE_ROWS: i32 = 4;
const TILE_OUTPUTS: i32 = 2 * LANES;
const MAX_INPUTS: i32 = 160;
const RMS_EPSILON: f32 = 0.001;

/** The inputs of a tile of rows as integers: a pair from each row in turn, or else all the pairs of a single row. */
const pairs = floats((TILE_ROWS * MAX_INPUTS) / 2);

export function addTo(sums: Floats, values: Floats): Floats {
  for (let i = 0, end = sums.length; i < end; i += LANES) store4(sums, i, add(load4(sums, i), load4(values, i)));
  return sums;
}

export function rectify(values: Floats): Floats {
  for (let i = 0, end = values.length; i < end; i += LANES) store4(values, i, f32x4.pmax(load4(values, i), splat(0)));
  return values;
}

/** RMS normalisation: scales each row of `width` values to a mean square of about 1. Returns `output`. */
export function normalise(input: Floats, width: i32, output: Floats): Floats {
  for (let row = 0; row < input.length; row += width) {
    let squares = splat(0);
    for (let i = row; i < row + width; i += LANES) squares = add(squares, mul(load4(input, i), load4(input, i)));
    const scale = splat(1 / sqrt(sumLanes(squares) / <f32>width + RMS_EPSILON));
    for (let i = row; i < row + width; i += LANES) store4(output, i, mul(scale, load4(input, i)));
  }
  return output;
}

/** Eight inputs, as four pairs of integers. */
function quantised(input: Floats, at: i32): v128 {
  const scale = splat(INPUT_SCALE);
  const low = nearestIntegers(mul(load4(input, at), scale));
  return i16x8.narrow_i32x4_s(low, nearestIntegers(mul(load4(input, at + LANES), scale)));
}

/** Adds the products of one pair of inputs with four pairs of weights to four sums. */
function accumulate(sums: v128, pair: v128, weights: v128): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(pair, weights));
}

/** Scales a row's tile of sums, adds its biases, and stores it. */
function finish(output: usize, biases: usize, low: v128, high: v128, lowStep: v128, highStep: v128): void {
  v128.store(output, add(mul(f32x4.convert_i32x4_s(low), lowStep), v128.load(biases)));
  v128.store(output, add(mul(f32x4.convert_i32x4_s(high), highStep), v128.load(biases, 16)), 16);
}

/**
 * output = input·W + bias for each of `rows` rows, with 8-bit weights that all rows share, and biases of each row's own
 * unless it `sharesBias`.
 * `rows` is 1 or a multiple of four. The numbers of inputs and outputs are multiples of eight.
 */
export class Layer {
  readonly output: Floats;
  /** For each tile of outputs and each pair of inputs: that pair's weights, output by output. */
  private readonly weights: usize;
  /** What one step of each output's weights is worth. */
  private readonly steps: usize;
  private readonly biases: usize;
  /** From one row's biases to the next's. */
  private readonly biasBytes: usize;

  constructor(
    private readonly rows: i32,
    private readonly inputs: i32,
    private readonly outputs: i32,
    stored: Weights,
    sharesBias: bool = false,
  ) {
    this.output = floats(rows * outputs);
    this.weights = stored.takeBytes(inputs * outputs);
    this.steps = stored.takeFloats(outputs);
    this.biases = stored.takeFloats(sharesBias ? outputs : rows * outputs);
    this.biasBytes = sharesBias ? 0 : (<usize>outputs) << 2;
  }

  /** Takes the rows one after another, and returns `output`. */
  apply(input: Floats): Floats {
    const inputs = this.inputs;
    if (this.rows == 1) {
      for (let i = 0; i < inputs; i += 2 * LANES) store4(pairs, i >> 1, inline.always(quantised(input, i)));
      for (let first = 0; first < this.outputs; first += TILE_OUTPUTS) inline.always(this.sum(0, first, false));
      return this.output;
    }
    for (let row = 0; row < this.rows; row += TILE_ROWS) {
      for (let i = 0, at = row * inputs; i < inputs; i += 2 * LANES, at += 2 * LANES) {
        const a = inline.always(quantised(input, at));
        const b = inline.always(quantised(input, at + inputs));
        const c = inline.always(quantised(input, at + 2 * inputs));
        const d = inline.always(quantised(input, at + 3 * inputs));
        inline.always(storeTransposed(addressOf(pairs, 2 * i), 16, a, b, c, d));
      }
      for (let first = 0; first < this.outputs; first += TILE_OUTPUTS) inline.always(this.sum(row, first, true));
    }
    return this.output;
  }

  /** Works out a tile of outputs from `first` on. Its four pairs of sums are four rows', or quarters of a single row's. */
  private sum(row: i32, first: i32, tiled: bool): void {
    let weights = this.weights + first * this.inputs;
    const end = weights + TILE_OUTPUTS * this.inputs;
    let low0 = i32x4.splat(0);
    let high0 = low0;
    let low1 = low0;
    let high1 = low0;
    let low2 = low0;
    let high2 = low0;
    let low3 = low0;
    let high3 = low0;
    let at = changetype<usize>(pairs);
    do {
      const low = v128.load8x8_s(weights);
      const high = v128.load8x8_s(weights, 8);
      let pair = v128.load32_splat(at);
      low0 = accumulate(low0, pair, low);
      high0 = accumulate(high0, pair, high);
      pair = v128.load32_splat(at, 4);
      low1 = accumulate(low1, pair, tiled ? low : v128.load8x8_s(weights, 16));
      high1 = accumulate(high1, pair, tiled ? high : v128.load8x8_s(weights, 24));
      pair = v128.load32_splat(at, 8);
      low2 = accumulate(low2, pair, tiled ? low : v128.load8x8_s(weights, 32));
      high2 = accumulate(high2, pair, tiled ? high : v128.load8x8_s(weights, 40));
      pair = v128.load32_splat(at, 12);
      low3 = accumulate(low3, pair, tiled ? low : v128.load8x8_s(weights, 48));
      high3 = accumulate(high3, pair, tiled ? high : v128.load8x8_s(weights, 56));
      weights += tiled ? 16 : 64;
      at += 16;
    } while (weights < end);

    const lowStep = mul(splat(1 / INPUT_SCALE), v128.load(this.steps + (first << 2)));
    const highStep = mul(splat(1 / INPUT_SCALE), v128.load(this.steps + (first << 2), 16));
    const output = addressOf(this.output, row * this.outputs + first);
    const biasBytes = this.biasBytes;
    const biases = this.biases + <usize>row * biasBytes + (first << 2);
    const rowBytes = (<usize>this.outputs) << 2;
    if (!tiled) {
      low0 = i32x4.add(i32x4.add(low0, low1), i32x4.add(low2, low3));
      high0 = i32x4.add(i32x4.add(high0, high1), i32x4.add(high2, high3));
    }
    inline.always(finish(output, biases, low0, high0, lowStep, highStep));
    if (!tiled) return;
    inline.always(finish(output + rowBytes, biases + biasBytes, low1, high1, lowStep, highStep));
    inline.always(finish(output + 2 * rowBytes, biases + 2 * biasBytes, low2, high2, lowStep, highStep));
    inline.always(finish(output + 3 * rowBytes, biases + 3 * biasBytes, low3, high3, lowStep, highStep));
  }
}
