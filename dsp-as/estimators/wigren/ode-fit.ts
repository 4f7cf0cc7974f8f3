import { Complexes, Doubles, doubles, im, re } from '../../math/complex';
import { OdeEkf } from './ode-ekf';

/** Relates a signal to the one that was filtered: y(t) = offset + scale·u(rate·t). */
export class OdeUnits {
  constructor(
    readonly offset: f64,
    readonly scale: f64,
    readonly rate: f64,
  ) {}
}

/** An ODE filter's results in the signal's own units. `signal` is NaN where the filter diverged. */
export class OdeFit {
  readonly signal: Doubles;
  readonly derivative: Doubles;
  readonly coefficients: Doubles;

  /** `points` are the filter's estimates of (u, u′). */
  constructor(filter: OdeEkf, points: Complexes, degree: i32, units: OdeUnits) {
    this.signal = doubles(points.length);
    this.derivative = doubles(points.length);
    this.coefficients = doubles(filter.position);
    for (let n = 0; n < points.length; n++) {
      this.signal[n] = units.offset + units.scale * re(points[n]);
      this.derivative[n] = units.scale * units.rate * im(points[n]);
    }
    const width = degree + 1;
    for (let at = 0; at < filter.position; at++) {
      const l = at / width;
      const m = at % width;
      // The binomial expansion of (y − offset)^l spreads this term over the lower powers of y.
      let part = filter.stateRe[at] * units.scale ** <f64>(1 - l - m) * units.rate ** <f64>(2 - m);
      for (let k = l; k >= 0; k--) {
        this.coefficients[k * width + m] += part;
        part *= (-units.offset * k) / (l - k + 1);
      }
    }
  }
}
