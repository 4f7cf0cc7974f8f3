// The measurement update of a complex Kalman filter, in f32 for the audio thread and f64 offline.

function loadLanes<T>(array: StaticArray<T>, index: i32): v128 {
  return v128.load(changetype<usize>(array) + ((<usize>index) << alignof<T>()));
}

function storeLanes<T>(array: StaticArray<T>, index: i32, value: v128): void {
  v128.store(changetype<usize>(array) + ((<usize>index) << alignof<T>()), value);
}

/** a·b + c·d */
function mulAdd<T>(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.add<T>(v128.mul<T>(a, b), v128.mul<T>(c, d));
}

/** a·b − c·d */
function mulSub<T>(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.sub<T>(v128.mul<T>(a, b), v128.mul<T>(c, d));
}

function sumLanes<T>(value: v128): T {
  const pair = <T>(v128.extract_lane<T>(value, 0) + v128.extract_lane<T>(value, 1));
  if (sizeof<T>() == 8) return pair;
  return <T>(pair + <T>(f32x4.extract_lane(value, 2) + f32x4.extract_lane(value, 3)));
}

/** A Hermitian error covariance P. Entry (i, j) is at `i * stride + j` of `re` and `im`. */
export class Covariance<T extends number> {
  /** The capacity, rounded up to whole vectors. Arrays passed in are this long, and zero past `size`. */
  readonly stride: i32;
  readonly re: StaticArray<T>;
  readonly im: StaticArray<T>;
  /** After `observe`, P·hᴴ/√s: the Kalman gain is this over √s. */
  readonly rootRe: StaticArray<T>;
  readonly rootIm: StaticArray<T>;
  /** The states in use. */
  size: i32;

  constructor(capacity: i32) {
    const stride = (capacity + 3) & ~3;
    this.stride = stride;
    this.size = capacity;
    this.re = new StaticArray<T>(stride * stride);
    this.im = new StaticArray<T>(stride * stride);
    this.rootRe = new StaticArray<T>(stride);
    this.rootIm = new StaticArray<T>(stride);
  }

  /** Sets P to zero, for `size` states. */
  clear(size: i32): void {
    this.size = size;
    const bytes = (<usize>this.re.length) << alignof<T>();
    memory.fill(changetype<usize>(this.re), 0, bytes);
    memory.fill(changetype<usize>(this.im), 0, bytes);
  }

  addToDiagonal(index: i32, variance: T): void {
    const at = index * (this.stride + 1);
    this.re[at] = <T>(this.re[at] + variance);
  }

  /**
   * Takes in one measurement y = h·x + v, where v has variance `noise`: P ← P − P·hᴴ·h·P/s, in O(size²).
   * Returns the innovation's variance s = h·P·hᴴ + noise. What is taken off is Hermitian to the last bit.
   */
  observe(hRe: StaticArray<T>, hIm: StaticArray<T>, noise: T): T {
    const lanes = 16 / <i32>sizeof<T>();
    const size = this.size;
    const stride = this.stride;
    const re = this.re;
    const im = this.im;
    const rootRe = this.rootRe;
    const rootIm = this.rootIm;

    // Row j of a Hermitian matrix is the conjugate of column j, so P·hᴴ = conj(Σ h[j]·row j).
    let spread = v128.splat<T>(<T>0);
    for (let i = 0; i < size; i += lanes) {
      let sumRe = v128.splat<T>(<T>0);
      let sumIm = sumRe;
      for (let j = 0, at = i; j < size; j++, at += stride) {
        const weightRe = v128.splat<T>(hRe[j]);
        const weightIm = v128.splat<T>(hIm[j]);
        const pRe = loadLanes<T>(re, at);
        const pIm = loadLanes<T>(im, at);
        sumRe = v128.add<T>(sumRe, mulSub<T>(weightRe, pRe, weightIm, pIm));
        sumIm = v128.sub<T>(sumIm, mulAdd<T>(weightRe, pIm, weightIm, pRe));
      }
      storeLanes<T>(rootRe, i, sumRe);
      storeLanes<T>(rootIm, i, sumIm);
      spread = v128.add<T>(spread, mulSub<T>(loadLanes<T>(hRe, i), sumRe, loadLanes<T>(hIm, i), sumIm));
    }

    const variance = <T>(sumLanes<T>(spread) + noise);
    const scale = v128.splat<T>(<T>(<T>1 / sqrt<T>(variance)));
    for (let i = 0; i < size; i += lanes) {
      storeLanes<T>(rootRe, i, v128.mul<T>(loadLanes<T>(rootRe, i), scale));
      storeLanes<T>(rootIm, i, v128.mul<T>(loadLanes<T>(rootIm, i), scale));
    }

    for (let j = 0; j < size; j += lanes) {
      const columnRe = loadLanes<T>(rootRe, j);
      const columnIm = loadLanes<T>(rootIm, j);
      for (let i = 0, at = j; i < size; i++, at += stride) {
        const rowRe = v128.splat<T>(rootRe[i]);
        const rowIm = v128.splat<T>(rootIm[i]);
        storeLanes<T>(re, at, v128.sub<T>(loadLanes<T>(re, at), mulAdd<T>(rowRe, columnRe, rowIm, columnIm)));
        storeLanes<T>(im, at, v128.sub<T>(loadLanes<T>(im, at), mulSub<T>(rowIm, columnRe, rowRe, columnIm)));
      }
    }
    return variance;
  }

  /** Adds the last `observe`'s gain times the innovation to the state x. `variance` is what it returned. */
  correct(xRe: StaticArray<T>, xIm: StaticArray<T>, innovationRe: T, innovationIm: T, variance: T): void {
    const scale = <T>(<T>1 / sqrt<T>(variance));
    const errorRe = v128.splat<T>(<T>(innovationRe * scale));
    const errorIm = v128.splat<T>(<T>(innovationIm * scale));
    for (let i = 0; i < this.size; i += 16 / <i32>sizeof<T>()) {
      const gainRe = loadLanes<T>(this.rootRe, i);
      const gainIm = loadLanes<T>(this.rootIm, i);
      storeLanes<T>(xRe, i, v128.add<T>(loadLanes<T>(xRe, i), mulSub<T>(gainRe, errorRe, gainIm, errorIm)));
      storeLanes<T>(xIm, i, v128.add<T>(loadLanes<T>(xIm, i), mulAdd<T>(gainRe, errorIm, gainIm, errorRe)));
    }
  }

  /** Mirrors the upper triangle onto the lower, undoing what rounding in a prediction did to the symmetry. */
  makeHermitian(): void {
    const stride = this.stride;
    const re = this.re;
    const im = this.im;
    for (let i = 0; i < this.size; i++) {
      im[i * stride + i] = <T>0;
      for (let j = 0; j < i; j++) {
        re[i * stride + j] = re[j * stride + i];
        im[i * stride + j] = <T>-im[j * stride + i];
      }
    }
  }
}
