// Reaches the estimators' models one step at a time. Arrays are passed as addresses of (re, im) pairs.
import { ArEkf } from '../../../dsp-as/estimators/gouraud/ar-ekf';
import { HarmonicModel } from '../../../dsp-as/estimators/nishi/harmonic-model';
import { HarmonicPredictor } from '../../../dsp-as/estimators/nishiyama/harmonic-predictor';
import { Kalman } from '../../../dsp-as/estimators/shared/kalman';
import { KalmanBucy } from '../../../dsp-as/estimators/nishi/kalman-bucy';
import { CompanionNhe } from '../../../dsp-as/estimators/nishiyama/nhe-companion';
import { ModalNhe } from '../../../dsp-as/estimators/nishiyama/nhe-modal';
import { Start } from '../../../dsp-as/estimators/nishiyama/nhe-start';
import { Nmse } from '../../../dsp-as/estimators/nishiyama/nmse';
import { OdeEkf } from '../../../dsp-as/estimators/wigren/ode-ekf';
import { OdeKalman } from '../../../dsp-as/estimators/wigren/ode-kalman';
import { Complexes, complex, complexes, doubles, phasor } from '../../../dsp-as/math/complex';

const signal = complexes(64);
for (let n = 0; n < signal.length; n++) signal[n] = phasor(0.1 * n * n);
const values = complexes(64);

export function buffer(): Complexes {
  return values;
}

export function sizeOf(filter: Kalman): i32 {
  return filter.size;
}

export function modal(order: i32): Kalman {
  return new ModalNhe(new Start(signal, order, 0, 16, 0.01), 1, 0.1, 0.1);
}

export function companion(order: i32): Kalman {
  return new CompanionNhe(signal, order, 0.01);
}

export function nmse(order: i32): Kalman {
  return new Nmse(signal, complexes(order));
}

export function arEkf(order: i32): Kalman {
  return new ArEkf(signal, 0.05, order, 2);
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
