import { createEngine } from '../../../worklet/engine.js';
import { MODES, type Mode } from '../common/kalmonic.js';
import { mapValues, mean, quantile } from '../common/stats.js';
import { BLOCK, RATE } from '../common/stream.js';
import { fixed, percent, table, type Row } from '../common/table.js';
import { denoiserCase, detectorCase, engineCase, sceneFor, thenSilence, withHum } from './cases.js';
import { countOperations, peakRate } from './peak.js';
import { profileShares, profilingBinary, STAGES } from './profile.js';
import { crowd, time, type Case } from './timing.js';

const PASSES = { quick: 3, full: 9 };
const YARDSTICKS = ['rnnoise-simd', 'speex', 'pitchy-2048'];
const HARMONICS = [1, 4, 8, 12, 16, 24];
const SAMPLE_RATES = [8000, 16000, 44100, 48000, 96000, 192000];
const HIGHEST_RATE = 384000;
const CREATIONS = 30;
const INSTANCES = 16;
const KERNELS = 12;

const keyed = <Key extends string | number, Value>(keys: readonly Key[], make: (key: Key) => Value) =>
  Object.fromEntries(keys.map((key) => [key, make(key)]));

/** One row for each mode. */
async function byMode(measure: (mode: Mode) => Promise<Row>): Promise<Row[]> {
  const rows = [];
  for (const mode of MODES) rows.push({ mode, ...(await measure(mode)) });
  return rows;
}

const growth = (cases: (mode: Mode) => Record<string, Case>) => (passes: number) =>
  byMode(async (mode) => mapValues(await time(cases(mode), passes), ({ msPerSecond }) => fixed(msPerSecond, 1)));

async function cost(passes: number): Promise<Row[]> {
  const cases = {
    ...keyed(MODES, (mode) => engineCase({ mode })),
    'speech, studio': engineCase({ mode: 'speech', latency: 'studio' }),
    'speech, hum off': engineCase({ mode: 'speech', hum: 'off' }),
    'speech, in hum': engineCase({ mode: 'speech' }, { scene: withHum(sceneFor('speech')) }),
    'speech, no readings': engineCase({ mode: 'speech' }, { reads: false }),
    'speech, no readings, in hum': engineCase({ mode: 'speech' }, { scene: withHum(sceneFor('speech')), reads: false }),
    'rnnoise-simd': denoiserCase('rnnoise-simd'),
    speex: denoiserCase('speex'),
    'pitchy-2048': detectorCase('pitchy-2048'),
  };
  const alone = await time(cases, passes);
  const timings = await time(
    mapValues(cases, (each) => crowd(each, INSTANCES)),
    passes,
  );
  return Object.entries(timings).map(([system, { msPerSecond }]) => ({
    system,
    'ms per second': fixed(msPerSecond, 1),
    ...Object.fromEntries(YARDSTICKS.map((peer) => [`÷ ${peer}`, fixed(msPerSecond / timings[peer].msPerSecond, 2)])),
    'alone, ms per second': fixed(alone[system].msPerSecond, 1),
    'worst block, µs': fixed(1000 * Math.max(...alone[system].blockMs), 0),
    'worst block ÷ mean': fixed(alone[system].worstRatio, 1),
    'at second': fixed(alone[system].worstAt, 3),
  }));
}

const silence = (passes: number) =>
  byMode(async (mode) => {
    const scene = sceneFor(mode);
    const { blockMs } = (await time({ all: engineCase({ mode }, { scene: thenSilence(scene) }) }, passes)).all;
    const [end, second] = [Math.ceil(scene.length / BLOCK), RATE / BLOCK];
    const soundMs = mean(blockMs.subarray(0, end));
    let worstMs = 0;
    for (let at = end; at + second <= blockMs.length; at += second) {
      worstMs = Math.max(worstMs, mean(blockMs.subarray(at, at + second)));
    }
    return { mean: fixed(mean(blockMs.subarray(end)) / soundMs, 2), 'worst second': fixed(worstMs / soundMs, 2) };
  });

