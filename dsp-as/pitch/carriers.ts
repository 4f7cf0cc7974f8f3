import { cosCycles, sinCycles } from '../math/phasor';
import { Floats, LANES, add, floats, load4, mul, mulAdd, mulSub, splat, store4 } from '../math/vector';
import { MAX_HARMONICS } from './pitch';

/** The most samples in one step of the estimator. */
export const MAX_STEP: i32 = 32;
/** Room for every harmonic and the estimator's three shared states, in pairs of vectors. */
export const ROW: i32 = MAX_HARMONICS + 2 * LANES;

/** The partials' carriers e^(2πj·φ_m) through one step: a row for each of some evenly spaced instants. */
export class Carriers {
  readonly re: Floats = floats(MAX_STEP * ROW);
  readonly im: Floats = floats(MAX_STEP * ROW);
  /** φ_m at the step's first sample, and its change in a sample. */
  readonly start: Floats = floats(ROW);
  readonly turn: Floats = floats(ROW);

  /** Each row stands for `spacing` samples, and lies in their middle. Lanes past `count` become zero. */
  fill(count: i32, rows: i32, spacing: f32): void {
    const re = this.re;
    const im = this.im;
    for (let m = 0; m < count; m += LANES) {
      const inUse = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count - m));
      const first = add(load4(this.start, m), mul(splat(0.5 * (spacing - 1)), load4(this.turn, m)));
      const turn = mul(splat(spacing), load4(this.turn, m));
      const turnCos = cosCycles(turn);
      const turnSin = sinCycles(turn);
      let cos = v128.and(inUse, cosCycles(first));
      let sin = v128.and(inUse, sinCycles(first));
      for (let at = m; at < rows * ROW; at += ROW) {
        store4(re, at, cos);
        store4(im, at, sin);
        const nextCos = mulSub(cos, turnCos, sin, turnSin);
        sin = mulAdd(cos, turnSin, sin, turnCos);
        cos = nextCos;
      }
    }
  }
}
