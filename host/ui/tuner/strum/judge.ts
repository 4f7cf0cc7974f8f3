import { formatSigned } from '../../format.js';

/** Whole cents, unless the band of being in tune is narrower. The verdict is that of the figure as it is written. */
export function judge(cents: number, tolerance: number): { figure: string; verdict: 'flat' | 'in-tune' | 'sharp' } {
  const decimals = tolerance < 1 ? 1 : 0;
  const isInside = Number(Math.abs(cents).toFixed(decimals)) <= tolerance;
  return { figure: formatSigned(cents, decimals), verdict: isInside ? 'in-tune' : cents < 0 ? 'flat' : 'sharp' };
}
