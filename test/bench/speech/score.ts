import { mean } from '../common/stats.js';
import { BLOCK, cpuMs, RATE } from '../common/stream.js';
import { attenuation, crossCorrelation, siSdr } from './metrics.js';
import { MAX_DELAY, TAIL, type Recipe, type Signals } from './mixtures.js';
import { stoiAgainst } from './stoi.js';
import type { Denoiser } from './systems.js';

/** Feeds a signal to a new instance block by block, so that it cannot look ahead. */
export async function render(create: Denoiser, signal: Float32Array) {
  const instance = await create(RATE);
  const output = new Float32Array(Math.ceil(signal.length / BLOCK) * BLOCK);
  output.set(signal);
  const from = new Float32Array(BLOCK);
  const to = new Float32Array(BLOCK);
  const ms = cpuMs(() => {
    for (let at = 0; at < output.length; at += BLOCK) {
      from.set(output.subarray(at, at + BLOCK));
      instance.process(from, to.fill(0));
      output.set(to, at);
    }
  });
  if (!Number.isFinite(mean(output))) throw new Error('the output holds NaN or Infinity');
  return { output, cpuMs: ms };
}

/** The one delay, in samples, that best aligns the outputs with their mixtures' clean speech. */
export function commonDelay(mixtures: Signals[], outputs: Float32Array[]): number {
  const total = new Float64Array(MAX_DELAY + 1);
  mixtures.forEach(({ reference, start }, i) => {
    crossCorrelation(reference, outputs[i].subarray(start), MAX_DELAY).forEach((v, lag) => (total[lag] += v));
  });
  const strength = total.map(Math.abs);
  return strength.indexOf(Math.max(...strength));
}

/** Returns a function that scores a delay-compensated output for one mixture. */
export function scorer({ input, reference, start, hasTail }: Signals) {
  const end = start + reference.length;
  const speech = (x: Float32Array) => x.subarray(start, end);
  const tail = (x: Float32Array) => x.subarray(end, end + TAIL);
  const stoi = stoiAgainst(reference, RATE);
  const before = { siSdrIn: siSdr(reference, speech(input)), stoiIn: stoi(speech(input)) };
  return (output: Float32Array) => ({
    ...before,
    siSdrOut: siSdr(reference, speech(output)),
    stoiOut: stoi(speech(output)),
    attenuation: hasTail ? attenuation(tail(input), tail(output)) : null,
  });
}

export type FileScore = Recipe & ReturnType<ReturnType<typeof scorer>> & { cpuMs: number; seconds: number };

/** Means of per-file scores for each group. */
export function summarise(files: FileScore[]) {
  return [...new Set(files.map(({ group }) => group))].map((group) => {
    const rows = files.filter((row) => row.group === group);
    const average = (key: keyof FileScore) => mean(rows.map((row) => Number(row[key])));
    return {
      group,
      count: rows.length,
      siSdrOut: average('siSdrOut'),
      siSdrGain: group === 'clean' ? null : average('siSdrOut') - average('siSdrIn'),
      stoiIn: average('stoiIn'),
      stoiOut: average('stoiOut'),
      attenuation: rows[0].attenuation === null ? null : average('attenuation'),
      cpuMsPerSecond: average('cpuMs') / average('seconds'),
    };
  });
}
