import { Complex, Complexes, ZERO, complex, complexes, conj, im, plus, re, times } from './complex';
import { Covariance } from './covariance';

/** A square complex matrix F that holds only its non-zero entries. They are added row by row, from the top. */
export class SparseMatrix {
  /** Row i's entries are those from `starts[i]` up to `starts[i + 1]`. */
  private readonly starts: StaticArray<i32>;
  private readonly columns: StaticArray<i32>;
  private readonly values: Complexes;
  /** F·P, by rows. */
  private readonly product: Complexes;
  private count: i32 = 0;

  constructor(private readonly size: i32) {
    this.starts = new StaticArray<i32>(size + 1);
    this.columns = new StaticArray<i32>(size * size);
    this.values = complexes(size * size);
    this.product = complexes(size * size);
  }

  clear(): void {
    this.count = 0;
  }

  /** Every row needs at least one entry. */
  add(row: i32, column: i32, value: Complex): void {
    this.columns[this.count] = column;
    this.values[this.count] = value;
    this.starts[row + 1] = ++this.count;
  }

  /** P ← F·P·Fᴴ, in O(entries × size). The result is Hermitian to the last bit. */
  transform(covariance: Covariance<f64>): void {
    const size = this.size;
    const stride = covariance.stride;
    const pRe = covariance.re;
    const pIm = covariance.im;
    const columns = this.columns;
    const values = this.values;
    const product = this.product;
    for (let i = 0; i < size; i++) {
      const first = this.starts[i];
      for (let entry = first, end = this.starts[i + 1]; entry < end; entry++) {
        const value = values[entry];
        for (let to = i * size, last = to + size, from = columns[entry] * stride; to < last; to++, from++) {
          const term = inline.always(times(value, complex(pRe[from], pIm[from])));
          product[to] = entry == first ? term : plus(product[to], term);
        }
      }
    }
    for (let j = 0; j < size; j++) {
      const first = this.starts[j];
      const end = this.starts[j + 1];
      for (let i = 0; i <= j; i++) {
        let sum = ZERO;
        for (let entry = first; entry < end; entry++) {
          sum = plus(sum, inline.always(times(conj(values[entry]), product[i * size + columns[entry]])));
        }
        pRe[j * stride + i] = pRe[i * stride + j] = re(sum);
        pIm[j * stride + i] = -im(sum);
        pIm[i * stride + j] = i == j ? 0 : im(sum);
      }
    }
  }
}
