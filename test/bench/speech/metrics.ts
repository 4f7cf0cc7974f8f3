import { dot, energy, mean } from '../common/stats.js';
import { fft } from './fft.js';

/** Ratios are clamped so that one perfect or muted file cannot dominate a mean. */
export const LIMIT_DB = 60;
export const TINY = 1e-30;

function centred(x: Float32Array): Float64Array {
  const y = new Float64Array(x);
  const offset = mean(y);
  for (let i = 0; i < y.length; i++) y[i] -= offset;
  return y;
}

function ratioDb(above: number, below: number): number {
  if (above === 0) return -LIMIT_DB;
  return Math.max(-LIMIT_DB, Math.min(LIMIT_DB, 10 * Math.log10(above / Math.max(below, TINY))));
}

/** How much quieter `output` is than `input`, in dB. */
export const attenuation = (input: Float32Array, output: Float32Array) => ratioDb(energy(input), energy(output));

/** Scale-invariant signal-to-distortion ratio of aligned signals, in dB (Le Roux et al. 2019). */
export function siSdr(reference: Float32Array, estimate: Float32Array): number {
  const s = centred(reference);
  const y = centred(estimate);
  const target = dot(s, y) ** 2 / energy(s);
  return ratioDb(target, energy(y) - target);
}

/** Normalised cross-correlation for `late` lagging `early` by 0 to `maxLag` samples. */
export function crossCorrelation(early: Float32Array, late: Float32Array, maxLag: number): Float64Array {
  const n = 2 ** Math.ceil(Math.log2(Math.max(early.length, late.length) + maxLag));
  const [aRe, aIm, bRe, bIm] = Array.from({ length: 4 }, () => new Float64Array(n));
  aRe.set(early);
  bRe.set(late);
  fft(aRe, aIm);
  fft(bRe, bIm);
  for (let k = 0; k < n; k++) {
    const re = bRe[k] * aRe[k] + bIm[k] * aIm[k];
    bIm[k] = bIm[k] * aRe[k] - bRe[k] * aIm[k];
    bRe[k] = re;
  }
  fft(bIm, bRe);
  const scale = n * Math.sqrt(energy(early) * energy(late)) + TINY;
  return bRe.slice(0, maxLag + 1).map((v) => v / scale);
}
