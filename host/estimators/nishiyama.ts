// K. Nishiyama, "Nonlinear Estimation of Harmonic Signals".
import { MAX_ORDER, analytic, choice, complexes, fundamental, only, reals, sameLength, whole } from './arguments.js';
import type { Complex, Signal } from './signals.js';
import { call, converged } from './wasm.js';

const MIN_LENGTH = 16;
const MAX_PREDICTOR_ORDER = 128;

export interface HarmonicOptions {
  /** How many harmonics the signal has, 1 to 32. The signal needs 2·harmonics + 2 samples, and at least 16. */
  harmonics: number;
  /** The fundamental at the start, in cycles a sample. Left out, it is estimated. */
  frequency?: number;
}

export interface NheOptions extends HarmonicOptions {
  /** `modal` (the default) tunes itself to the signal. `companion` is the filter as printed, with the paper's settings. */
  form?: 'modal' | 'companion';
}

export interface HarmonicEstimate {
  /** The estimate of the noise-free signal. */
  signal: Complex;
  /** The fundamental at each sample, in cycles a sample. */
  frequency: Float64Array;
}

export interface SinusoidOptions {
  /** How many sinusoids the signal has, 1 to 32. The signal needs 2·sinusoids + 2 samples, and at least 16. */
  sinusoids: number;
}

export interface SvdStartOptions extends SinusoidOptions {
  /** The predictor's length L: more than `sinusoids`, up to 128. The first 3·L samples are used. Default 20 or more. */
  order?: number;
}

export interface SvdStart {
  /** The predictor's roots nearest the unit circle, nearest first. */
  roots: Complex;
  /** Their frequencies, in cycles a sample. */
  frequencies: Float64Array;
  /** The frequency of the strongest. */
  fundamental: number;
}

export interface SinusoidEstimate {
  /** The estimate of the noise-free signal. */
  signal: Complex;
  /** The frequencies at the last sample, rising, in cycles a sample. */
  frequencies: Float64Array;
}

export interface Quality {
  /** CR: the squared correlation of the estimate with the clean signal, from 0 to 1. */
  correlation: number;
  /** NR: the error left over the noise put in, in dB. Lower is better. */
  noiseReduction: number;
}

const shortest = (order: number): number => Math.max(MIN_LENGTH, 2 * order + 2);

async function follow(name: string, signal: Signal, options: HarmonicOptions): Promise<HarmonicEstimate> {
  const harmonics = whole('harmonics', options.harmonics, 1, MAX_ORDER);
  const frequency = options.frequency === undefined ? 0 : fundamental('frequency', options.frequency);
  return call(name, await analytic(signal, shortest(harmonics)), harmonics, frequency);
}

/** The samples plus j times their Hilbert transform. The array is taken as one period, so its two ends ring. */
export async function hilbert(samples: ArrayLike<number>): Promise<Complex> {
  return call('analyticSignal', reals('samples', samples));
}

/** The nonlinear harmonic estimator: takes one harmonic tone out of white noise, and follows its fundamental. */
export async function nhe(signal: Signal, options: NheOptions): Promise<HarmonicEstimate> {
  const form = choice('form', only(options, 'harmonics', 'frequency', 'form').form, ['modal', 'companion']);
  return converged('nhe', await follow(form === 0 ? 'modalNhe' : 'companionNhe', signal, options));
}

/** The paper's baseline: averages each sample with those one period before and after, at the starting pitch. */
export async function adaptiveComb(signal: Signal, options: HarmonicOptions): Promise<HarmonicEstimate> {
  return converged('adaptiveComb', await follow('adaptiveComb', signal, only(options, 'harmonics', 'frequency')));
}

/** The nonlinear multiple sinusoidal estimator: takes sinusoids at unrelated frequencies out of white noise. */
export async function nmse(signal: Signal, options: SinusoidOptions): Promise<SinusoidEstimate> {
  const sinusoids = whole('sinusoids', only(options, 'sinusoids').sinusoids, 1, MAX_ORDER);
  return converged(
    'nmse',
    await call<SinusoidEstimate>('nmse', await analytic(signal, shortest(sinusoids)), sinusoids),
  );
}

/** The frequencies at the start of a signal, by linear prediction through a truncated SVD. */
export async function svdStart(signal: Signal, options: SvdStartOptions): Promise<SvdStart> {
  const sinusoids = whole('sinusoids', only(options, 'sinusoids', 'order').sinusoids, 1, MAX_ORDER);
  const order = options.order === undefined ? 0 : whole('order', options.order, sinusoids + 1, MAX_PREDICTOR_ORDER);
  return call('svdStart', await analytic(signal, Math.max(shortest(sinusoids), order + sinusoids)), sinusoids, order);
}

/** Scores an estimate by the paper's CR and NR. Real arrays are scored as they are. */
export async function quality(clean: Signal, noisy: Signal, estimate: Signal): Promise<Quality> {
  const truth = complexes('clean', clean);
  const others = Object.entries({ noisy, estimate }).map(([name, signal]) => {
    const values = complexes(name, signal);
    sameLength(name, values.re.length, 'clean', truth.re.length);
    return values;
  });
  return call('quality', truth, ...others);
}
