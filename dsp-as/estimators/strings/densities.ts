import { TWO_PI } from '../../math/scalar';

export function square(value: f64): f64 {
  return value * value;
}

export function normalDensity(error: f64, variance: f64): f64 {
  return Math.exp((-0.5 * error * error) / variance) / sqrt(TWO_PI * variance);
}

/** The probability of lying under `error`, by the logistic approximation. */
export function normalCdf(error: f64, variance: f64): f64 {
  return 1 / (1 + Math.exp((-1.7 * error) / sqrt(variance)));
}

/** Student's t with two degrees of freedom, for errors that are now and then large. */
export function studentDensity(error: f64, variance: f64): f64 {
  const base = 1 + (error * error) / (2 * variance);
  return 1 / (base * sqrt(8 * base * variance));
}

/** How many times its usual variance a measurement with that distribution and this error should be given. */
export function studentInflation(error: f64, variance: f64): f64 {
  return max(1, (2 + (error * error) / variance) / 3);
}
