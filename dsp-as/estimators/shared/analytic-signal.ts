import { Complexes, Doubles, complex, fromReal, im, scaled } from '../../math/complex';
import { dft, inverseDft } from '../../math/dft';

/** The samples plus j times their Hilbert transform, taking the array as one period. */
export function analyticSignal(samples: Doubles): Complexes {
  const length = samples.length;
  const values = dft(fromReal(samples));
  for (let bin = 1; bin < length; bin++) values[bin] = scaled(values[bin], 1 + Math.sign(length - 2 * bin));
  inverseDft(values);
  for (let n = 0; n < length; n++) values[n] = complex(samples[n], im(values[n]));
  return values;
}
