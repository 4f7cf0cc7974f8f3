// Arrays of f32 and the SIMD helpers that kernels are written in.

import { NEGLIGIBLE } from './scalar';

export type Floats = StaticArray<f32>;
/** One array for each audio channel. */
export type Channels = StaticArray<Floats>;

export const LANES: i32 = 4;

export function roundUpToLanes(count: i32): i32 {
  return (count + LANES - 1) & ~(LANES - 1);
}

export function floats(length: i32): Floats {
  return new StaticArray<f32>(length);
}

export function channelsOf(channels: i32, length: i32): Channels {
  const arrays = new StaticArray<Floats>(channels);
  for (let channel = 0; channel < channels; channel++) arrays[channel] = floats(length);
  return arrays;
}

export function addressOf(array: Floats, index: i32): usize {
  return changetype<usize>(array) + ((<usize>index) << 2);
}

export function load4(array: Floats, index: i32): v128 {
  return v128.load(changetype<usize>(array) + ((<usize>index) << 2));
}

export function store4(array: Floats, index: i32, value: v128): void {
  v128.store(changetype<usize>(array) + ((<usize>index) << 2), value);
}

/** Stores the 4×4 transpose of four vectors from an address on, with its rows `step` bytes apart. */
export function storeTransposed(at: usize, step: usize, a: v128, b: v128, c: v128, d: v128): void {
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(at, v128.shuffle<f64>(abLow, cdLow, 0, 2));
  v128.store(at + step, v128.shuffle<f64>(abLow, cdLow, 1, 3));
  v128.store(at + 2 * step, v128.shuffle<f64>(abHigh, cdHigh, 0, 2));
  v128.store(at + 3 * step, v128.shuffle<f64>(abHigh, cdHigh, 1, 3));
}

export function splat(value: f32): v128 {
  return f32x4.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

/** a·b + c·d */
export function mulAdd(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), f32x4.mul(c, d));
}

/** a·b − c·d */
export function mulSub(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.sub(f32x4.mul(a, b), f32x4.mul(c, d));
}

/** Zeroes decaying states before they reach the denormals. */
export function flushDenormals(values: v128): v128 {
  return v128.and(values, f32x4.ge(f32x4.abs(values), splat(NEGLIGIBLE)));
}

export function reversed(value: v128): v128 {
  return v128.shuffle<f32>(value, value, 3, 2, 1, 0);
}

export function sumLanes(value: v128): f32 {
  const pairs = f32x4.add(value, v128.shuffle<f32>(value, value, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** The sums of four vectors' lanes, as the lanes of one. */
export function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return add(v128.shuffle<f64>(ab, cd, 0, 2), v128.shuffle<f64>(ab, cd, 1, 3));
}

export function maxLanes(value: v128): f32 {
  const pairs = f32x4.pmax(value, v128.shuffle<f32>(value, value, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmax(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

/** Copies `count` values. The two ranges may overlap. */
export function copy(to: Floats, toIndex: i32, from: Floats, fromIndex: i32, count: i32): void {
  memory.copy(addressOf(to, toIndex), addressOf(from, fromIndex), (<usize>count) << 2);
}

/** For a few whole vectors, which take less time than the call behind `copy`. Within one array, only downwards. */
export function copyShort(to: Floats, toIndex: i32, from: Floats, fromIndex: i32, count: i32): void {
  for (let i = 0; i < count; i += LANES) store4(to, toIndex + i, load4(from, fromIndex + i));
}

export function copyAll(to: Floats, from: Floats): void {
  copy(to, 0, from, 0, to.length);
}

export function clear(array: Floats): void {
  memory.fill(changetype<usize>(array), 0, (<usize>array.length) << 2);
}

/** Σ a[i]·b[i] over the first `count` values, a multiple of four. */
export function dot(a: Floats, b: Floats, count: i32): f32 {
  let sum = splat(0);
  for (let i = 0; i < count; i += LANES) sum = add(sum, mul(load4(a, i), load4(b, i)));
  return sumLanes(sum);
}
