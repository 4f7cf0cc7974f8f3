// Fits the note segmenter to phrases as the built engine reads them, and writes worklet/notes/fitted.ts.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { format, resolveConfig } from 'prettier';
import { mapValues } from '../../test/bench/common/stats.js';
import { fMeasure, type Tally } from '../../test/bench/notes/match.js';
import { NOTE_MODEL } from '../../worklet/notes/fitted.js';
import { makeExamples, tallies } from './examples.js';
import { fitModel, transcribed } from './fit-model.js';
import { fitOnsets, noteOnsOf } from './fit-onsets.js';

const USAGE = `Usage: npx tsx training/segmenter/fit.ts --sound DIR --notes DIR [--keep-model] [--cache FILE]

  --sound DIR   the training sound, with music/, speech/ and noise/
  --notes DIR   the corpus of single notes, from training/note/gather.py
  --keep-model  train the live classifier alone, on the hidden Markov model as it is
  --cache FILE  read the examples from this file, or make them and save them there`;
const OUTPUT = fileURLToPath(new URL('../../worklet/notes/fitted.ts', import.meta.url));

const { values: options } = parseArgs({
  options: {
    sound: { type: 'string' },
    notes: { type: 'string' },
    'keep-model': { type: 'boolean' },
    cache: { type: 'string' },
  },
});
const { sound, notes, cache } = options;
if (!sound || !notes) throw new Error(USAGE);

const isCached = cache !== undefined && existsSync(cache);
const examples: Awaited<ReturnType<typeof makeExamples>> = isCached
  ? JSON.parse(readFileSync(cache, 'utf8'))
  : await makeExamples(sound, notes);
if (cache && !isCached) writeFileSync(cache, JSON.stringify(examples));
const { training, validation } = examples;

const model = options['keep-model'] ? NOTE_MODEL : fitModel(NOTE_MODEL, training);
const classifier = fitOnsets(model, training);
classifier.weights.set(classifier.weights.map((weight) => Number(weight.toFixed(3))));

const source = `// Written by training/segmenter/fit.ts.
import type { NoteModel } from './model.js';

export const NOTE_MODEL: NoteModel = ${JSON.stringify(model, null, 2)};

export const ONSET_WEIGHTS = [${classifier.weights.join()}];
`;
writeFileSync(OUTPUT, await format(source, { ...(await resolveConfig(OUTPUT)), filepath: OUTPUT }));

const scores = (found: Record<string, Tally>): Record<string, number> =>
  mapValues(found, (each) => Number(fMeasure(each).toFixed(3)));
const before = scores(tallies(validation, (example) => transcribed(NOTE_MODEL, example)));
const whole = scores(tallies(validation, (example) => transcribed(model, example)));
const live = scores(tallies(validation, (example) => noteOnsOf(model, classifier, example)));
console.log('F-measures on the validation phrases:');
console.table(mapValues(live, (_, kind) => ({ 'whole, before': before[kind], whole: whole[kind], live: live[kind] })));
