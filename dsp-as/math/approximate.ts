// Functions of four lanes at once, each as exact as its users need and no more.
import { add, div, mul, splat, sub } from './vector';

export function clampLanes(value: v128, low: f32, high: f32): v128 {
  return f32x4.pmin(f32x4.pmax(value, splat(low)), splat(high));
}

/** a + share·(b − a) */
export function towards(a: v128, b: v128, share: v128): v128 {
  return add(a, mul(share, sub(b, a)));
}

/** 10·log10 of positive values, to 0.03 dB: the float's exponent, and a parabola through its mantissa. */
export function decibels(power: v128): v128 {
  const linear = sub(mul(f32x4.convert_i32x4_s(power), splat(1 / <f32>(1 << 23))), splat(127));
  const fraction = sub(linear, f32x4.floor(linear));
  return mul(splat(3.0103), add(linear, mul(mul(splat(0.3466), fraction), sub(splat(1), fraction))));
}

/** 1/(1 + e^−x), to 0.01 % of itself: a power of two in the float's exponent, and a cubic for the rest. */
export function logistic(value: v128): v128 {
  const octaves = mul(clampLanes(value, -20, 20), splat(-Mathf.LOG2E));
  // Adding 1.5·2²³ leaves the nearest integer in a float's low bits.
  const rounded = add(octaves, splat(12582912));
  const rest = sub(octaves, sub(rounded, splat(12582912)));
  const cubic = add(splat(0.6932829), mul(rest, add(splat(0.242211), mul(rest, splat(0.0550089)))));
  return div(splat(1), add(splat(1), i32x4.add(add(splat(1), mul(rest, cubic)), i32x4.shl(rounded, 23))));
}

/** The sine of angles within ±π/2, to the precision of a float, by its Taylor series. */
export function sine(angle: v128): v128 {
  const square = mul(angle, angle);
  let series = splat(1);
  for (let n: f32 = 12; n > 0; n -= 2) series = sub(splat(1), mul(series, mul(square, splat(1 / (n * (n + 1))))));
  return mul(angle, series);
}
