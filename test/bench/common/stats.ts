export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export const energy = (samples: ArrayLike<number>) => dot(samples, samples);

export const rms = (samples: ArrayLike<number>) => Math.sqrt(energy(samples) / samples.length);

export const share = <T>(values: T[], test: (value: T) => boolean) => values.filter(test).length / values.length;

/** Nearest-rank quantile. Infinite values sort last; no values give NaN. */
export function quantile(values: ArrayLike<number>, q: number): number {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.max(0, Math.ceil(q * sorted.length) - 1)] ?? NaN;
}

/** At most `count` items, evenly spread, keeping the first and the last. */
export function spread<T>(items: T[], count: number): T[] {
  if (items.length <= count) return items;
  const step = (items.length - 1) / (count - 1);
  return Array.from({ length: count }, (_, i) => items[Math.round(i * step)]);
}

/** One Gaussian number from two uniform ones. */
export const boxMuller = (uniform: () => number) =>
  Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());

/** A record with the same keys, and each value converted. */
export const mapValues = <A, B>(record: Record<string, A>, convert: (value: A, key: string) => B): Record<string, B> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, convert(value, key)]));
