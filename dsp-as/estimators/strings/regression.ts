/** A Gaussian posterior of the intercept and slope of a straight line: a Kalman filter with two constant states. */
export class Regression {
  constructor(
    readonly intercept: f64,
    readonly slope: f64,
    readonly interceptVariance: f64,
    readonly slopeVariance: f64,
    private readonly covariance: f64 = 0,
  ) {}

  at(x: f64): f64 {
    return this.intercept + this.slope * x;
  }

  varianceAt(x: f64): f64 {
    return this.interceptVariance + x * (2 * this.covariance + x * this.slopeVariance);
  }

  /** The posterior after an observation whose log-likelihood has this gradient at `x`, and no curvature. */
  shifted(x: f64, gradient: f64): Regression {
    return new Regression(
      this.intercept + gradient * (this.interceptVariance + x * this.covariance),
      this.slope + gradient * (this.covariance + x * this.slopeVariance),
      this.interceptVariance,
      this.slopeVariance,
      this.covariance,
    );
  }

  /** The posterior after a measurement at `x` with this innovation, and variance `noise`. */
  updated(x: f64, innovation: f64, noise: f64): Regression {
    const total = this.varianceAt(x) + noise;
    const withIntercept = this.interceptVariance + x * this.covariance;
    const withSlope = this.covariance + x * this.slopeVariance;
    return new Regression(
      this.intercept + (withIntercept * innovation) / total,
      this.slope + (withSlope * innovation) / total,
      this.interceptVariance - (withIntercept * withIntercept) / total,
      this.slopeVariance - (withSlope * withSlope) / total,
      this.covariance - (withIntercept * withSlope) / total,
    );
  }
}
