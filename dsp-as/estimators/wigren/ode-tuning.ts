// Runs the ODE filters on a signal in any units: scaled to unit power and a period of 2π, first through the Kalman
// filter with a smoothing differentiator, then through the EKF, which starts from the Kalman filter's coefficients.

import { Complexes, Doubles, complex, complexes, doubles, fromReal, re } from '../../math/complex';
import { TWO_PI } from '../../math/scalar';
import { Sound } from '../shared/sound';
import { HarmonicSearch } from '../shared/harmonic-search';
import { OdeEkf } from './ode-ekf';
import { OdeFit, OdeUnits } from './ode-fit';
import { OdeKalman } from './ode-kalman';

/** The longest midpoint step, in radians of the fundamental. The rule errs in frequency by a sixth of its square. */
const MAX_STEP_RADIANS: f64 = 0.05;
/** The EKF's settings are chosen on this many periods, and on at least this many samples. */
const TUNING_PERIODS: f64 = 32;
const MIN_TUNING: f64 = 2048;
/** Half the width of each of the smoother's two moving averages, in radians of the fundamental. */
const SMOOTHING_RADIANS: f64 = 0.15;
/** Keeps the filter stable on a signal with no noise, where the model's own error is what is left. */
const MIN_NOISE: f64 = 1e-4;
/** The prior variance of every state, in the scaled units. */
const FIRST_VARIANCE: f64 = 1;
/** How fast the state follows the measurements, in multiples of the fundamental. The EKF halves it pass by pass. */
const FIRST_RATE: f64 = 4;
const LAST_RATE: f64 = 0.125;
/** Widens the Kalman filter's covariance once the EKF has a fit of its own, so that its bias is not kept. */
const COVARIANCE_INFLATION: f64 = 8;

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

/** The slope is that of the fundamental through each two samples, which are `interval` radians of it apart. */
function smoothedPoints(signal: Complexes, interval: f64): Complexes {
  const smooth = doubles(signal.length);
  const points = complexes(signal.length);
  for (let n = 0; n < signal.length; n++) smooth[n] = re(signal[n]);
  const reach = <i32>(SMOOTHING_RADIANS / interval);
  movingAverage(movingAverage(smooth, reach), reach);
  const cos = Math.cos(interval);
  const sin = Math.sin(interval);
  for (let n = 0; n < signal.length - 1; n++) {
    points[n] = complex(smooth[n], (smooth[n + 1] - cos * smooth[n]) / sin);
  }
  return points;
}

/** The variance of white noise, from a second difference with its null on the fundamental. */
function noiseOf(signal: Complexes, interval: f64): f64 {
  const middle = 2 * Math.cos(interval);
  let roughness: f64 = 0;
  for (let n = 2; n < signal.length; n++) {
    roughness += (re(signal[n - 2]) - middle * re(signal[n - 1]) + re(signal[n])) ** 2;
  }
  return roughness / ((2 + middle * middle) * (signal.length - 2));
}

export class OdeTuning {
  /** In samples. */
  readonly period: f64;
  /** The smoothed (u, u′) at each sample. */
  private readonly smoothed: Complexes;
  /** The signal and those points from the end of any lead-in, which no orbit could leave as suddenly. */
  private readonly signal: Complexes;
  private readonly points: Complexes;
  private readonly units: OdeUnits;
  /** In radians of the fundamental. */
  private readonly interval: f64;
  private readonly noise: f64;

  constructor(
    samples: Doubles,
    step: f64,
    private readonly degree: i32,
  ) {
    const sound = new Sound(fromReal(samples), true);
    const period =
      1 / max(new HarmonicSearch(sound, 1).first(sound.onset, sound.length).frequency, 1 / <f64>sound.length);
    const interval = TWO_PI / period;
    const smoothed = smoothedPoints(sound.samples, interval);
    const onset = sound.onset > period ? sound.onset : 0;
    this.period = period;
    this.interval = interval;
    this.smoothed = smoothed;
    this.signal = onset == 0 ? sound.samples : sound.samples.slice<Complexes>(onset);
    this.points = onset == 0 ? smoothed : smoothed.slice<Complexes>(onset);
    this.units = new OdeUnits(re(sound.offset), sound.scale, interval / step);
    this.noise = max(noiseOf(sound.samples, interval), MIN_NOISE);
  }

  fitKalman(): OdeFit {
    return this.fit(this.prepare(this.kalman(), FIRST_RATE));
  }

  /** Each pass starts from the coefficients of the likeliest before it, with less process noise. */
  fitEkf(): OdeFit {
    const kalman = this.trialRun(this.prepare(this.kalman(), FIRST_RATE));
    let start = kalman;
    let bestStart = start;
    let bestRate = FIRST_RATE;
    let leastCost = Infinity;
    for (let rate = FIRST_RATE; rate >= LAST_RATE; rate /= 2) {
      const filter = this.trialRun(this.ekfFrom(start, kalman, rate));
      if (filter.cost() >= leastCost) continue;
      leastCost = filter.cost();
      bestStart = start;
      bestRate = rate;
      start = filter;
    }
    return this.fit(this.ekfFrom(bestStart, kalman, bestRate));
  }

  private substeps(): i32 {
    return <i32>ceil(this.interval / MAX_STEP_RADIANS);
  }

  private kalman(): OdeEkf {
    return new OdeKalman(this.degree, this.interval, this.substeps(), this.points);
  }

  /** The Kalman filter's covariance limits the first corrections, which could otherwise make the ODE unstable. */
  private ekfFrom(start: OdeEkf, kalman: OdeEkf, rate: f64): OdeEkf {
    const filter = this.prepare(new OdeEkf(this.degree, this.interval, this.substeps()), rate);
    for (let i = 0; i < filter.position; i++) {
      filter.stateRe[i] = start.stateRe[i];
      for (let at = i * filter.covariance.stride, end = at + filter.position; at < end; at++) {
        filter.covariance.re[at] = kalman.covariance.re[at] * (start == kalman ? 1 : COVARIANCE_INFLATION);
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

  private trialRun(filter: OdeEkf): OdeEkf {
    filter.trialRun(this.signal, <i32>min<f64>(max(TUNING_PERIODS * this.period, MIN_TUNING), this.signal.length));
    return filter;
  }

  /** A lead-in keeps its smoothed points. */
  private fit(filter: OdeEkf): OdeFit {
    const estimates = filter.run(this.signal, 1).signal;
    const onset = this.smoothed.length - estimates.length;
    for (let n = 0; n < estimates.length; n++) this.smoothed[onset + n] = estimates[n];
    return new OdeFit(filter, this.smoothed, this.degree, this.units);
  }
}
