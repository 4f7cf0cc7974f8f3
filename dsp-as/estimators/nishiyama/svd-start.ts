// The initial estimate by SVD, as published or with a window chosen from the signal.
// Nishiyama, "Nonlinear Estimation of Harmonic Signals", section 3.2.

import {
  Complexes,
  Doubles,
  ZERO,
  angle,
  complexes,
  doubles,
  exponential,
  norm,
  phasor,
  plus,
  re,
  times,
} from '../../math/complex';
import { TWO_PI } from '../../math/scalar';
import { Sinusoid } from './sinusoid-fit';
import { svdRoots, defaultOrder } from './svd-roots';

/** The paper's N_s over its L. */
const WINDOW_PER_ORDER: i32 = 3;

export class SvdStart {
  /** One for each sinusoid, nearest the unit circle first; 0 for each that was not found. */
  readonly roots: Complexes;
  /** Their angles, in cycles per sample. */
  readonly frequencies: Doubles;
  /** The frequency of the strongest. The paper does not say which one is the fundamental. */
  fundamental: f64 = 0;
  explained: f64 = 0;

  constructor(sinusoids: i32) {
    this.roots = complexes(sinusoids);
    this.frequencies = doubles(sinusoids);
  }
}

/** From the first 3·`order` samples. An `order` of 0 chooses the usual one. */
export function printedStart(signal: Complexes, sinusoids: i32, order: i32 = 0): SvdStart {
  if (order == 0) order = defaultOrder(sinusoids, signal.length);
  const window = min(WINDOW_PER_ORDER * order, signal.length);
  const roots = svdRoots(signal, window, sinusoids, order);
  const start = new SvdStart(sinusoids);
  let strongest: f64 = 0;
  for (let m = 0; m < sinusoids; m++) {
    start.roots[m] = roots[m];
    start.frequencies[m] = angle(roots[m]) / TWO_PI;
    const rotation = phasor(angle(roots[m]));
    let sum = ZERO;
    for (let n = 0; n < window; n++) sum = plus(times(sum, rotation), signal[n]);
    if (norm(sum) > strongest) start.fundamental = start.frequencies[m];
    strongest = max(strongest, norm(sum));
  }
  return start;
}

/** From the sinusoids that a search has found, of the `sinusoids` asked for. */
export function sizedStart(found: Sinusoid[], sinusoids: i32): SvdStart {
  const start = new SvdStart(sinusoids);
  let strongest: f64 = 0;
  found.sort((a, b) => <i32>Math.sign(abs(re(a.rate)) - abs(re(b.rate))));
  for (let m = 0; m < found.length; m++) {
    start.roots[m] = exponential(found[m].rate);
    start.frequencies[m] = found[m].frequency;
    if (found[m].power > strongest) start.fundamental = found[m].frequency;
    strongest = max(strongest, found[m].power);
  }
  return start;
}
