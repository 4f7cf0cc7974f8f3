// Both ODE filters with the settings of section 4 of Wigren, Abd-Elrady and Söderström, "Harmonic Signal Analysis with
// Kalman Filters Using Periodic Orbits of Nonlinear ODEs". They suit an amplitude near 2 and a period near 2π.

import { Complexes, Doubles, complex, complexes, fromReal } from '../../math/complex';
import { OdeEkf } from './ode-ekf';
import { OdeFit, OdeUnits } from './ode-fit';
import { OdeKalman } from './ode-kalman';

const FIRST_POSITION: f64 = -0.5;
const FIRST_VELOCITY: f64 = 0.5;
const FIRST_VARIANCE: f64 = 10;
const PROCESS_NOISE: f64 = 1e-5;

/** Each sample, with its finite difference. */
function differenced(samples: Doubles, step: f64): Complexes {
  const points = complexes(samples.length);
  for (let n = 0; n < samples.length; n++)
    points[n] = complex(samples[n], (samples[n] - samples[max(n - 1, 0)]) / step);
  return points;
}

export function fitOdeAsPrinted(samples: Doubles, step: f64, degree: i32, extended: bool): OdeFit {
  const filter = extended ? new OdeEkf(degree, step, 0) : new OdeKalman(degree, step, 0, differenced(samples, step));
  filter.stateRe[filter.position] = FIRST_POSITION;
  filter.stateRe[filter.velocity] = FIRST_VELOCITY;
  filter.processNoise.fill(PROCESS_NOISE);
  for (let i = 0; i < filter.size; i++) filter.covariance.addToDiagonal(i, FIRST_VARIANCE);
  return new OdeFit(filter, filter.run(fromReal(samples), 1).signal, degree, new OdeUnits(0, 1, 1));
}
