// K. Nishiyama, "Nonlinear Estimation of Harmonic Signals".
import { MAX_ORDER, choice, complexes, fundamental, isPrinted, only, reals, sameLength } from './arguments.js';
import { sound, whole, type Settings } from './arguments.js';
import type { Checked, Complex, Signal } from './signals.js';
import { call, converged, type Argument } from './wasm.js';

const MIN_LENGTH = 16;
const MAX_PREDICTOR_ORDER = 128;
const FORMS = ['modal', 'companion'] as const;

/** `modal` (the default) tunes itself to the signal. `companion` is the filter as printed, with the paper's settings. */
type Form = (typeof FORMS)[number];

export interface HarmonicOptions {
  /** How many harmonics the signal has, 1 to 32. The signal needs 2·harmonics + 2 samples, and at least 16. */
  harmonics: number;
  /** The fundamental at the start, in cycles a sample. Left out, it is estimated. */
  frequency?: number;
}

export interface NheOptions extends HarmonicOptions {
  form?: Form;
}

export interface AdaptiveCombOptions extends HarmonicOptions {
  /** How a pitch that is left out is found: `auto` (the default) as by `nhe`, `printed` by the paper's SVD start. */
  settings?: Settings;
}

export interface HarmonicEstimate extends Checked {
  /** The estimate of the noise-free tone, without any offset. */
  signal: Complex;
  /** The fundamental at each sample, in cycles a sample; 0 where no tone was found. */
  frequency: Float64Array;
}

export interface SinusoidOptions {
  /** How many sinusoids the signal has, 1 to 32. The signal needs 2·sinusoids + 2 samples, and at least 16. */
  sinusoids: number;
}

export interface NmseOptions extends SinusoidOptions {
  form?: Form;
}

export interface SvdStartOptions extends SinusoidOptions {
  /**
   * Asks for the start as printed, on the first 3·L samples. L is the predictor's length: more than `sinusoids`, up to
   * 128, and 20 in the paper. Left out, the start is sized from the signal.
   */
  order?: number;
}

export interface SvdStart extends Checked {
  /** The predictor's roots nearest the unit circle, nearest first. Last is a 0 for each sinusoid that was not found. */
  roots: Complex;
  /** Their frequencies, in cycles a sample. */
  frequencies: Float64Array;
  /** The frequency of the strongest. */
  fundamental: number;
}

export interface SinusoidEstimate extends Checked {
  /** The estimate of the noise-free signal, without any offset. */
  signal: Complex;
  /** The frequencies where the sound ends, rising, in cycles a sample; 0 for each sinusoid that was not found. */
  frequencies: Float64Array;
}

export interface Quality {
  /** CR: the squared correlation of the estimate with the clean signal, from 0 to 1. */
  correlation: number;
  /** NR: the error left over the noise put in, in dB. Lower is better. */
  noiseReduction: number;
}

const shortest = (order: number): number => Math.max(MIN_LENGTH, 2 * order + 2);

function harmonicArguments(signal: Signal, options: HarmonicOptions): Argument[] {
  const harmonics = whole('harmonics', options.harmonics, 1, MAX_ORDER);
  const frequency = options.frequency === undefined ? 0 : fundamental('frequency', options.frequency);
  return [...sound(signal, shortest(harmonics)), harmonics, frequency];
}

const formOf = (form: Form | undefined): Form => FORMS[choice('form', form, FORMS)];

/** The samples plus j times their Hilbert transform. The array is taken as one period, so its two ends ring. */
export async function hilbert(samples: ArrayLike<number>): Promise<Complex> {
  return call('analyticSignal', reals('samples', samples));
}

/** The nonlinear harmonic estimator: takes one harmonic tone out of noise, and follows its fundamental. */
export async function nhe(signal: Signal, options: NheOptions): Promise<HarmonicEstimate> {
  const form = formOf(only(options, 'harmonics', 'frequency', 'form').form);
  return converged('nhe', await call<HarmonicEstimate>(`${form}Nhe`, ...harmonicArguments(signal, options)));
}

/** The paper's baseline: averages each sample with those one period before and after, at the starting pitch. */
export async function adaptiveComb(signal: Signal, options: AdaptiveCombOptions): Promise<HarmonicEstimate> {
  const printed = isPrinted(only(options, 'harmonics', 'frequency', 'settings').settings);
  const estimate = await call<HarmonicEstimate>('adaptiveComb', ...harmonicArguments(signal, options), printed);
  return converged('adaptiveComb', estimate);
}

/** The nonlinear multiple sinusoidal estimator: takes sinusoids at unrelated frequencies out of noise. */
export async function nmse(signal: Signal, options: NmseOptions): Promise<SinusoidEstimate> {
  const sinusoids = whole('sinusoids', only(options, 'sinusoids', 'form').sinusoids, 1, MAX_ORDER);
  const name = `${formOf(options.form)}Nmse`;
  return converged('nmse', await call<SinusoidEstimate>(name, ...sound(signal, shortest(sinusoids)), sinusoids));
}

/** The frequencies at the start of a sound, by linear prediction through a truncated SVD. */
export async function svdStart(signal: Signal, options: SvdStartOptions): Promise<SvdStart> {
  const sinusoids = whole('sinusoids', only(options, 'sinusoids', 'order').sinusoids, 1, MAX_ORDER);
  const order = options.order === undefined ? 0 : whole('order', options.order, sinusoids + 1, MAX_PREDICTOR_ORDER);
  return call('svdStart', ...sound(signal, Math.max(shortest(sinusoids), order + sinusoids)), sinusoids, order);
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
