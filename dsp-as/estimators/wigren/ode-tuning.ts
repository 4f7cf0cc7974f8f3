// Runs the ODE filters on a signal in any units: scaled to unit power and a period of 2π, first through the Kalman
// filter with a smoothing differentiator, then through the EKF, which starts from the Kalman filter's coefficients.

import { Complexes, Doubles, complex, complexes, doubles, re } from '../../math/complex';
import { TWO_PI } from '../../math/scalar';
import { normalise } from '../shared/estimator';
import { searchFundamental } from '../shared/harmonic-search';
import { OdeEkf } from './ode-ekf';
import { OdeFit, OdeUnits } from './ode-fit';
import { OdeKalman } from './ode-kalman';

/** The most samples that the period is measured over. */
const MAX_WINDOW: i32 = 1 << 17;
/** The longest Euler step, in radians of the fundamental. Euler's method adds about this much negative damping. */
const MAX_EULER_RADIANS: f64 = 0.004;
/** Half the width of each of the smoother's two moving averages, in radians of the fundamental. */
const SMOOTHING_RADIANS: f64 = 0.15;
/** Keeps the filter calm on a signal with no noise, where the model's own error is what is left. */
const MIN_NOISE: f64 = 1e-4;
/** Of every state before the first sample, in the scaled units. */
const FIRST_VARIANCE: f64 = 1;
/** How fast the state follows the measurements, in multiples of the fundamental. The EKF halves it pass by pass. */
const FIRST_RATE: f64 = 4;
const LAST_RATE: f64 = 0.125;
/** Widens the Kalman filter's covariance once the EKF has a fit of its own, so that its bias is not kept. */
const LOOSENING: f64 = 8;

function movingAverage(values: Doubles, reach: i32): Doubles {
  const sums = doubles(values.length + 1);
  for (let n = 0; n < values.length; n++) sums[n + 1] = sums[n] + values[n];
  for (let n = 0; n < values.length; n++) {
    const from = max(n - reach, 0);
    const to = min(n + reach + 1, values.length);
    values[n] = (sums[to] - sums[from]) / (to - from);
  }
  return values;
}

export class OdeTuning {
  private readonly signal: Complexes;
  /** The smoothed (u, u′) midway from each sample to the next. */
  private readonly points: Complexes;
  private units: OdeUnits = new OdeUnits(0, 1, 1);
  /** In radians of the fundamental. */
  private interval: f64 = 0;
  private noise: f64 = 0;

  constructor(
    samples: Doubles,
    step: f64,
    private readonly degree: i32,
  ) {
    const length = samples.length;
    const signal = complexes(length);
    this.signal = signal;
    this.points = complexes(length);
    let mean: f64 = 0;
    for (let n = 0; n < length; n++) mean += (samples[n] - mean) / (n + 1);
    for (let n = 0; n < length; n++) signal[n] = complex(samples[n] - mean);
    const scale = normalise(signal);
    this.interval = TWO_PI * max(abs(searchFundamental(signal, min(length, MAX_WINDOW), 1)), 1 / <f64>length);
    this.units = new OdeUnits(mean, scale, this.interval / step);
    this.differentiate();
  }

  fitKalman(): OdeFit {
    return this.fit(this.prepare(this.kalman(), FIRST_RATE));
  }

  /** Each pass starts from the coefficients of the likeliest before it, and trusts the ODE more. */
  fitEkf(): OdeFit {
    const kalman = this.rehearse(this.prepare(this.kalman(), FIRST_RATE));
    let start = kalman;
    let bestStart = start;
    let bestRate = FIRST_RATE;
    let leastCost = Infinity;
    for (let rate = FIRST_RATE; rate >= LAST_RATE; rate /= 2) {
      const filter = this.rehearse(this.ekfFrom(start, kalman, rate));
      if (filter.cost() >= leastCost) continue;
      leastCost = filter.cost();
      bestStart = start;
      bestRate = rate;
      start = filter;
    }
    return this.fit(this.ekfFrom(bestStart, kalman, bestRate));
  }

  private differentiate(): void {
    const signal = this.signal;
    const last = signal.length - 1;
    const smooth = doubles(signal.length);
    for (let n = 0; n <= last; n++) smooth[n] = re(signal[n]);
    const reach = <i32>(SMOOTHING_RADIANS / this.interval);
    movingAverage(movingAverage(smooth, reach), reach);
    for (let n = 0; n < last; n++) {
      this.points[n] = complex(0.5 * (smooth[n] + smooth[n + 1]), (smooth[n + 1] - smooth[n]) / this.interval);
    }
    // A second difference leaves little of the signal, and has six times the variance of white noise.
    let roughness: f64 = 0;
    for (let n = 1; n < last; n++) roughness += (re(signal[n - 1]) - 2 * re(signal[n]) + re(signal[n + 1])) ** 2;
    this.noise = max(roughness / (6 * (last - 1)), MIN_NOISE);
  }

  private substeps(): i32 {
    return <i32>ceil(this.interval / MAX_EULER_RADIANS);
  }

  private kalman(): OdeEkf {
    return new OdeKalman(this.degree, this.interval, this.substeps(), this.points);
  }

  /** The Kalman filter's covariance keeps the first, wild corrections from making an ODE that escapes. */
  private ekfFrom(start: OdeEkf, kalman: OdeEkf, rate: f64): OdeEkf {
    const filter = this.prepare(new OdeEkf(this.degree, this.interval, this.substeps()), rate);
    for (let i = 0; i < filter.position; i++) {
      filter.stateRe[i] = start.stateRe[i];
      for (let at = i * filter.covariance.stride, end = at + filter.position; at < end; at++) {
        filter.covariance.re[at] = kalman.covariance.re[at] * (start == kalman ? 1 : LOOSENING);
      }
    }
    return filter;
  }

  private prepare(filter: OdeEkf, rate: f64): OdeEkf {
    filter.noise = this.noise;
    filter.stateRe[filter.position] = re(this.points[0]);
    filter.processNoise[filter.velocity] = this.noise * rate ** 4 * this.interval ** 2;
    for (let i = 0; i < filter.size; i++) filter.covariance.addToDiagonal(i, FIRST_VARIANCE);
    return filter;
  }

  private rehearse(filter: OdeEkf): OdeEkf {
    filter.rehearse(this.signal, this.signal.length);
    return filter;
  }

  private fit(filter: OdeEkf): OdeFit {
    return new OdeFit(filter, filter.run(this.signal, 1).signal, this.degree, this.units);
  }
}
