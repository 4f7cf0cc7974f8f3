// T. Wigren, E. Abd-Elrady and T. Söderström, "Harmonic Signal Analysis with Kalman Filters Using Periodic Orbits of
// Nonlinear ODEs".
import { MAX_LENGTH, isPrinted, only, ranged, reals, whole, type Settings } from './arguments.js';
import type { Checked } from './signals.js';
import { call, converged } from './wasm.js';

const MAX_DEGREE = 5;
const MIN_LENGTH = 16;
const MAX_STEP = 1e12;

export interface OdeOptions {
  /** The time between samples, in the unit that the coefficients should have. */
  step: number;
  /** The highest power of y and of y′, 1 to 5. There must be at least 16 samples, and two for each coefficient. */
  degree: number;
  /** `auto` (the default) suits any amplitude and period. `printed` are the paper's, for amplitude 2 and period 2π. */
  settings?: Settings;
}

export interface OdeEstimate extends Checked {
  /** θ of y″ = Σ θ_lm·y^l·y′^m after the last sample. θ_lm is at l·(degree + 1) + m. */
  coefficients: Float64Array;
  /** The estimate of the noise-free signal y. */
  signal: Float64Array;
  /** The estimate of y′. */
  derivative: Float64Array;
}

export interface OrbitOptions {
  /** The time between the samples returned. */
  step: number;
  /** How many samples to return. The first half is left for the orbit to settle; the second is measured. */
  length: number;
  /** y and y′ at the start, such as a fit's last `signal` and `derivative`. */
  start: ArrayLike<number>;
}

export interface Orbit {
  /** y at each step. */
  signal: Float64Array;
  /** y′ at each step. */
  derivative: Float64Array;
  /** In the unit of `step`; 0 if the second half holds no whole turn. */
  period: number;
  /** The peak amplitude at each of `frequencies`, through a Hann window. */
  spectrum: Float64Array;
  /** In cycles per unit of time. */
  frequencies: Float64Array;
}

const timeStep = (step: number): number => ranged('step', step, 1 / MAX_STEP, MAX_STEP);

async function fit(extended: boolean, samples: ArrayLike<number>, options: OdeOptions): Promise<OdeEstimate> {
  const step = timeStep(only(options, 'step', 'degree', 'settings').step);
  const degree = whole('degree', options.degree, 1, MAX_DEGREE);
  const printed = isPrinted(options.settings);
  const values = reals('samples', samples, Math.max(MIN_LENGTH, 2 * (degree + 1) ** 2));
  return call('fitOde', values, step, degree, extended, printed);
}

/** The EKF: fits a polynomial second-order ODE to a real periodic signal, starting from the Kalman filter's fit. */
export async function odeEkf(samples: ArrayLike<number>, options: OdeOptions): Promise<OdeEstimate> {
  return converged('odeEkf', await fit(true, samples, options));
}

/** The linear Kalman filter for the same ODE: quicker and steadier than `odeEkf`, but biased by noise. */
export async function odeKalman(samples: ArrayLike<number>, options: OdeOptions): Promise<OdeEstimate> {
  return converged('odeKalman', await fit(false, samples, options));
}

/** Simulates the ODE with these coefficients, and measures the period and spectrum of its orbit. */
export async function odeOrbit(coefficients: ArrayLike<number>, options: OrbitOptions): Promise<Orbit> {
  const step = timeStep(only(options, 'step', 'length', 'start').step);
  const length = whole('length', options.length, MIN_LENGTH, MAX_LENGTH);
  const start = reals('start', options.start, 2, 2);
  const values = reals('coefficients', coefficients, 4, (MAX_DEGREE + 1) ** 2);
  if (!Number.isInteger(Math.sqrt(values.length))) {
    throw new RangeError(`coefficients must number (degree + 1)², not ${values.length}`);
  }
  return converged('odeOrbit', await call<Orbit>('odeOrbit', values, step, length, ...start));
}
