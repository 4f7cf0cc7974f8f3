// The measurement update of a complex Kalman filter, in f32 for the audio thread and f64 offline.

function addressOf<T>(array: StaticArray<T>, index: i32): usize {
  return changetype<usize>(array) + ((<usize>index) << alignof<T>());
}

function loadLanes<T>(array: StaticArray<T>, index: i32): v128 {
  return v128.load(addressOf<T>(array, index));
}

function storeLanes<T>(array: StaticArray<T>, index: i32, value: v128): void {
  v128.store(addressOf<T>(array, index), value);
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
  /** The capacity, rounded up to pairs of vectors. Arrays passed in are this long, and zero past `size`. */
  readonly stride: i32;
  readonly re: StaticArray<T>;
  readonly im: StaticArray<T>;
  /** After `observe`, P·hᴴ/√s: the Kalman gain is this over √s. */
  readonly rootRe: StaticArray<T>;
  readonly rootIm: StaticArray<T>;
  /** The states in use. */
  size: i32;

  constructor(capacity: i32) {
    const stride = (capacity + 7) & ~7;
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
   * Returns the innovation's variance s = h·P·hᴴ + noise. The subtracted term is exactly Hermitian.
   */
  observe(hRe: StaticArray<T>, hIm: StaticArray<T>, noise: T): T {
    const lanes = 16 / <i32>sizeof<T>();
    const size = this.size;
    const rootRe = this.rootRe;
    const rootIm = this.rootIm;
    let spread = v128.splat<T>(<T>0);
    this.multiply(hRe, hIm, rootRe, rootIm);
    for (let j = 0; j < size; j += lanes) {
      const real = mulSub<T>(
        loadLanes<T>(hRe, j),
        loadLanes<T>(rootRe, j),
        loadLanes<T>(hIm, j),
        loadLanes<T>(rootIm, j),
      );
      spread = v128.add<T>(spread, real);
    }
    const variance = <T>(sumLanes<T>(spread) + noise);
    const scale = v128.splat<T>(<T>(<T>1 / sqrt<T>(variance)));
    for (let j = 0; j < size; j += lanes) {
      storeLanes<T>(rootRe, j, v128.mul<T>(loadLanes<T>(rootRe, j), scale));
      storeLanes<T>(rootIm, j, v128.mul<T>(loadLanes<T>(rootIm, j), scale));
    }
    for (let j = 0; j < size; j += 2 * lanes) inline.always(this.subtractRoots(j));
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

  /** product ← P·hᴴ */
  multiply(hRe: StaticArray<T>, hIm: StaticArray<T>, productRe: StaticArray<T>, productIm: StaticArray<T>): void {
    for (let j = 0; j < this.size; j += 32 / <i32>sizeof<T>()) {
      inline.always(this.project(hRe, hIm, j, addressOf<T>(productRe, j), addressOf<T>(productIm, j)));
    }
  }

  /**
   * P ← F·P·Fᴴ, where F adds x times (a·state i + b·state i+1) to the other states. With r for that blend, this is
   * P + x·yᴴ + y·xᴴ, where y = P·r + x·(rᵀ·P·r)/2.
   */
  shear(xRe: StaticArray<T>, xIm: StaticArray<T>, i: i32, a: T, b: T): void {
    const lanes = 16 / <i32>sizeof<T>();
    const stride = this.stride;
    const re = this.re;
    const im = this.im;
    const yRe = this.rootRe;
    const yIm = this.rootIm;
    const at = i * (stride + 1);
    const half = v128.splat<T>(<T>(0.5 * (a * a * re[at] + b * b * re[at + stride + 1]) + a * b * re[at + 1]));
    for (let j = 0, row = i * stride; j < this.size; j += lanes, row += lanes) {
      const blendRe = mulAdd<T>(
        v128.splat<T>(a),
        loadLanes<T>(re, row),
        v128.splat<T>(b),
        loadLanes<T>(re, row + stride),
      );
      const blendIm = mulAdd<T>(
        v128.splat<T>(a),
        loadLanes<T>(im, row),
        v128.splat<T>(b),
        loadLanes<T>(im, row + stride),
      );
      storeLanes<T>(yRe, j, v128.add<T>(v128.mul<T>(half, loadLanes<T>(xRe, j)), blendRe));
      storeLanes<T>(yIm, j, v128.sub<T>(v128.mul<T>(half, loadLanes<T>(xIm, j)), blendIm));
    }
    for (let j = 0, size = this.size; j < size; j += lanes) {
      const xRes = loadLanes<T>(xRe, j);
      const xIms = loadLanes<T>(xIm, j);
      const yRes = loadLanes<T>(yRe, j);
      const yIms = loadLanes<T>(yIm, j);
      for (let row = 0, entry = j; row < size; row++, entry += stride) {
        const p = v128.load_splat<T>(addressOf<T>(xRe, row));
        const q = v128.load_splat<T>(addressOf<T>(xIm, row));
        const u = v128.load_splat<T>(addressOf<T>(yRe, row));
        const v = v128.load_splat<T>(addressOf<T>(yIm, row));
        const addedRe = v128.add<T>(mulAdd<T>(p, yRes, q, yIms), mulAdd<T>(u, xRes, v, xIms));
        const addedIm = v128.add<T>(mulSub<T>(q, yRes, p, yIms), mulSub<T>(v, xRes, u, xIms));
        storeLanes<T>(re, entry, v128.add<T>(loadLanes<T>(re, entry), addedRe));
        storeLanes<T>(im, entry, v128.add<T>(loadLanes<T>(im, entry), addedIm));
      }
    }
  }

  /** P ← F·P·Fᴴ, where F adds `time` times state i+1 to state i. */
  integrate(i: i32, time: T): void {
    const re = this.re;
    const im = this.im;
    const stride = this.stride;
    const diagonal = i * (stride + 1);
    const variance = <T>(re[diagonal] + time * (2 * re[diagonal + 1] + time * re[diagonal + stride + 1]));
    for (let j = 0, row = i * stride, column = i; j < this.size; j++, row++, column += stride) {
      if (j == i) continue;
      re[column] = re[row] = <T>(re[row] + time * re[row + stride]);
      im[column] = <T>-(im[row] = <T>(im[row] + time * im[row + stride]));
    }
    re[diagonal] = variance;
  }

  /** Two vectors of P·hᴴ from entry j on. Row i of P is the conjugate of column i, so that is conj(Σ h[i]·row i). */
  private project(hRe: StaticArray<T>, hIm: StaticArray<T>, j: i32, toRe: usize, toIm: usize): void {
    const rowBytes = (<usize>this.stride) << alignof<T>();
    let lowRe = v128.splat<T>(<T>0);
    let lowIm = lowRe;
    let highRe = lowRe;
    let highIm = lowRe;
    let re = addressOf<T>(this.re, j);
    let im = addressOf<T>(this.im, j);
    for (let i = 0, size = this.size; i < size; i++, re += rowBytes, im += rowBytes) {
      const weightRe = v128.load_splat<T>(addressOf<T>(hRe, i));
      const weightIm = v128.load_splat<T>(addressOf<T>(hIm, i));
      lowRe = v128.add<T>(lowRe, mulSub<T>(weightRe, v128.load(re), weightIm, v128.load(im)));
      lowIm = v128.sub<T>(lowIm, mulAdd<T>(weightRe, v128.load(im), weightIm, v128.load(re)));
      highRe = v128.add<T>(highRe, mulSub<T>(weightRe, v128.load(re, 16), weightIm, v128.load(im, 16)));
      highIm = v128.sub<T>(highIm, mulAdd<T>(weightRe, v128.load(im, 16), weightIm, v128.load(re, 16)));
    }
    v128.store(toRe, lowRe);
    v128.store(toIm, lowIm);
    v128.store(toRe, highRe, 16);
    v128.store(toIm, highIm, 16);
  }

  /** P ← P − root·rootᴴ, in two vectors of columns from column j on. */
  private subtractRoots(j: i32): void {
    const rowBytes = (<usize>this.stride) << alignof<T>();
    const rootRe = this.rootRe;
    const rootIm = this.rootIm;
    const lowRe = v128.load(addressOf<T>(rootRe, j));
    const lowIm = v128.load(addressOf<T>(rootIm, j));
    const highRe = v128.load(addressOf<T>(rootRe, j), 16);
    const highIm = v128.load(addressOf<T>(rootIm, j), 16);
    let re = addressOf<T>(this.re, j);
    let im = addressOf<T>(this.im, j);
    for (let i = 0, size = this.size; i < size; i++, re += rowBytes, im += rowBytes) {
      const rowRe = v128.load_splat<T>(addressOf<T>(rootRe, i));
      const rowIm = v128.load_splat<T>(addressOf<T>(rootIm, i));
      v128.store(re, v128.sub<T>(v128.load(re), mulAdd<T>(rowRe, lowRe, rowIm, lowIm)));
      v128.store(im, v128.sub<T>(v128.load(im), mulSub<T>(rowIm, lowRe, rowRe, lowIm)));
      v128.store(re, v128.sub<T>(v128.load(re, 16), mulAdd<T>(rowRe, highRe, rowIm, highIm)), 16);
      v128.store(im, v128.sub<T>(v128.load(im, 16), mulSub<T>(rowIm, highRe, rowRe, highIm)), 16);
    }
  }
}
