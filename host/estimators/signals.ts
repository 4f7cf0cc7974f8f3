/** A complex signal: two arrays of one length. */
export interface Complex {
  re: Float64Array;
  im: Float64Array;
}

/** Complex values as an argument. Any arrays of numbers will do. */
export interface ComplexLike {
  re: ArrayLike<number>;
  im: ArrayLike<number>;
}

/** A complex signal, or real samples, which are made complex by `hilbert`. */
export type Signal = ComplexLike | ArrayLike<number>;

/** A filter's state ran away. Nothing is returned, since nothing after `sample` would mean anything. */
export class DivergenceError extends Error {
  override readonly name = 'DivergenceError';

  constructor(
    estimator: string,
    /** The index of the first sample that had no usable estimate. */
    readonly sample: number,
  ) {
    super(`${estimator} diverged at sample ${sample}`);
  }
}
