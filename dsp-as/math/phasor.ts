import { sine } from './approximate';
import { add, mul, splat, sub } from './vector';

/** sin(2π·cycles) in four lanes, within 1e-6 for arguments up to a few cycles. */
export function sinCycles(cycles: v128): v128 {
  // Fold to a quarter cycle either side of zero.
  const wrapped = sub(cycles, f32x4.nearest(cycles));
  const folded = f32x4.pmax(f32x4.pmin(wrapped, sub(splat(0.5), wrapped)), sub(splat(-0.5), wrapped));
  return sine(mul(folded, splat(2 * Mathf.PI)));
}

/** cos(2π·cycles) in four lanes. */
export function cosCycles(cycles: v128): v128 {
  return sinCycles(add(cycles, splat(0.25)));
}
