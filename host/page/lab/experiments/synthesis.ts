// The papers' test signals are made here, in plain arithmetic that is independent of the estimators.
import type { Complex } from '../../../estimators/index.js';

export interface Trial {
  /** Seeds the noise. */
  seed: number;
  snrDb?: number;
  length?: number;
}

export const series = (length: number, at: (n: number) => number): Float64Array =>
  new Float64Array(length).map((_, n) => at(n));

/** Gaussian numbers that depend on the seed alone: a Lehmer generator, and Box and Muller's transform. */
export function gaussians(seed: number): () => number {
  const modulus = 2 ** 31 - 1;
  let state = 1 + ((Math.imul(seed + 1, 0x9e3779b1) >>> 1) % (modulus - 1));
  const uniform = (): number => (state = (state * 48271) % modulus) / modulus;
  return () => Math.cos(2 * Math.PI * uniform()) * Math.sqrt(-2 * Math.log(uniform()));
}

export function runningSum(values: Float64Array): Float64Array {
  let sum = 0;
  return values.map((value) => (sum += value));
}

export const meanSquare = (values: Float64Array): number =>
  values.reduce((sum, value) => sum + value * value, 0) / values.length;

export const belowDb = (power: number, db: number): number => power * 10 ** (-db / 10);

/** Σ amplitude(m, n)·e^(j·(2π·m·turns[n] + phases[m − 1])), for harmonics m from 1. */
export function harmonicSum(
  turns: Float64Array,
  phases: readonly number[],
  amplitude: (m: number, n: number) => number,
): Complex {
  const part = (wave: (radians: number) => number): Float64Array =>
    turns.map((turn, n) =>
      phases.reduce((sum, phase, i) => sum + amplitude(i + 1, n) * wave(2 * Math.PI * (i + 1) * turn + phase), 0),
    );
  return { re: part(Math.cos), im: part(Math.sin) };
}

/** Adds stationary noise w[n] = pole·w[n−1] + u[n] of this variance. */
export function addNoise(clean: Float64Array, variance: number, gaussian: () => number, pole = 0): Float64Array {
  let noise = gaussian();
  return clean.map((value) => {
    noise = pole * noise + Math.sqrt(1 - pole * pole) * gaussian();
    return value + Math.sqrt(variance) * noise;
  });
}

export const addComplexNoise = (clean: Complex, variance: number, gaussian: () => number, pole = 0): Complex => ({
  re: addNoise(clean.re, variance / 2, gaussian, pole),
  im: addNoise(clean.im, variance / 2, gaussian, pole),
});
