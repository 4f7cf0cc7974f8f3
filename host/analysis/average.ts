import type { Reading } from '../../worklet/reading.js';
import { toCents, toRatio } from '../util/cents.js';

/** A floor on a reading's uncertainty, so that one overconfident reading cannot dominate the weighted mean. */
const MIN_UNCERTAINTY_CENTS = 1;
/** The share of readings that is trimmed at either extreme, as outliers from a note's attack. */
const TRIM_SHARE = 0.1;

export interface Average {
  readonly frequency: number;
  /** In cents: the readings' own uncertainty or their scatter, whichever is more. */
  readonly uncertainty: number;
  readonly inharmonicity: number;
}

/**
 * Averages pitched readings under a Hann window, which cancels a vibrato of two or more cycles and plays down a pluck's
 * attack. Successive readings share their errors, so averaging is not taken to shrink the uncertainty.
 */
export function average(readings: readonly Reading[]): Average {
  const weights = readings.map(
    ({ uncertainty }, index) =>
      Math.sin((Math.PI * (index + 1)) / (readings.length + 1)) ** 2 / (uncertainty ** 2 + MIN_UNCERTAINTY_CENTS ** 2),
  );
  const total = weights.reduce((sum, weight) => sum + weight);
  const mean = (of: (reading: Reading) => number): number =>
    readings.reduce((sum, reading, index) => sum + weights[index] * of(reading), 0) / total;

  const frequency = toRatio(mean((reading) => toCents(reading.frequency)));
  const scatter = Math.sqrt(mean((reading) => toCents(reading.frequency / frequency) ** 2));
  const uncertainty = Math.max(
    scatter,
    mean((reading) => reading.uncertainty),
  );
  return { frequency, uncertainty, inharmonicity: mean((reading) => reading.inharmonicity) };
}

/** The trimmed mid-range of the pitch, which gives a vibrato's centre after a single cycle. */
export function midRange(readings: readonly Reading[]): number {
  const sorted = readings.map(({ frequency }) => frequency).sort((a, b) => a - b);
  const trimmed = Math.round(TRIM_SHARE * sorted.length);
  return Math.sqrt(sorted[trimmed] * sorted[sorted.length - 1 - trimmed]);
}
