// The noise of an analytic signal fills only half of the spectrum. That makes it predictable, so a likelihood that
// takes it for white would favour filters that follow it.

import { Complexes, doubles, norm, phasor, scaled } from '../math/complex';
import { dft, inverseDft } from '../math/dft';
import { TWO_PI } from '../math/scalar';

/** The noise floor is read at this quantile of the bins, which lies between a tone's harmonics. */
const QUANTILE: f64 = 0.25;
/** A floor this far below the other half's is only rounding. */
const EMPTY: f64 = 1e-6;
/** Of Lehmer's generator, modulo 2³¹ − 1. */
const MULTIPLIER: i64 = 48271;

/** The mean power of the noise in these bins. A bin of Gaussian noise has an exponentially distributed power. */
function floorOf(spectrum: Complexes, from: i32, count: i32): f64 {
  const powers = doubles(count);
  for (let i = 0; i < count; i++) powers[i] = norm(spectrum[from + i]);
  return powers.sort()[<i32>(QUANTILE * count)] / -Math.log(1 - QUANTILE);
}

/** An analytic signal with its noise floor continued over the negative frequencies. Any other is returned as it is. */
export function withWhiteFloor(signal: Complexes): Complexes {
  const spectrum = dft(signal.slice<Complexes>());
  const count = (signal.length - 1) >> 1;
  const firstNegative = signal.length - count;
  const floor = floorOf(spectrum, 1, count);
  if (floorOf(spectrum, firstNegative, count) >= EMPTY * floor) return signal;
  let state = MULTIPLIER;
  for (let bin = firstNegative; bin < signal.length; bin++) {
    state = (state * MULTIPLIER) % i32.MAX_VALUE;
    spectrum[bin] = scaled(phasor((TWO_PI * <f64>state) / i32.MAX_VALUE), sqrt(floor));
  }
  return inverseDft(spectrum);
}
