// Exposes single steps of the estimators' models. Arrays are passed as addresses of (re, im) pairs.
import { ArEkf } from '../../../dsp-as/estimators/gouraud/ar-ekf';
import { HarmonicModel } from '../../../dsp-as/estimators/nishi/harmonic-model';
import { HarmonicPredictor } from '../../../dsp-as/estimators/nishiyama/harmonic-predictor';
import { Kalman } from '../../../dsp-as/estimators/shared/kalman';
import { KalmanBucy } from '../../../dsp-as/estimators/nishi/kalman-bucy';
import { CompanionNhe } from '../../../dsp-as/estimators/nishiyama/nhe-companion';
import { CompanionNmse } from '../../../dsp-as/estimators/nishiyama/nmse-companion';
import { ModalFilter } from '../../../dsp-as/estimators/nishiyama/modal-filter';
import { OdeEkf } from '../../../dsp-as/estimators/wigren/ode-ekf';
import { OdeKalman } from '../../../dsp-as/estimators/wigren/ode-kalman';
import { Complexes, complex, complexes, doubles, phasor } from '../../../dsp-as/math/complex';
import { PairedCovariance } from '../../../dsp-as/math/paired-covariance';

const signal = complexes(64);
for (let n = 0; n < signal.length; n++) signal[n] = phasor(0.1 * n * n);
const values = complexes(64);

export function buffer(): Complexes {
  return values;
}

export function sizeOf(filter: Kalman): i32 {
  return filter.size;
}

export function companion(order: i32): Kalman {
  return new CompanionNhe(signal, order, 0.01);
}

export function nmse(order: i32): Kalman {
  return new CompanionNmse(signal, complexes(order));
}

export function arEkf(order: i32): Kalman {
  return new ArEkf(signal, 0, 0.05, order, 2);
}

export function odeEkf(degree: i32): Kalman {
  return new OdeEkf(degree, 0.05, 3);
}

export function odeKalman(degree: i32): Kalman {
  const filter = new OdeKalman(degree, 0.05, 3, signal.slice<Complexes>(3));
  filter.step(complex(0), 0);
  return filter;
}

export function kalmanBucy(order: i32): Kalman {
  const filter = new KalmanBucy(new HarmonicModel(doubles(1), doubles(order), 0.01, 0.002));
  filter.frequency = 0.03;
  return filter;
}

function loadState(filter: Kalman): void {
  for (let i = 0; i < filter.size; i++) filter.setState(i, values[i]);
}

/** Replaces x in the buffer with f(x). */
export function advance(filter: Kalman): void {
  loadState(filter);
  filter.jacobian.clear();
  filter.advance();
  for (let i = 0; i < filter.size; i++) values[i] = filter.state(i);
}

/** Puts row `i` of F·P·Fᴴ in the buffer, for the last F and for P = (e_a + e_b)·(e_a + e_b)ᵀ. */
export function propagate(filter: Kalman, a: i32, b: i32, i: i32): void {
  const covariance = filter.covariance;
  const stride = covariance.stride;
  covariance.clear(filter.size);
  covariance.addToDiagonal(a, 1);
  covariance.addToDiagonal(b, 1);
  covariance.re[a * stride + b] += 1;
  covariance.re[b * stride + a] += 1;
  filter.jacobian.transform(covariance);
  for (let j = 0; j < filter.size; j++)
    values[j] = complex(covariance.re[i * stride + j], covariance.im[i * stride + j]);
}

/** Replaces x in the buffer with the gradient of the measurement, followed by the measurement. */
export function measure(filter: ArEkf): void {
  loadState(filter);
  values[filter.size] = filter.linearise(10);
  for (let i = 0; i < filter.size; i++) values[i] = filter.gradient[i];
}

/** Replaces γ in the buffer with α(1 … M), followed by α′(1 … M). */
export function predictor(harmonics: i32, byCorollaries: bool): void {
  const result = new HarmonicPredictor(harmonics);
  if (byCorollaries) result.update(values[0]);
  else result.recur(values[0], harmonics);
  for (let i = 0; i < harmonics; i++) {
    values[i] = result.alpha[i + 1];
    values[harmonics + i] = result.slope[i + 1];
  }
}

export function modal(lines: i32, oscillators: i32): ModalFilter {
  return new ModalFilter(lines, oscillators, false);
}

/** Replaces x in the buffer with the gradient of the measurement along an angle, followed by that measurement. */
export function measureModal(filter: ModalFilter, radians: f64): void {
  const pairs = filter.state.length;
  for (let i = 0; i < pairs; i++) filter.state[i] = values[i];
  filter.setStride(1);
  filter.updatePhasors();
  values[pairs] = complex(filter.linearise(phasor(radians)));
  for (let i = 0; i < pairs; i++) values[i] = filter.row[i];
}

/** Replaces g and h in the buffer with P·h, for P = F·(D − g·gᵀ)·Fᵀ. D is 1, 2, 3 …, and F integrates pair `i`. */
export function pairedProduct(pairs: i32, i: i32, time: f64, isApplied: bool): void {
  const covariance = new PairedCovariance(pairs);
  for (let k = 0; k < pairs; k++) covariance.addVariances(k, 2 * k + 1, 2 * k + 2);
  covariance.subtractOuter(values.slice<Complexes>(0, pairs));
  const h = values.slice<Complexes>(pairs, 2 * pairs);
  if (isApplied) covariance.multiply(h, values);
  covariance.integrate(i, time);
  covariance.multiply(h, values);
}
