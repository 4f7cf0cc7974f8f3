import { add, mul, splat, sub } from './vector';

/** sin(2π·cycles) in four lanes, within 3e-7 for arguments up to a few cycles. */
export function sinCycles(cycles: v128): v128 {
  // Fold to a quarter cycle either side of zero, where the Taylor series to x¹¹ is exact in f32.
  const wrapped = sub(cycles, f32x4.nearest(cycles));
  const folded = f32x4.pmax(f32x4.pmin(wrapped, sub(splat(0.5), wrapped)), sub(splat(-0.5), wrapped));
  const x = mul(folded, splat(2 * Mathf.PI));
  const square = mul(x, x);
  let series = add(splat(1.0 / 362880), mul(square, splat(-1.0 / 39916800)));
  series = add(splat(-1.0 / 5040), mul(square, series));
  series = add(splat(1.0 / 120), mul(square, series));
  series = add(splat(-1.0 / 6), mul(square, series));
  return add(x, mul(mul(x, square), series));
}

/** cos(2π·cycles) in four lanes. */
export function cosCycles(cycles: v128): v128 {
  return sinCycles(add(cycles, splat(0.25)));
}
