import { mean } from '../common/stats.js';
import { RATE } from '../common/stream.js';
import { loadSystem, type SuiteOptions } from '../common/systems.js';
import { cpuTable, fixed, table } from '../common/table.js';
import { saveSignal } from '../common/wav.js';
import { LIMIT_DB } from './metrics.js';
import { mixtures, type Mixture } from './mixtures.js';
import { commonDelay, render, scorer, summarise, type FileScore } from './score.js';
import { DENOISERS } from './systems.js';

const DELAY_PROBES = 4;

/** Measures each system's delay on a few mixtures, which also warms up the JIT. */
async function prepare(names: string[], some: Iterable<Mixture>) {
  const probes = [];
  for (const mixture of some) {
    if (mixture.group === 'white' || mixture.group === 'paired') probes.push(mixture);
    if (probes.length === DELAY_PROBES) break;
  }
  const systems = [];
  for (const name of names) {
    const create = await loadSystem(DENOISERS, name);
    const outputs = [];
    for (const { input } of probes) outputs.push((await render(create, input)).output);
    systems.push({ name, create, delay: commonDelay(probes, outputs), files: [] as FileScore[] });
  }
  return systems;
}

/** Scores denoisers on what `source` makes of a corpus. `write` is a folder for the clean, noisy and processed speech. */
export async function scoreSpeech(
  { corpus, systems: names, quick, write }: SuiteOptions & { write?: string },
  source: typeof mixtures = mixtures,
) {
  const systems = await prepare(names, source(corpus, { quick: true }));
  for (const mixture of source(corpus, { quick })) {
    const { input, reference, start, hasTail, ...about } = mixture;
    const save = (label: string, signal: Float32Array) => {
      if (write) saveSignal(write, label, `${about.group}-${about.utterance}`, signal.subarray(0, reference.length));
    };
    save('reference', reference);
    save('input', input.subarray(start));

    const score = scorer({ input, reference, start, hasTail });
    for (const { name, create, delay, files } of systems) {
      const { output, cpuMs } = await render(create, input);
      files.push({ ...about, ...score(output.subarray(delay)), cpuMs, seconds: input.length / RATE });
      save(name, output.subarray(delay + start));
    }
  }
  return systems.map(({ name, delay, files }) => ({
    system: name,
    delayMs: (1000 * delay) / RATE,
    groups: summarise(files),
    files,
  }));
}

export function speechReport(results: Awaited<ReturnType<typeof scoreSpeech>>): string {
  const rows = results.flatMap(({ system, delayMs, groups }) =>
    groups.map((row) => ({
      system,
      group: row.group,
      files: row.count,
      'SI-SDR out (dB)': fixed(row.siSdrOut, 1),
      'SI-SDR gain (dB)': fixed(row.siSdrGain, 1),
      'STOI in': fixed(row.stoiIn, 3),
      'STOI out': fixed(row.stoiOut, 3),
      'noise-only cut (dB)': fixed(row.attenuation, 1),
      'delay (ms)': fixed(delayMs, 1),
    })),
  );
  const costs = results.map(({ system, groups }) => [system, mean(groups.map((row) => row.cpuMsPerSecond))]);
  return (
    table(`Speech: means over files, each file's dB limited to ±${LIMIT_DB}`, rows) +
    cpuTable('Speech: CPU', Object.fromEntries(costs), 'rnnoise-simd')
  );
}
