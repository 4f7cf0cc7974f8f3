/** Spectral lines of a capture, measured on the input and so apart from the estimator under study. */
import { arBatch } from '../../../estimators/index.js';
import { meanSquare, runningSum, series } from '../experiments/synthesis.js';
import { medianPitch, toDb } from './test-signal.js';

/** A line this far below the strongest is rounding or noise. */
const LINE_RANGE_DB = 60;
/** The first partial is looked for this far on either side of the pitch. */
const SEARCH_CENTS = 100;
/** A first partial with less than this share of the power is pulled aside by its neighbours. */
const MIN_PARTIAL_SHARE = 0.01;

export interface Line {
  /** In cycles a sample. */
  frequency: number;
  /** RMS, in dBFS. */
  level: number;
}

const hann = (samples: Float64Array): Float64Array =>
  samples.map((value, n) => value * (1 - Math.cos((2 * Math.PI * n) / samples.length)));

/** The power of the sinusoid whose phase at sample n is `turns(n)` cycles. */
function powerAlong(windowed: Float64Array, turns: (n: number) => number): number {
  let [re, im] = [0, 0];
  windowed.forEach((value, n) => {
    re += value * Math.cos(2 * Math.PI * turns(n));
    im += value * Math.sin(2 * Math.PI * turns(n));
  });
  return (2 * (re ** 2 + im ** 2)) / windowed.length ** 2;
}

/** The lines that matter, rising, with their least-squares levels. Of those too close to resolve, the strongest stands for all. */
export async function measureLines(samples: Float64Array, found: readonly number[]): Promise<Line[]> {
  const windowed = hann(samples);
  const strongestFirst = found
    .map((frequency) => ({ frequency, power: powerAlong(windowed, (n) => frequency * n) }))
    .sort((a, b) => b.power - a.power);
  const frequencies: number[] = [];
  for (const { frequency } of strongestFirst) {
    if (frequencies.every((other) => Math.abs(other - frequency) * samples.length >= 1)) frequencies.push(frequency);
  }
  const { re, im } = (await arBatch(samples, { frequencies, order: 0 })).amplitudes;
  const lines = frequencies.map((frequency, k) => ({ frequency, level: toDb((re[k] ** 2 + im[k] ** 2) / 2) }));
  const floor = Math.max(...lines.map(({ level }) => level)) - LINE_RANGE_DB;
  return lines.filter(({ level }) => level > floor).sort((a, b) => a.frequency - b.frequency);
}

/** How many cents the first partial lies above a pitch track; undefined if there is no strong one near it. */
export function firstPartialCents(samples: Float64Array, track: Float64Array): number | undefined {
  const typical = medianPitch(track);
  const [windowed, turns] = [hann(samples), runningSum(track.map((frequency) => frequency || typical))];
  const powers = series(2 * SEARCH_CENTS + 1, (step) => {
    const ratio = 2 ** ((step - SEARCH_CENTS) / 1200);
    return powerAlong(windowed, (n) => ratio * turns[n]);
  });
  const peak = Math.max(...powers);
  const cents = powers.indexOf(peak) - SEARCH_CENTS;
  return Math.abs(cents) < SEARCH_CENTS && peak > MIN_PARTIAL_SHARE * meanSquare(samples) ? cents : undefined;
}
