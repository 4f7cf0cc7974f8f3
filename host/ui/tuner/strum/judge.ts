import { formatSigned } from '../../format.js';

/** Rounds to whole cents, or to tenths under a tolerance of 1 cent. The verdict is that of the rounded figure. */
export function judge(cents: number, tolerance: number): { figure: string; verdict: 'flat' | 'in-tune' | 'sharp' } {
  const decimals = tolerance < 1 ? 1 : 0;
  const isInside = Number(Math.abs(cents).toFixed(decimals)) <= tolerance;
  return { figure: formatSigned(cents, decimals), verdict: isInside ? 'in-tune' : cents < 0 ? 'flat' : 'sharp' };
}
