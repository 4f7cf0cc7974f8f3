import { Complexes, ZERO, complex, complexes, copyInto, im, minus, plus, re, scaled } from './complex';

/** a·b + c·d, lane by lane. */
function mulAdd(a: v128, b: v128, c: v128, d: v128): v128 {
  return plus(f64x2.mul(a, b), f64x2.mul(c, d));
}

/**
 * The covariance P of real states that come in pairs, as the two parts of a complex amplitude do. A pair is one SIMD
 * value. Only the 2×2 blocks on and below the diagonal are kept, which halves the work and cannot lose the symmetry.
 */
export class PairedCovariance {
  /** Each block's upper row, then its lower. */
  private readonly blocks: Complexes;
  private readonly pending: Complexes;

  constructor(readonly pairs: i32) {
    this.blocks = complexes(pairs * (pairs + 1));
    this.pending = complexes(pairs);
  }

  copy(other: PairedCovariance): void {
    copyInto(this.blocks, other.blocks);
    copyInto(this.pending, other.pending);
  }

  /** Adds to the variances of the two states in pair `i`. */
  addVariances(i: i32, first: f64, second: f64): void {
    const at = i * (i + 3);
    this.blocks[at] = plus(this.blocks[at], complex(first));
    this.blocks[at + 1] = plus(this.blocks[at + 1], complex(0, second));
  }

  /** P ← P − g·gᵀ, deferred to the next `multiply`, which must come before another call of this. */
  subtractOuter(g: Complexes): void {
    copyInto(this.pending, g);
  }

  /** product ← P·h */
  multiply(h: Complexes, product: Complexes): void {
    const blocks = this.blocks;
    const g = this.pending;
    for (let i = 0, at = 0; i < this.pairs; i++, at += 2) {
      const gFirst = f64x2.splat(re(g[i]));
      const gSecond = f64x2.splat(im(g[i]));
      const hFirst = f64x2.splat(re(h[i]));
      const hSecond = f64x2.splat(im(h[i]));
      let upperSum = ZERO;
      let lowerSum = ZERO;
      for (let j = 0; j < i; j++, at += 2) {
        const gj = g[j];
        const hj = h[j];
        const upper = minus(blocks[at], f64x2.mul(gj, gFirst));
        const lower = minus(blocks[at + 1], f64x2.mul(gj, gSecond));
        blocks[at] = upper;
        blocks[at + 1] = lower;
        upperSum = plus(upperSum, f64x2.mul(upper, hj));
        lowerSum = plus(lowerSum, f64x2.mul(lower, hj));
        product[j] = plus(product[j], mulAdd(upper, hFirst, lower, hSecond));
      }
      blocks[at] = minus(blocks[at], f64x2.mul(g[i], gFirst));
      blocks[at + 1] = minus(blocks[at + 1], f64x2.mul(g[i], gSecond));
      const left = complex(re(upperSum) + im(upperSum), re(lowerSum) + im(lowerSum));
      product[i] = plus(left, mulAdd(blocks[at], hFirst, blocks[at + 1], hSecond));
    }
    memory.fill(changetype<usize>(g), 0, <usize>g.length * sizeof<v128>());
  }

  /** P ← F·P·Fᵀ, where F adds `time` times the second state of pair `i` to the first. */
  integrate(i: i32, time: f64): void {
    const blocks = this.blocks;
    this.pending[i] = plus(this.pending[i], complex(time * im(this.pending[i])));
    for (let j = 0, at = i * (i + 1); j <= i; j++, at += 2) blocks[at] = plus(blocks[at], scaled(blocks[at + 1], time));
    for (let j = i; j < this.pairs; j++) {
      for (let at = j * (j + 1) + 2 * i, end = at + 2; at < end; at++) {
        blocks[at] = plus(blocks[at], complex(time * im(blocks[at])));
      }
    }
  }
}
