// Fast approximations on four SIMD lanes.
import { add, div, mul, splat, sub } from './vector';

export function clampLanes(value: v128, low: f32, high: f32): v128 {
  return f32x4.pmin(f32x4.pmax(value, splat(low)), splat(high));
}

/** Linear interpolation: a + fraction·(b − a) */
export function towards(a: v128, b: v128, fraction: v128): v128 {
  return add(a, mul(fraction, sub(b, a)));
}

/** Adding this, 1.5·2²³, leaves the nearest integer in a float's low bits. */
const ROUNDER: f32 = 12582912;

/** For values within ±2²², and far quicker than the instruction that saturates. */
export function nearestIntegers(values: v128): v128 {
  return i32x4.sub(add(values, splat(ROUNDER)), splat(ROUNDER));
}

/** 10·log10 of positive values, to 0.03 dB: the float's exponent, and a parabola through its mantissa. */
export function decibels(power: v128): v128 {
  const linear = sub(mul(f32x4.convert_i32x4_s(power), splat(1 / <f32>(1 << 23))), splat(127));
  const fraction = sub(linear, f32x4.floor(linear));
  return mul(splat(3.0103), add(linear, mul(mul(splat(0.3466), fraction), sub(splat(1), fraction))));
}

export function scalarDecibels(power: f32): f32 {
  return f32x4.extract_lane(decibels(splat(power)), 0);
}

/** 2^x within ±120, to 0.01 %: the nearest integer goes into the float's exponent, and a cubic gives the rest. */
function powerOfTwo(octaves: v128): v128 {
  const rounded = add(octaves, splat(ROUNDER));
  const rest = sub(octaves, sub(rounded, splat(ROUNDER)));
  const cubic = add(splat(0.6932829), mul(rest, add(splat(0.242211), mul(rest, splat(0.0550089)))));
  return i32x4.add(add(splat(1), mul(rest, cubic)), i32x4.shl(rounded, 23));
}

/** The power of a level within ±360 dB. */
export function fromDecibels(db: v128): v128 {
  return inline.always(powerOfTwo(mul(db, splat(1 / 3.0103))));
}

export function scalarPower(db: f32): f32 {
  return f32x4.extract_lane(fromDecibels(splat(db)), 0);
}

/** 1/(1 + e^−x), to 0.01 % of itself. */
export function logistic(value: v128): v128 {
  return div(splat(1), add(splat(1), inline.always(powerOfTwo(mul(clampLanes(value, -20, 20), splat(-Mathf.LOG2E))))));
}

/** The sine of angles within ±π/2, to the precision of a float, by its Taylor series. */
export function sine(angle: v128): v128 {
  const square = mul(angle, angle);
  let series = add(splat(-1.0 / 39916800), mul(square, splat(1.0 / 6227020800)));
  series = add(splat(-1.0 / 5040), mul(square, add(splat(1.0 / 362880), mul(square, series))));
  series = add(splat(-1.0 / 6), mul(square, add(splat(1.0 / 120), mul(square, series))));
  return add(angle, mul(mul(angle, square), series));
}
