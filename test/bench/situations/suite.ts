// Scores denoisers in the situations that break them. docs/benchmark.md defines each measure.
import { mapValues } from '../common/stats.js';
import { RATE } from '../common/stream.js';
import { loadSystem, type Catalogue, type SuiteOptions } from '../common/systems.js';
import { fixed, table } from '../common/table.js';
import { saveSignal } from '../common/wav.js';
import { commonDelay, render } from '../speech/score.js';
import { DENOISERS } from '../speech/systems.js';
import { CALLS } from './calls.js';
import { openCorpus, type List } from './corpus.js';
import { summarise, type Case, type Figure } from './figures.js';
import { MUSIC } from './music.js';
import { opening, scene, type Scene } from './scene.js';
import { OFFLINE } from './wiener.js';

type Task = 'speech' | 'music';
type Summary = ReturnType<typeof summarise>;

const TASKS: Record<Task, Record<string, (list: List) => Iterable<Case>>> = { speech: CALLS, music: MUSIC };
const DELAY_PROBES = 4;
const QUICK_STRIDE = 3;

export const SITUATION_MEASURES = Object.entries(TASKS).flatMap(([task, all]) => [task, ...Object.keys(all)]);
export const SITUATION_SYSTEMS: Catalogue<unknown> = { ...DENOISERS, peers: { ...DENOISERS.peers, ...OFFLINE } };

/** Measures a system's delay in one task. `run` gives its output for a scene with that delay removed. */
async function prepare(name: string, task: Task, list: List) {
  if (Object.hasOwn(OFFLINE, name)) {
    const run = async ({ input, start }: Scene) => OFFLINE[name](input, start);
    return task === 'music' ? { delay: 0, run } : undefined;
  }
  const create = await loadSystem(DENOISERS, name);
  const play = async ({ input }: Scene) => (await render((rate) => create(rate, task), input)).output;
  const probes = list(task)
    .slice(0, DELAY_PROBES)
    .map((clip, seed) => scene({ wanted: opening(clip.within(), 3), silence: 0.5, seed }));
  const outputs = [];
  for (const probe of probes) outputs.push(await play(probe));
  const delay = commonDelay(probes, outputs);
  return { delay, run: async (each: Scene) => (await play(each)).subarray(delay) };
}

/** `only` names tasks or measures. `write` is a folder for each input and output, aligned. */
export async function scoreSituations(options: SuiteOptions & { only?: string[]; write?: string }) {
  const { only, quick, write } = options;
  const list = openCorpus(options.corpus);
  const results = options.systems.map((system) => ({
    system,
    delayMs: {} as Record<string, number>,
    measures: {} as Record<string, Record<string, Summary>>,
    cases: [] as { measure: string; name: string; values: Record<string, number> }[],
  }));
  for (const task of ['speech', 'music'] as const) {
    const chosen = Object.entries(TASKS[task]).filter(([name]) => only?.some((x) => x === task || x === name) ?? true);
    const entrants = [];
    for (const result of chosen.length > 0 ? results : []) {
      const system = await prepare(result.system, task, list);
      if (!system) continue;
      result.delayMs[task] = (1000 * system.delay) / RATE;
      entrants.push({ ...result, run: system.run });
    }
    for (const [measure, casesOf] of chosen) {
      const taken: Record<string, Figure> = {};
      let count = 0;
      for (const { name, scene: each, figures } of casesOf(list)) {
        if (quick && count++ % QUICK_STRIDE) continue;
        Object.assign(taken, figures);
        if (write) saveSignal(write, 'input', `${measure}-${name}`, each.input);
        for (const { system, cases, run } of entrants) {
          const output = await run(each);
          cases.push({ measure, name, values: mapValues(figures, ({ of }) => of(each, output)) });
          if (write) saveSignal(write, system, `${measure}-${name}`, output);
        }
      }
      for (const { measures, cases } of entrants) {
        measures[measure] = mapValues(taken, (figure, key) => {
          const rows = cases.filter((row) => row.measure === measure && key in row.values);
          return summarise(
            rows.map(({ name, values }) => [name, values[key]]),
            figure,
          );
        });
      }
    }
  }
  return results;
}

export function situationsReport(results: Awaited<ReturnType<typeof scoreSituations>>): string {
  const cell = (summary?: Summary) =>
    summary ? [summary.mean, summary.median, summary.worst].map((x) => fixed(x, summary.unit === 'dB' ? 1 : 3)) : ['-'];
  const all: (typeof results)[number]['measures'] = Object.assign({}, ...results.map(({ measures }) => measures));
  const rows = Object.entries(all).flatMap(([measure, figures]) =>
    Object.entries(figures).map(([key, { unit, better }]) => ({
      measure,
      figure: `${key} (${unit}, ${better} is better)`,
      ...Object.fromEntries(
        results.map(({ system, measures }) => [system, cell(measures[measure]?.[key]).join(' / ')]),
      ),
    })),
  );
  return table('Situations: mean / median / worst case', rows);
}
