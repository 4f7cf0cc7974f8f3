/** The signal under study, and the plots and figures that every study has. */
import { quality, type Checked, type Complex } from '../../../estimators/index.js';
import { formatNumber } from '../../../ui/format.js';
import type { Clip } from '../../shell/view-api.js';
import { meanSquare, series } from '../experiments/synthesis.js';
import type { Plot, Trace } from '../plot.js';
import type { Figure } from '../study.js';

/** Of a capture, the loudest segment this long is used: short enough to hold one note, and to run in a moment. */
const EXCERPT_SECONDS = 0.2;
/** −100 dBFS. */
const MIN_CAPTURE_POWER = 1e-10;
const PERIODS_SHOWN = 6;

export const NO_TONE = 'No tone stands out from the noise.';

export interface TestSignal {
  noisy: Complex | Float64Array;
  /** Known only in an experiment. */
  clean?: Complex | Float64Array;
  /** Samples a second. Without it, time is in samples. */
  rate?: number;
}

export const realPart = (signal: Complex | Float64Array): Float64Array => ('re' in signal ? signal.re : signal);
export const toDb = (power: number): number => 10 * Math.log10(power);
export const showDb = (db: number): string => `${formatNumber(db, 1)} dB`;

export const showLevel = (db: number): string => `${formatNumber(db, 1)} dBFS`;
export const showShare = (share: number): string => `${formatNumber(100 * share)} %`;

export const showFrequency = (cycles: number, rate?: number, hzDecimals = 2): string =>
  rate ? `${formatNumber(cycles * rate, hzDecimals)} Hz` : `${formatNumber(cycles, 5)} cycles a sample`;

function withoutOffset(samples: Float64Array): Float64Array {
  const offset = samples.reduce((sum, value) => sum + value) / samples.length;
  return samples.map((value) => value - offset);
}

/** The median of the frequencies that were found. Throws if there are none. */
export function medianPitch(track: Float64Array): number {
  const found = track.filter((frequency) => frequency !== 0).sort();
  if (found.length === 0) throw new Error(NO_TONE);
  return found[found.length >> 1];
}

export const explainedFigure = ({ explained }: Checked): Figure => [
  'Input explained',
  showShare(explained),
  'The share of its power that the answer accounts for',
];

export function excerpt({ samples, sampleRate }: Clip): { noisy: Float64Array; rate: number } {
  const length = Math.min(Math.round(EXCERPT_SECONDS * sampleRate), samples.length);
  const hop = Math.ceil(length / 4);
  const stretches = Array.from({ length: Math.floor((samples.length - length) / hop) + 1 }, (_, i) =>
    withoutOffset(Float64Array.from(samples.subarray(i * hop, i * hop + length))),
  );
  const noisy = stretches.reduce((loudest, next) => (meanSquare(next) > meanSquare(loudest) ? next : loudest));
  if (meanSquare(noisy) < MIN_CAPTURE_POWER)
    throw new Error('The capture is silent. Sing or play a note, and try again.');
  return { noisy, rate: sampleRate };
}

const timeAxis = (from: number, to: number, rate?: number): [label: string, x: Float64Array] => [
  rate ? 'Time, ms' : 'Sample',
  series(to - from, (n) => (from + n) * (rate ? 1000 / rate : 1)),
];

/** Leaves out the traces that have no values. */
export const traces = (x: Float64Array, ...rows: [string, Trace['role'], Float64Array | undefined][]): Trace[] =>
  rows.flatMap(([label, role, y]) => (y ? [{ label, role, x, y }] : []));

/** The real parts over a few periods from the middle. `frequency` is in cycles a sample. */
export function signalPlot(
  { noisy, clean, rate }: TestSignal,
  estimate: Complex | Float64Array,
  frequency: number,
  periods = PERIODS_SHOWN,
): Plot {
  const { length } = realPart(noisy);
  const shown = Math.min(length, Math.round(periods / Math.abs(frequency)));
  const from = (length - shown) >> 1;
  const cut = (signal?: Complex | Float64Array): Float64Array | undefined =>
    signal && realPart(signal).slice(from, from + shown);
  const [xLabel, x] = timeAxis(from, from + shown, rate);
  return {
    title: 'Estimate against input',
    xLabel,
    yLabel: 'Amplitude',
    traces: traces(
      x,
      ['Input', 'input', cut(noisy)],
      ['Clean', 'truth', cut(clean)],
      ['Estimate', 'estimate', cut(estimate)],
    ),
  };
}

export function frequencyPlot({ rate }: TestSignal, estimate: Float64Array, truth?: Float64Array): Plot {
  const [xLabel, x] = timeAxis(0, estimate.length, rate);
  const inUnit = (track?: Float64Array): Float64Array | undefined => track?.map((cycles) => cycles * (rate ?? 1));
  return {
    title: 'Frequency track',
    xLabel,
    yLabel: rate ? 'Hz' : 'Cycles a sample',
    traces: traces(x, ['True', 'truth', inUnit(truth)], ['Estimate', 'estimate', inUnit(estimate)]),
  };
}

/** NR and CR where the clean signal is known; otherwise the input's level, and how much of the input the estimate leaves out. */
export async function qualityFigures(
  { noisy, clean }: TestSignal,
  estimate: Complex | Float64Array,
): Promise<Figure[]> {
  if (clean) {
    const { noiseReduction, correlation } = await quality(clean, noisy, estimate);
    return [
      ['Noise left (NR)', showDb(noiseReduction), 'Error over the noise put in; lower is better'],
      ['Correlation (CR)', formatNumber(correlation, 3), 'Likeness to the clean signal; 1 is exact'],
    ];
  }
  return [
    ['Input level', showLevel(toDb(meanSquare(realPart(noisy)))), 'RMS of the part that is used'],
    ['Left out of the input', showDb(toDb(shareLeftOut(noisy, estimate))), 'Input less estimate, over the input'],
  ];
}

export const shareLeftOut = (input: Complex | Float64Array, estimate: Complex | Float64Array): number =>
  meanSquare(residual(input, estimate)) / meanSquare(realPart(input));

export function residual(input: Complex | Float64Array, estimate: Complex | Float64Array): Float64Array {
  const kept = realPart(estimate);
  return realPart(input).map((value, n) => value - kept[n]);
}
