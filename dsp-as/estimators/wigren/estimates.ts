// Entry points of the paper's filters.

import { Doubles } from '../../math/complex';
import { TWO_PI } from '../../math/scalar';
import { OdeFit } from './ode-fit';
import { Orbit } from './ode-orbit';
import { fitOdeAsPrinted } from './ode-printed';
import { OdeTuning } from './ode-tuning';

export function fitOde(samples: Doubles, step: f64, degree: i32, extended: bool, printed: bool): OdeFit {
  if (printed) return fitOdeAsPrinted(samples, step, degree, extended).check(samples, step, TWO_PI / step);
  const tuning = new OdeTuning(samples, step, degree);
  return (extended ? tuning.fitEkf() : tuning.fitKalman()).check(samples, step, tuning.period);
}

export function odeOrbit(coefficients: Doubles, step: f64, length: i32, position: f64, velocity: f64): Orbit {
  return new Orbit(coefficients, step, length, position, velocity);
}