const spikes = (passes: number) =>
  byMode(async (mode) => {
    const subject = engineCase({ mode }, { sampleRate: HIGHEST_RATE, channels: 2 });
    const { blockMs, worstRatio } = (await time({ subject }, passes)).subject;
    return {
      'mean, µs': fixed(1000 * mean(blockMs), 1),
      '99th percentile ÷ mean': fixed(quantile([...blockMs], 0.99) / mean(blockMs), 1),
      'worst ÷ mean': fixed(worstRatio, 1),
    };
  });

async function profiled(mode: Mode, passes: number) {
  const subject = engineCase({ mode }, { module: await WebAssembly.compile(await profilingBinary()) });
  return { subject, ...(await profileShares(subject, passes)) };
}

async function stages(passes: number): Promise<Row[]> {
  const rows: Row[] = Object.keys(STAGES).map((stage) => ({ stage }));
  for (const mode of MODES) {
    const { stages: shares } = await profiled(mode, passes);
    for (const row of rows) row[mode] = percent(shares[row.stage] ?? 0);
  }
  return rows;
}

async function simd(passes: number): Promise<Row[]> {
  const { subject, functions } = await profiled('speech', passes);
  const { msPerSecond } = (await time({ subject }, passes)).subject;
  const operations = await countOperations(await profilingBinary(), 'speech', sceneFor('speech'));
  const peak = await peakRate();
  const costliest = Object.entries(functions)
    .filter(([path]) => path in operations)
    .sort(([, a], [, b]) => b - a);
  return costliest.slice(0, KERNELS).map(([path, share]) => ({
    kernel: path.replace('dsp-as/', ''),
    'share, %': percent(share),
    'operations a ns': fixed(operations[path] / (share * msPerSecond) / 1e6, 1),
    'of the peak, %': percent(operations[path] / (share * msPerSecond) / peak),
  }));
}

const creation = () =>
  byMode(async (mode) => {
    const times = [];
    for (let i = 0; i < CREATIONS; i++) {
      const before = performance.now();
      await createEngine({ sampleRate: RATE, mode });
      times.push(performance.now() - before);
    }
    return { median: fixed(quantile(times, 0.5), 2), worst: fixed(quantile(times, 1), 2) };
  });

export const SPEED_MEASURES: Record<string, { title: string; measure(passes: number): Promise<Row[]> }> = {
  // First, so that its worst time is that of a cold start.
  creation: { title: 'Time to create an engine, ms', measure: creation },
  cost: { title: `CPU time of each of ${INSTANCES} instances, at 48 kHz in mono`, measure: cost },
  silence: { title: 'Cost of silence after sound ÷ cost of sound', measure: silence },
  spikes: { title: 'Block times at 384 kHz in stereo', measure: spikes },
  stages: { title: "Each stage's share, %", measure: stages },
  simd: { title: "The costliest kernels of speech mode, against this machine's SIMD peak", measure: simd },
  harmonics: {
    title: 'By harmonics, ms per second',
    measure: growth((mode) => keyed(HARMONICS, (harmonics) => engineCase({ mode, harmonics }))),
  },
  channels: {
    title: 'By channels, ms per second',
    measure: growth((mode) => keyed([1, 2], (channels) => engineCase({ mode }, { channels }))),
  },
  rates: {
    title: 'By sample rate, ms per second',
    measure: growth((mode) => keyed(SAMPLE_RATES, (sampleRate) => engineCase({ mode }, { sampleRate }))),
  },
};

/** Measures speed, by every measure unless `only` names some. */
export async function scoreSpeed({ quick, only }: { quick?: boolean; only?: string[] }) {
  const results: Record<string, Row[]> = {};
  for (const [name, { measure }] of Object.entries(SPEED_MEASURES)) {
    if (only?.includes(name) ?? true) results[name] = await measure(quick ? PASSES.quick : PASSES.full);
  }
  return results;
}

export const speedReport = (results: Record<string, Row[]>) =>
  Object.entries(results)
    .map(([name, rows]) => table(SPEED_MEASURES[name].title, rows))
    .join('');
