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

/** A complex signal, or the real samples of a recording. */
export type Signal = ComplexLike | ArrayLike<number>;

/** An estimate with a measure of its fit. */
export interface Checked {
  /**
   * The share of the input's power, its offset aside, that the answer accounts for, from 0 to 1. A right answer has
   * about the signal's share of signal and noise: 0.5 at 0 dB, 0.99 at 20 dB. Much less means a wrong or partial one.
   */
  explained: number;
}

/** A filter diverged. No result is returned, since the estimates after `sample` are invalid. */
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
