// Simulates a fitted ODE, and measures the orbit that it settles on.

import { Complex, Doubles, complex, complexes, doubles, im, magnitude, plus, re, scaled } from '../../math/complex';
import { dft } from '../../math/dft';
import { TWO_PI } from '../../math/scalar';
import { PolynomialOde } from './polynomial-ode';

/** The longest Runge-Kutta step, in units of the ODE's fastest local time constant. */
const MAX_STRIDE: f64 = 0.05;
/** An orbit that needs more steps than this for one sample is escaping. */
const MAX_SUBSTEPS: f64 = 1000;

export class Integrator {
  private readonly ode: PolynomialOde;

  constructor(private readonly coefficients: Doubles) {
    this.ode = new PolynomialOde(<i32>sqrt<f64>(coefficients.length) - 1);
  }

  /** Moves the point (y, y′) on by `time`, with the classical Runge-Kutta method. NaN if it escapes. */
  advance(point: Complex, time: f64): Complex {
    this.flow(point);
    const speed = sqrt(abs(this.ode.byPosition)) + abs(this.ode.byVelocity);
    const substeps = floor((speed * time) / MAX_STRIDE) + 1;
    if (!(substeps <= MAX_SUBSTEPS)) return complex(NaN);
    const stride = time / substeps;
    for (let i = 0; i < <i32>substeps; i++) {
      const first = this.flow(point);
      const second = this.flow(plus(point, scaled(first, stride / 2)));
      const third = this.flow(plus(point, scaled(second, stride / 2)));
      const fourth = this.flow(plus(point, scaled(third, stride)));
      point = plus(point, scaled(plus(plus(first, fourth), scaled(plus(second, third), 2)), stride / 6));
    }
    return point;
  }

  private flow(point: Complex): Complex {
    return complex(im(point), this.ode.evaluate(this.coefficients, re(point), im(point)));
  }
}

/** The period and the spectrum are those of the second half, which leaves the first for settling. */
export class Orbit {
  /** NaN where the orbit escaped. */
  readonly signal: Doubles;
  readonly derivative: Doubles;
  /** Peak amplitudes through a Hann window, at `frequencies` in cycles per unit of time. */
  readonly spectrum: Doubles;
  readonly frequencies: Doubles;
  /** The mean time between maxima, or 0 if there are fewer than two. */
  period: f64 = 0;

  constructor(coefficients: Doubles, step: f64, length: i32, position: f64, velocity: f64) {
    const settled = length >> 1;
    this.signal = doubles(length);
    this.derivative = doubles(length);
    this.spectrum = doubles(((length - settled) >> 1) + 1);
    this.frequencies = doubles(((length - settled) >> 1) + 1);
    const integrator = new Integrator(coefficients);
    let point = complex(position, velocity);
    for (let n = 0; n < length; n++, point = integrator.advance(point, step)) {
      this.signal[n] = re(point);
      this.derivative[n] = im(point);
      if (isNaN(re(point))) break;
    }
    this.measurePeriod(settled, step);
    this.measureSpectrum(settled, step);
  }

  /** A closed orbit of a second-order ODE has one maximum a turn. */
  private measurePeriod(from: i32, step: f64): void {
    const slope = this.derivative;
    let first: f64 = 0;
    for (let n = from, turns = 0; n + 1 < slope.length; n++) {
      if (!(slope[n] > 0 && slope[n + 1] <= 0)) continue;
      const time = step * (n + slope[n] / (slope[n] - slope[n + 1]));
      if (turns == 0) first = time;
      else this.period = (time - first) / turns;
      turns++;
    }
  }

  private measureSpectrum(from: i32, step: f64): void {
    const size = this.signal.length - from;
    const values = complexes(size);
    for (let n = 0; n < size; n++) values[n] = complex(this.signal[from + n] * (1 - Math.cos((TWO_PI * n) / size)));
    dft(values);
    for (let bin = 0; bin < this.spectrum.length; bin++) {
      this.spectrum[bin] = (magnitude(values[bin]) * (bin == 0 ? 1 : 2)) / size;
      this.frequencies[bin] = bin / (step * size);
    }
  }
}
