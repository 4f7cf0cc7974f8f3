import { Complexes, Doubles, complex, doubles, im, re } from '../../math/complex';
import { clamp } from '../../math/scalar';
import { OdeEkf } from './ode-ekf';
import { Integrator } from './ode-orbit';

/** The ODE is checked by this many forecasts, spread over the signal, of this many periods each. */
const FORECASTS: i32 = 16;
const FORECAST_PERIODS: f64 = 4;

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
  /** The fraction of the power, about the offset, that the ODE forecasts. */
  explained: f64 = 0;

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

  /** Sets `explained`, by running the final ODE alone from the filter's estimates. `period` is in samples. */
  check(samples: Doubles, step: f64, period: f64): OdeFit {
    const integrator = new Integrator(this.coefficients);
    const span = <i32>clamp<f64>(FORECAST_PERIODS * period, 1, samples.length >> 2);
    let mean: f64 = 0;
    for (let n = 0; n < samples.length; n++) mean += (samples[n] - mean) / (n + 1);
    let error: f64 = 0;
    let energy: f64 = 0;
    for (let forecast = 1; forecast <= FORECASTS; forecast++) {
      const from = ((samples.length - 1 - span) * forecast) / FORECASTS;
      let point = complex(this.signal[from], this.derivative[from]);
      for (let n = from + 1; n <= from + span; n++) {
        point = integrator.advance(point, step);
        error += (samples[n] - re(point)) ** 2;
        energy += (samples[n] - mean) ** 2;
      }
    }
    if (error < energy) this.explained = 1 - error / energy;
    return this;
  }
}
