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

/** The hyperbolic tangent to 0.002, by its [5/4] Padé approximant. It stays inside ±1. */
export function tanh(value: v128): v128 {
  const x = clampLanes(value, -3.6, 3.6);
  const square = mul(x, x);
  const above = add(splat(945), mul(square, add(splat(105), square)));
  return div(mul(x, above), add(splat(945), mul(square, add(splat(420), mul(splat(15), square)))));
}

/** A smooth step from 0 to 1. */
export function gate(value: v128): v128 {
  return add(splat(0.5), mul(splat(0.5), inline.always(tanh(value))));
}

/** The sine of angles within ±π/2, to the precision of a float, by its Taylor series. */
export function sine(angle: v128): v128 {
  const square = mul(angle, angle);
  let series = splat(1);
  for (let n: f32 = 12; n > 0; n -= 2) series = sub(splat(1), mul(series, mul(square, splat(1 / (n * (n + 1))))));
  return mul(angle, series);
}
