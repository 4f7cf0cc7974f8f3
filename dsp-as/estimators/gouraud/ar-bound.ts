// The Cramér-Rao bound on the amplitudes of sinusoids of known frequency in stationary complex autoregressive noise:
// the diagonal of (Eᴴ·C⁻¹·E)⁻¹, exact at any length. It is the yardstick of Gouraud, Auger and Guglielmi,
// "Recursive Estimation of Signals in an Autoregressive Noise", section 3.

import {
  Complexes,
  Doubles,
  ONE,
  complexes,
  conj,
  doubles,
  minus,
  norm,
  phasor,
  re,
  scaled,
  times,
} from '../../math/complex';
import { TWO_PI } from '../../math/scalar';
import { Svd, columnsOf } from '../../math/svd';
import { addRow } from './ar-batch';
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

/** The least variance of each amplitude, for noise driven at unit variance. Empty if the noise is not stationary. */
export function amplitudeBound(frequencies: Doubles, length: i32, a: Complexes): Doubles {
  const count = frequencies.length;
  const information = columnsOf(count, count);
  const row = complexes(count);
  let precision: f64 = 1;
  // The first samples have a shorter past, so they are whitened by shorter predictors, which leave more variance.
  for (let n = length - 1; n >= 0; n--) {
    while (a.length > n) {
      precision *= 1 - norm(a[a.length - 1]);
      if (!(precision > 0)) return doubles(0);
      a = stepDown(a);
    }
    for (let k = 0; k < count; k++) {
      row[k] = scaled(
        times(whitening(a, a.length, frequencies[k]), phasor(TWO_PI * frequencies[k] * n)),
        sqrt(precision),
      );
    }
    addRow(information, 1, row);
  }
  const svd = new Svd(information);
  const bound = doubles(count);
  for (let k = 0; k < count; k++) {
    const unit = complexes(count);
    unit[k] = ONE;
    bound[k] = re(svd.solve(unit, count)[k]);
  }
  return bound;
}
