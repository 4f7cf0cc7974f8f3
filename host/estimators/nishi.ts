// K. Nishi, "Kalman Filter Analysis for Quasi-Periodic Signals". Time is counted in samples.
import { MAX_MAGNITUDE, MAX_ORDER, choice, cycles, fundamental, isArray } from './arguments.js';
import { only, ranged, reals, sameLength, sound, whole } from './arguments.js';
import type { Complex, Signal } from './signals.js';
import { call, converged, type Argument } from './wasm.js';

/** 120 dB. Past it the Riccati equation loses its precision. */
const MAX_SNR = 1e12;

/** The fundamental in cycles a sample: one number, or one for each sample, such as `nhe` returns. */
export type Pitch = number | ArrayLike<number>;

export interface KalmanBucyOptions {
  frequency: Pitch;
  /** The mean power x̄_n² of each harmonic, 1 to 32 of them. */
  powers: ArrayLike<number>;
  /** σ_v², the variance of the complex noise. */
  noiseVariance: number;
  /** σ_a², the variance that each harmonic's relative amplitude gains in a sample, 0 to 1. Default 0. */
  amplitudeFluctuation?: number;
  /** σ_ω², the variance that the fundamental's phase gains in a sample, in radians squared, 0 to 1. Default 0. */
  pitchFluctuation?: number;
  /** `full` (the default) solves the matrix Riccati equation, `independent` one a harmonic, and `steady` their limit. */
  form?: 'full' | 'independent' | 'steady';
}

/** With only `constantWidth` the comb is constant-BW, with only `proportionalWidth` constant-Q, with both composite. */
export interface CombShape {
  /** The number of teeth, 1 to 32. */
  harmonics: number;
  /** The −3 dB width that every tooth has, in cycles a sample. Default 0. */
  constantWidth?: number;
  /** Tooth n has n times this width. The two widths add in squares. Default 0. */
  proportionalWidth?: number;
}

export interface CombOptions extends CombShape {
  frequency: Pitch;
}

export interface CombResponseOptions extends CombShape {
  /** The fundamental, in cycles a sample. */
  frequency: number;
}

export interface CombEstimate {
  /** The estimate of the noise-free signal. */
  signal: Complex;
  /** κ_n of each harmonic at the last sample, in radians a sample. It is p_n/σ_v², and π times the tooth's width. */
  gains: Float64Array;
}

export interface CombResponse {
  /** The complex gain at each of the frequencies asked for. */
  response: Complex;
  /** One pole in the z-plane for each tooth. */
  poles: Complex;
}

/** The checked signal, and its pitch at each sample. */
function withPitch(signal: Signal, frequency: Pitch): Argument[] {
  const pitch = isArray(frequency) ? reals('frequency', frequency) : fundamental('frequency', frequency);
  const [values, real] = sound(signal);
  const { length } = 're' in values ? values.re : values;
  if (typeof pitch === 'number') return [values, real, new Float64Array(length).fill(pitch)];
  sameLength('frequency', pitch.length, 'signal', length);
  const outside = pitch.findIndex((value) => Math.abs(value) > 0.5);
  if (outside >= 0) cycles(`frequency[${outside}]`, pitch[outside]);
  return [values, real, pitch];
}

function shapeOf(options: CombOptions): number[] {
  only(options, 'frequency', 'harmonics', 'constantWidth', 'proportionalWidth');
  const { harmonics, constantWidth = 0, proportionalWidth = 0 } = options;
  const widths = [cycles('constantWidth', constantWidth, 0), cycles('proportionalWidth', proportionalWidth, 0)];
  if (Math.max(...widths) < Number.EPSILON) throw new RangeError('constantWidth or proportionalWidth must be above 0');
  return [whole('harmonics', harmonics, 1, MAX_ORDER), ...widths];
}

/** The Kalman-Bucy filter: the best comb for harmonics of a known pitch whose amplitudes and pitch fluctuate. */
export async function kalmanBucy(signal: Signal, options: KalmanBucyOptions): Promise<CombEstimate> {
  only(options, 'frequency', 'powers', 'noiseVariance', 'amplitudeFluctuation', 'pitchFluctuation', 'form');
  const { amplitudeFluctuation = 0, pitchFluctuation = 0 } = options;
  const noise = ranged('noiseVariance', options.noiseVariance, 1 / MAX_MAGNITUDE, MAX_MAGNITUDE);
  const snrs = reals('powers', options.powers, 1, MAX_ORDER).map(
    (power, i) => ranged(`powers[${i}]`, power, 0, MAX_SNR * noise) / noise,
  );
  const fluctuations = [
    ranged('amplitudeFluctuation', amplitudeFluctuation, 0, 1),
    ranged('pitchFluctuation', pitchFluctuation, 0, 1),
  ];
  const form = choice('form', options.form, ['full', 'independent', 'steady']);
  if (form === 2 && Math.max(...fluctuations) === 0) {
    throw new RangeError(
      'amplitudeFluctuation or pitchFluctuation must be above 0, or the steady state passes nothing',
    );
  }
  const input = withPitch(signal, options.frequency);
  return converged('kalmanBucy', await call<CombEstimate>('kalmanBucy', ...input, snrs, ...fluctuations, form));
}

/** The all-pole comb: passes a band around each harmonic of a known pitch. */
export async function comb(signal: Signal, options: CombOptions): Promise<CombEstimate> {
  const shape = shapeOf(options);
  return converged('comb', await call<CombEstimate>('comb', ...withPitch(signal, options.frequency), ...shape));
}

/** The response of `comb` at `frequencies`, in cycles a sample, and its poles. */
export async function combResponse(
  frequencies: ArrayLike<number>,
  options: CombResponseOptions,
): Promise<CombResponse> {
  const shape = shapeOf(options);
  return call('combResponse', reals('frequencies', frequencies), fundamental('frequency', options.frequency), ...shape);
}
