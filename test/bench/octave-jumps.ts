// Counts octave jumps in the pitch tracks of the speech corpus, which has no pitch truth. A voice hardly ever
// doubles or halves its pitch in 10 ms, so nearly every such jump is an error.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { RATE } from '../support/signals.js';
import { loadSystem } from './common/systems.js';
import { fixed, table, type Row } from './common/table.js';
import { readWav } from './common/wav.js';
import { READ_PERIOD, createRunner } from './pitch/runner.js';
import { DETECTORS } from './pitch/systems.js';
import { resample } from './speech/resample.js';

/** A step within this many octaves of a whole one is a jump. */
const TOLERANCE = 0.15;

const { corpus, system: names } = parseArgs({
  options: {
    corpus: { type: 'string' },
    system: { type: 'string', multiple: true, default: ['kalmonic', 'pitchy-2048-lowpass'] },
  },
}).values;
if (!corpus) throw new Error('Usage: npx tsx test/bench/octave-jumps.ts --corpus DIR [--system NAME]...');

const manifest = JSON.parse(readFileSync(join(corpus, 'speech/manifest.json'), 'utf8')) as {
  clean: { file: string }[];
};
const utterances = manifest.clean.map(({ file }) => {
  const { rate, samples } = readWav(join(corpus, 'speech', file));
  return resample(samples, rate, RATE);
});

const rows: Row[] = [];
for (const system of names) {
  const { track } = createRunner(await loadSystem(DETECTORS, system));
  const steps: number[] = [];
  for (const samples of utterances) {
    const pitches = (await track(samples, 'voice')).map(({ hz }) => hz);
    pitches.forEach((hz, i) => hz > 0 && pitches[i - 1] > 0 && steps.push(Math.abs(Math.log2(hz / pitches[i - 1]))));
  }
  const voicedSeconds = steps.length * READ_PERIOD;
  const jumps = steps.filter((octaves) => Math.abs(octaves - 1) < TOLERANCE).length;
  rows.push({
    system,
    'voiced seconds': fixed(voicedSeconds, 0),
    'jumps a voiced minute': fixed((60 * jumps) / voicedSeconds, 1),
  });
}
console.log(table('Octave jumps in clean speech', rows));
