// A signal that leaves part of the spectrum empty is predictable, noise and all, so a likelihood that takes its noise
// for white favours filters that follow everything. These fill the gaps, in copies that are used only for tuning.

import { Complexes, doubles, norm, phasor, plus, scaled } from '../../math/complex';
import { dft, inverseDft } from '../../math/dft';
import { TWO_PI } from '../../math/scalar';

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

/** Adds noise of this power to each bin from `first` on, and returns to the time domain. */
function withNoise(spectrum: Complexes, first: i32, power: f64): Complexes {
  let state = MULTIPLIER + first;
  for (let bin = first; bin < spectrum.length; bin++) {
    state = (state * MULTIPLIER) % i32.MAX_VALUE;
    spectrum[bin] = plus(spectrum[bin], scaled(phasor((TWO_PI * <f64>state) / i32.MAX_VALUE), sqrt(power)));
  }
  return inverseDft(spectrum);
}

/** An analytic signal with its noise floor continued over the negative frequencies. Any other is returned as it is. */
export function withWhiteFloor(signal: Complexes): Complexes {
  const spectrum = dft(signal.slice<Complexes>());
  const count = (signal.length - 1) >> 1;
  const firstNegative = signal.length - count;
  const floor = floorOf(spectrum, 1, count);
  return floorOf(spectrum, firstNegative, count) < EMPTY * floor ? withNoise(spectrum, firstNegative, floor) : signal;
}

/** A signal with its noise floor raised to this variance, or as it is if the floor is higher. */
export function withLeastFloor(signal: Complexes, variance: f64): Complexes {
  const spectrum = dft(signal.slice<Complexes>());
  const missing = variance * signal.length - floorOf(spectrum, 0, signal.length);
  return missing > 0 ? withNoise(spectrum, 0, missing) : signal;
}
