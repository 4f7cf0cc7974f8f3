import { Complex, Complexes, Doubles, ONE, ZERO, complexes, conj, doubles } from './complex';
import { magnitude, minus, plus, re, scaled, times } from './complex';

/** A complex matrix, as its columns. */
export type Columns = StaticArray<Complexes>;

/** Columns count as orthogonal when the cosine between them is below this. */
const ORTHOGONAL: f64 = 1e-14;
/** Convergence is quadratic and takes about ten sweeps. */
const MAX_SWEEPS: i32 = 60;
/** Singular values below this fraction of the largest are rounding error. */
const RANK_TOLERANCE: f64 = 1e-13;

export function columnsOf(rows: i32, columns: i32): Columns {
  const matrix = new StaticArray<Complexes>(columns);
  for (let j = 0; j < columns; j++) matrix[j] = complexes(rows);
  return matrix;
}

/** aᴴ·b */
function inner(a: Complexes, b: Complexes): Complex {
  let sum = ZERO;
  for (let i = 0; i < a.length; i++) sum = plus(sum, times(conj(a[i]), b[i]));
  return sum;
}

function rotate(a: Complexes, b: Complexes, cos: f64, sin: Complex): void {
  for (let i = 0; i < a.length; i++) {
    const first = a[i];
    a[i] = minus(scaled(first, cos), times(conj(sin), b[i]));
    b[i] = plus(times(sin, first), scaled(b[i], cos));
  }
}

/** The singular value decomposition A = U·Λ·Vᴴ of a complex matrix, by one-sided Jacobi rotations. */
export class Svd {
  /** λ², in no order. */
  private readonly energies: Doubles;
  private readonly right: Columns;

  /** `left` comes in as A, and is rotated into U·Λ. */
  constructor(private readonly left: Columns) {
    const count = left.length;
    this.energies = doubles(count);
    this.right = columnsOf(count, count);
    for (let j = 0; j < count; j++) this.right[j][j] = ONE;
    for (let sweep = 0, rotations = 1; rotations > 0 && sweep < MAX_SWEEPS; sweep++) {
      rotations = 0;
      for (let j = 1; j < count; j++) for (let i = 0; i < j; i++) rotations += <i32>this.makeOrthogonal(i, j);
    }
    for (let j = 0; j < count; j++) this.energies[j] = re(inner(left[j], left[j]));
  }

  /** Whether a singular value is lost in rounding. */
  get isSingular(): bool {
    let least = Infinity;
    let largest: f64 = 0;
    for (let j = 0; j < this.energies.length; j++) {
      least = min(least, this.energies[j]);
      largest = max(largest, this.energies[j]);
    }
    return least <= largest * RANK_TOLERANCE * RANK_TOLERANCE;
  }

  /** The least-squares x of least norm for A·x = b, keeping the `rank` largest singular values. */
  solve(b: Complexes, rank: i32): Complexes {
    const energies = this.energies;
    const x = complexes(energies.length);
    for (let j = 0; j < x.length; j++) {
      let larger = 0;
      let largest: f64 = 0;
      for (let i = 0; i < x.length; i++) {
        if (energies[i] > energies[j]) larger++;
        largest = max(largest, energies[i]);
      }
      if (larger >= rank || energies[j] <= largest * RANK_TOLERANCE * RANK_TOLERANCE) continue;
      const weight = scaled(inner(this.left[j], b), 1 / energies[j]);
      for (let i = 0; i < x.length; i++) x[i] = plus(x[i], times(weight, this.right[j][i]));
    }
    return x;
  }

  /** Returns whether the two columns needed a rotation. */
  private makeOrthogonal(i: i32, j: i32): bool {
    const a = this.left[i];
    const b = this.left[j];
    const energyA = re(inner(a, a));
    const energyB = re(inner(b, b));
    const overlap = inner(a, b);
    const size = magnitude(overlap);
    if (size <= ORTHOGONAL * sqrt(energyA * energyB) || energyA * energyB == 0) return false;
    const cot = (energyB - energyA) / (2 * size);
    const tan = copysign<f64>(1, cot) / (abs(cot) + Math.hypot(1, cot));
    const cos = 1 / Math.hypot(1, tan);
    const sin = scaled(overlap, (tan * cos) / size);
    rotate(a, b, cos, sin);
    rotate(this.right[i], this.right[j], cos, sin);
    return true;
  }
}
