// Fits a few damped sinusoids to neighbouring bins of a Hann spectrum, by variable projection.
// A sinusoid whose complex frequency is ν bins puts a / (u·(1 − u²)) in bin m, where u = m − ν.

import { Complex, Complexes, ONE, ZERO, complex, complexes, conj, divided, im, minus } from '../../math/complex';
import { norm, plus, re, scaled, times } from '../../math/complex';
import { clamp } from '../../math/scalar';
import { Columns, columnsOf } from '../../math/svd';

export const MAX_POLES: i32 = 4;
export const MAX_BINS: i32 = 32;

const MAX_STEPS: i32 = 12;
const LONGEST_STEP_BINS: f64 = 0.5;
const CONVERGED_BINS: f64 = 2e-3;
/** The imaginary part of ν, where 1 is a fall of 55 dB over the window. A slow beat can make a line swell. */
const MIN_DAMPING: f64 = -0.4;
const MAX_DAMPING: f64 = 2.5;
/** A steady sinusoid in the very middle of a bin would make the shape infinite. */
const SINGULAR_DAMPING: f64 = 1e-3;

export function lineShape(bin: f64, pole: Complex): Complex {
  const u = minus(complex(bin), pole);
  return divided(ONE, times(u, minus(ONE, times(u, u))));
}

export class PoleFit {
  /** The bins to fit, and the poles to start from, are the caller's to fill. */
  readonly data: Complexes = complexes(MAX_BINS);
  readonly poles: Complexes = complexes(MAX_POLES);
  readonly amplitudes: Complexes = complexes(MAX_POLES);

  /** The lines' shapes, their derivatives by ν, and the data. They are factored in place into Q, and `upper` is R. */
  private readonly columns: Columns = columnsOf(MAX_BINS, 2 * MAX_POLES + 1);
  private readonly upper: Columns = columnsOf(2 * MAX_POLES, 2 * MAX_POLES + 1);
  private readonly joint: Complexes = complexes(2 * MAX_POLES);

  /** Moves `count` poles by Gauss–Newton steps to fit `length` bins, the first of which is bin `first`. */
  refine(count: i32, first: i32, length: i32): void {
    for (let step = 1; ; step++) {
      this.fill(count, first, length);
      this.factor(2 * count, length);
      this.solve(count, 2 * count, this.amplitudes);
      this.solve(2 * count, 2 * count, this.joint);
      let longest: f64 = 0;
      for (let i = 0; i < count; i++) longest = max(longest, norm(this.moveOf(i, count)));
      if (step == MAX_STEPS || !(longest > CONVERGED_BINS * CONVERGED_BINS)) return;
      for (let i = 0; i < count; i++) this.poles[i] = plus(this.poles[i], this.moveOf(i, count));
    }
  }

  private moveOf(i: i32, count: i32): Complex {
    const wanted = divided(this.joint[count + i], this.amplitudes[i]);
    const move = scaled(wanted, min(1, LONGEST_STEP_BINS / sqrt(norm(wanted))));
    const before = im(this.poles[i]);
    const damping = clamp(before + im(move), MIN_DAMPING, MAX_DAMPING);
    return complex(re(move), (abs(damping) < SINGULAR_DAMPING ? SINGULAR_DAMPING : damping) - before);
  }

  private fill(count: i32, first: i32, length: i32): void {
    for (let i = 0; i < count; i++) {
      for (let n = 0; n < length; n++) {
        const u = minus(complex(first + n), this.poles[i]);
        const shape = lineShape(first + n, this.poles[i]);
        this.columns[i][n] = shape;
        this.columns[count + i][n] = times(times(shape, shape), minus(ONE, scaled(times(u, u), 3)));
      }
    }
    for (let n = 0; n < length; n++) this.columns[2 * count][n] = this.data[n];
  }

  /** Modified Gram–Schmidt, with columns left at their own length, so that R's diagonal is 1. */
  private factor(unknowns: i32, length: i32): void {
    for (let i = 0; i < unknowns; i++) {
      const basis = this.columns[i];
      let energy: f64 = 0;
      for (let n = 0; n < length; n++) energy += norm(basis[n]);
      for (let j = i + 1; j <= unknowns; j++) {
        const column = this.columns[j];
        let sum = ZERO;
        for (let n = 0; n < length; n++) sum = plus(sum, times(conj(basis[n]), column[n]));
        const projection = scaled(sum, 1 / energy);
        for (let n = 0; n < length; n++) column[n] = minus(column[n], times(projection, basis[n]));
        this.upper[j][i] = projection;
      }
    }
  }

  /** The least-squares weights of the first `unknowns` columns. */
  private solve(unknowns: i32, dataColumn: i32, weights: Complexes): void {
    for (let i = unknowns - 1; i >= 0; i--) {
      let weight = this.upper[dataColumn][i];
      for (let j = i + 1; j < unknowns; j++) weight = minus(weight, times(this.upper[j][i], weights[j]));
      weights[i] = weight;
    }
  }
}
