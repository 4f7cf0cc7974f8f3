import {
  Complex,
  Complexes,
  Doubles,
  ZERO,
  complex,
  doubles,
  im,
  minus,
  norm,
  plus,
  re,
  times,
} from '../../math/complex';
import { Covariance } from '../../math/covariance';
import { SparseMatrix } from '../../math/sparse-matrix';
import { Estimator } from './estimator';

/**
 * The extended complex Kalman filter for x ← f(x) + w and y = h·x + v, with independent process noises.
 * A real model is the case where nothing has an imaginary part.
 */
export abstract class Kalman extends Estimator {
  readonly covariance: Covariance<f64>;
  readonly jacobian: SparseMatrix;
  readonly stateRe: Doubles;
  readonly stateIm: Doubles;
  readonly rowRe: Doubles;
  readonly rowIm: Doubles;
  /** The variances of w. */
  readonly processNoise: Doubles;
  /** The variance of v. */
  noise: f64 = 1;
  private observations: f64 = 0;
  private errorSum: f64 = 0;
  private logVarianceSum: f64 = 0;

  constructor(readonly size: i32) {
    super();
    const covariance = new Covariance<f64>(size);
    this.covariance = covariance;
    this.jacobian = new SparseMatrix(size);
    this.stateRe = doubles(covariance.stride);
    this.stateIm = doubles(covariance.stride);
    this.rowRe = doubles(covariance.stride);
    this.rowIm = doubles(covariance.stride);
    this.processNoise = doubles(size);
  }

  /** Sets x ← f(x), and adds the entries of f's Jacobian at the old x to `jacobian`. */
  abstract advance(): void;

  state(index: i32): Complex {
    return complex(this.stateRe[index], this.stateIm[index]);
  }

  setState(index: i32, value: Complex): void {
    this.stateRe[index] = re(value);
    this.stateIm[index] = im(value);
  }

  setRow(index: i32, value: Complex): void {
    this.rowRe[index] = re(value);
    this.rowIm[index] = im(value);
  }

  variance(index: i32): f64 {
    return this.covariance.re[index * (this.covariance.stride + 1)];
  }

  /** h·x */
  measure(): Complex {
    let sum = ZERO;
    for (let i = 0; i < this.size; i++) sum = plus(sum, times(complex(this.rowRe[i], this.rowIm[i]), this.state(i)));
    return sum;
  }

  correct(innovation: Complex): void {
    const variance = this.covariance.observe(this.rowRe, this.rowIm, this.noise);
    this.covariance.correct(this.stateRe, this.stateIm, re(innovation), im(innovation), variance);
    this.observations++;
    this.errorSum += norm(innovation) / variance;
    this.logVarianceSum += Math.log(variance);
  }

  predict(): void {
    this.jacobian.clear();
    this.advance();
    this.jacobian.transform(this.covariance);
    for (let i = 0; i < this.size; i++) this.covariance.addToDiagonal(i, this.processNoise[i]);
  }

  step(sample: Complex, n: i32): Complex {
    if (n > 0) this.predict();
    this.correct(minus(sample, this.measure()));
    return this.measure();
  }

  /** Filters the first `length` samples, or until it diverges, keeping only the state and the cost. */
  trialRun(signal: Complexes, length: i32): void {
    for (let n = 0; n < length && isFinite(this.errorSum); n++) this.step(signal[n], n);
  }

  /**
   * The negative log-likelihood of the samples so far. The common scale of the noise variances is fitted, since the
   * gains depend only on their ratios. Infinite if the filter has diverged.
   */
  cost(): f64 {
    const cost = this.observations * Math.log(this.errorSum / this.observations) + this.logVarianceSum;
    return isNaN(cost) ? Infinity : cost;
  }
}
