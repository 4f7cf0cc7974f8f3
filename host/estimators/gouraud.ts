// T. Gouraud, F. Auger and M. Guglielmi, "Recursive Estimation of Signals in an Autoregressive Noise".
import { MAX_LENGTH, MAX_MAGNITUDE, MAX_ORDER, complexes, cycles, fundamental } from './arguments.js';
import { only, ranged, reals, sound, whole } from './arguments.js';
import type { Checked, Complex, ComplexLike, Signal } from './signals.js';
import { call, converged, type Argument } from './wasm.js';

const MAX_FREQUENCIES = 64;
const MIN_FORGETTING = 0.5;
const DEFAULT_GROWTH = 0.99;

export interface ArOptions {
  /** The sinusoids' frequencies in cycles a sample: 1 to 64, all different. 0 is DC. */
  frequencies: ArrayLike<number>;
  /** The order p of the noise, 0 (white) to 32. The signal needs 2·p samples, and one for each frequency. */
  order: number;
  /** λ, from 0.5 to 1. The estimate remembers about 1/(1 − λ) samples. Default 1, which forgets nothing. */
  forgetting?: number;
}

export interface ArRlsOptions extends ArOptions {
  /** λ at the start, from which it grows to `forgetting`. Default: the same as `forgetting`. */
  initialForgetting?: number;
  /** α, the share of the gap between the two that is left after each sample. Default 0.99. */
  forgettingGrowth?: number;
}

export interface ArEkfOptions {
  /** A guess at the fundamental, in cycles a sample, good to about 2 %. */
  frequency: number;
  /** How many harmonics to fit besides DC, 1 to 32. */
  harmonics: number;
  /** The order p of the noise, 0 (white) to 32. */
  order: number;
  /** The standard deviation of the fundamental's change in one sample, in cycles a sample. Default 0. */
  frequencyDrift?: number;
  /** The same for each whitened amplitude μ, as a share of the signal's RMS. Default 0. */
  amplitudeDrift?: number;
  /** The same for each noise coefficient. Default 0. */
  noiseDrift?: number;
}

export interface ArEstimate extends Checked {
  /** The complex amplitude B of each sinusoid after the last sample, as in B·e^(2πj·frequency·n). */
  amplitudes: Complex;
  /** a_1 … a_p of the noise w[n] = −Σ a_l·w[n−l] + u[n]. */
  noiseCoefficients: Complex;
  /** The sum of the sinusoids. The recursive estimators pass the input until they have a sample for each unknown. */
  signal: Complex;
}

export interface ArEkfEstimate extends ArEstimate {
  /** The fundamental at each sample, in cycles a sample. */
  frequency: Float64Array;
}

export interface CramerRaoOptions {
  /** As for `arRls`. */
  frequencies: ArrayLike<number>;
  /** The number of samples. */
  length: number;
  /** The variance of the white noise u that drives the noise. */
  noiseVariance: number;
  /** a_1 … a_p, real or complex. Default: none, for white noise. */
  noiseCoefficients?: ComplexLike | ArrayLike<number>;
}

function distinctFrequencies(values: ArrayLike<number>): Float64Array {
  const frequencies = reals('frequencies', values, 1, MAX_FREQUENCIES);
  frequencies.forEach((frequency, k) => {
    ranged(`frequencies[${k}]`, frequency, -1, 1, 'cycles a sample');
    const first = frequencies.findIndex((other) => Number.isInteger(other - frequency));
    if (first < k) throw new RangeError(`frequencies[${k}] is the same sinusoid as frequencies[${first}]`);
  });
  return frequencies;
}

const lambda = (name: string, value: number | undefined): number => ranged(name, value ?? 1, MIN_FORGETTING, 1);

function modelOf(signal: Signal, options: ArOptions): Argument[] {
  const frequencies = distinctFrequencies(options.frequencies);
  const order = whole('order', options.order, 0, MAX_ORDER);
  return [...sound(signal, frequencies.length + 2 * order), frequencies, order];
}

/** λ-RLS: the amplitudes of sinusoids of known frequency in coloured noise, one sample at a time. */
export async function arRls(signal: Signal, options: ArRlsOptions): Promise<ArEstimate> {
  only(options, 'frequencies', 'order', 'forgetting', 'initialForgetting', 'forgettingGrowth');
  const last = lambda('forgetting', options.forgetting);
  const first = lambda('initialForgetting', options.initialForgetting ?? last);
  const growth = ranged('forgettingGrowth', options.forgettingGrowth ?? DEFAULT_GROWTH, 0, 1);
  return converged('arRls', await call<ArEstimate>('arRls', ...modelOf(signal, options), first, last, growth));
}

/** The estimate that `arRls` ends on, solved in one step. Its `signal` uses the final amplitudes throughout. */
export async function arBatch(signal: Signal, options: ArOptions): Promise<ArEstimate> {
  const forgetting = lambda('forgetting', only(options, 'frequencies', 'order', 'forgetting').forgetting);
  return converged('arBatch', await call<ArEstimate>('arBatch', ...modelOf(signal, options), forgetting));
}

/** The EKF: DC and the harmonics of a roughly known fundamental in coloured noise. `amplitudes` starts with DC. */
export async function arEkf(signal: Signal, options: ArEkfOptions): Promise<ArEkfEstimate> {
  only(options, 'frequency', 'harmonics', 'order', 'frequencyDrift', 'amplitudeDrift', 'noiseDrift');
  const frequency = fundamental('frequency', options.frequency);
  const harmonics = whole('harmonics', options.harmonics, 1, MAX_ORDER);
  const order = whole('order', options.order, 0, MAX_ORDER);
  const drifts = [
    cycles('frequencyDrift', options.frequencyDrift ?? 0, 0),
    ranged('noiseDrift', options.noiseDrift ?? 0, 0, 1),
    ranged('amplitudeDrift', options.amplitudeDrift ?? 0, 0, 1),
  ];
  const values = sound(signal, harmonics + 2 + 2 * order);
  return converged('arEkf', await call<ArEkfEstimate>('arEkf', ...values, frequency, harmonics, order, ...drifts));
}

/** The Cramér-Rao bound: the least mean squared error that an unbiased estimate of each amplitude can have. */
export async function cramerRao(options: CramerRaoOptions): Promise<Float64Array> {
  only(options, 'frequencies', 'length', 'noiseVariance', 'noiseCoefficients');
  const frequencies = distinctFrequencies(options.frequencies);
  const length = whole('length', options.length, frequencies.length, MAX_LENGTH);
  const variance = ranged('noiseVariance', options.noiseVariance, 0, MAX_MAGNITUDE);
  const coefficients = complexes('noiseCoefficients', options.noiseCoefficients ?? [], 0, MAX_ORDER);
  const bound = await call<Float64Array>('amplitudeBound', frequencies, length, coefficients);
  if (bound.length === 0) throw new RangeError('noiseCoefficients must put every pole inside the unit circle');
  if (bound[0] === Infinity) throw new RangeError(`frequencies are too close to tell apart in ${length} samples`);
  return bound.map((value) => value * variance);
}
