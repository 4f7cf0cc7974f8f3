// The Cramér-Rao bound on the amplitudes of sinusoids of known frequency in stationary complex autoregressive noise:
// the diagonal of (Eᴴ·C⁻¹·E)⁻¹, exact at any length. It is the reference of Gouraud, Auger and Guglielmi,
// "Recursive Estimation of Signals in an Autoregressive Noise", section 3.

import {
  Complex,
  Complexes,
  Doubles,
  ONE,
  complexes,
  conj,
  doubles,
  minus,
  norm,
  phasor,
  plus,
  re,
  scaled,
  times,
} from '../../math/complex';
import { Columns, Svd, columnsOf } from '../../math/svd';
import { whitening } from './ar-model';

/** The predictor of one order less, by Levinson's recursion run backwards. */
function stepDown(a: Complexes): Complexes {
  const reflection = a[a.length - 1];
  const lower = complexes(a.length - 1);
  for (let l = 0; l < lower.length; l++) {
    lower[l] = scaled(minus(a[l], times(reflection, conj(a[lower.length - 1 - l]))), 1 / (1 - norm(reflection)));
  }
  return lower;
}

/** Σ e^(2πj·frequency·n), for n from `from` up to `to`. */
function phasorSum(frequency: f64, from: i32, to: i32): Complex {
  const half = Math.PI * (frequency - nearest(frequency));
  const size = half == 0 ? <f64>(to - from) : Math.sin(half * (to - from)) / Math.sin(half);
  return scaled(phasor(half * (from + to - 1)), size);
}

/** Adds the Fisher information of samples `from` up to `to`, whitened by `a` to a variance of 1/`precision`. */
function addInformation(
  information: Columns,
  frequencies: Doubles,
  a: Complexes,
  precision: f64,
  from: i32,
  to: i32,
): void {
  const responses = complexes(frequencies.length);
  for (let k = 0; k < responses.length; k++) responses[k] = whitening(a, a.length, frequencies[k]);
  for (let j = 0; j < responses.length; j++) {
    for (let i = 0; i < responses.length; i++) {
      const weight = scaled(times(conj(responses[i]), responses[j]), precision);
      information[j][i] = plus(information[j][i], times(weight, phasorSum(frequencies[j] - frequencies[i], from, to)));
    }
  }
}

/** Scales a Hermitian matrix on both sides to a diagonal of ones, and returns the factors. */
function equilibrate(matrix: Columns): Doubles {
  const scales = doubles(matrix.length);
  for (let k = 0; k < scales.length; k++) scales[k] = 1 / sqrt(re(matrix[k][k]));
  for (let j = 0; j < scales.length; j++) {
    for (let i = 0; i < scales.length; i++) matrix[j][i] = scaled(matrix[j][i], scales[i] * scales[j]);
  }
  return scales;
}

/**
 * The least variance of each amplitude, for noise driven at unit variance. Empty if the noise is not stationary, and
 * infinite if the frequencies are too close to be told apart in double precision.
 */
export function amplitudeBound(frequencies: Doubles, length: i32, a: Complexes): Doubles {
  const count = frequencies.length;
  const information = columnsOf(count, count);
  addInformation(information, frequencies, a, 1, min(a.length, length), length);
  // The first samples have a shorter past, so they are whitened by shorter predictors, which leave more variance.
  for (let precision: f64 = 1; a.length > 0;) {
    precision *= 1 - norm(a[a.length - 1]);
    if (!(precision > 0)) return doubles(0);
    a = stepDown(a);
    if (a.length < length) addInformation(information, frequencies, a, precision, a.length, a.length + 1);
  }
  const scales = equilibrate(information);
  const svd = new Svd(information);
  const bound = doubles(count);
  if (svd.isSingular) return bound.fill(Infinity);
  for (let k = 0; k < count; k++) {
    const unit = complexes(count);
    unit[k] = ONE;
    bound[k] = re(svd.solve(unit, count)[k]) * scales[k] ** 2;
  }
  return bound;
}
