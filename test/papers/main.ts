// `npm run papers [-- --corpus DIR]`: prints our figures beside each paper's, and redraws docs/plots.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { odeEkf, odeKalman } from '../../host/estimators/index.js';
import { fixed, percent, table, type Row } from '../bench/common/table.js';
import { JOBS, costOf, type Job } from './cost.js';
import { scoreAmplitudes, scoreDimmer } from './gouraud.js';
import { gapToEquation8, scoreCombs, vowel } from './nishi.js';
import { BUNDLED_SPEECH, METHODS, scoreGlide, scoreSpeech, timeRatio } from './nishiyama.js';
import { drawPlots } from './plots.js';
import { scoreVanDerPol } from './wigren.js';

/** The paper gives no SNR for its speech. Its CR and NR together imply about the second of these. */
const SPEECH_SNRS_DB = [5, -13];

async function print<Case>(title: string, cases: readonly Case[], rowOf: (each: Case) => Promise<Row> | Row) {
  const rows: Row[] = [];
  for (const each of cases) rows.push(await rowOf(each));
  process.stdout.write(table(title, rows));
}

function utteranceOf(corpus?: string) {
  if (!corpus) return BUNDLED_SPEECH;
  const { clean } = JSON.parse(readFileSync(join(corpus, 'speech', 'manifest.json'), 'utf8'));
  return join(corpus, 'speech', clean[0].file);
}

async function nishiyama(utterance: string) {
  const methods = [
    ['no filter', METHODS.none, '-'],
    ['nhe', METHODS.modal, '-'],
    ['nhe, as printed', METHODS.printed, '0.86 / -3.24'],
    ['nmse', METHODS.nmse, '-'],
    ['nmse, as printed', METHODS.printedNmse, '-'],
    ['adaptiveComb', METHODS.comb, '-'],
    ['adaptiveComb, as printed', METHODS.printedComb, '0.66 / 4.65'],
  ] as const;
  await print('Nishiyama 5.1: medians of 100 seeds', methods, async ([method, run, paper]) => {
    const { correlation, noiseReduction, frequencyError } = await scoreGlide(run, 100);
    const ours = `${fixed(correlation, 3)} / ${fixed(noiseReduction, 2)}`;
    return { method, 'CR / NR, dB': ours, paper, 'frequency error, %': percent(frequencyError) };
  });
  console.log(`The printed NMSE takes ${fixed(await timeRatio(), 1)} times as long as the printed NHE (paper: 2.7).\n`);
  await print(`Nishiyama 5.2: CR / NR in dB on ${basename(utterance)}`, SPEECH_SNRS_DB, async (snrDb) => {
    const row: Row = { 'SNR, dB': snrDb };
    for (const [method, run] of methods.slice(0, 3)) {
      const { correlation, noiseReduction } = await scoreSpeech(run, utterance, snrDb);
      row[method] = `${fixed(correlation, 2)} / ${fixed(noiseReduction, 1)}`;
    }
    return { ...row, 'paper, SNR not given': '0.62 / -17.7' };
  });
}

async function nishi() {
  const cases = [
    ['equal', undefined, 'amplitude', 'constant-BW'],
    ['equal', undefined, 'pitch', 'constant-Q'],
    ['vowel', vowel, 'amplitude', 'constant-BW'],
    ['vowel', vowel, 'pitch', 'constant-Q'],
  ] as const;
  await print(
    'Nishi 5: NR in dB, each comb at its best width',
    cases,
    async ([harmonics, envelope, fluctuation, paper]) => {
      const { constantBw, constantQ, kalmanBucy } = await scoreCombs({ fluctuation, envelope });
      const scores = {
        'constant-BW': fixed(constantBw, 2),
        'constant-Q': fixed(constantQ, 2),
        kalmanBucy: fixed(kalmanBucy, 2),
      };
      return { harmonics, fluctuation, ...scores, "paper's winner": paper };
    },
  );
  await print('Nishi 3: the Riccati solution after one second', ['full', 'independent'] as const, async (form) => ({
    form,
    'largest gap to equation 8, %': fixed(100 * (await gapToEquation8(form)), 3),
  }));
}

async function gouraud() {
  await print(
    'Gouraud 3: amplitude error in dB, 400 seeds (paper: ends on the bound)',
    [50, 200, 1000],
    async (samples) => {
      const { bound, rls, whiteRls, ekf } = await scoreAmplitudes(samples, 400);
      return {
        samples,
        bound: fixed(bound, 2),
        arRls: fixed(rls, 2),
        'arRls, order 0': fixed(whiteRls, 2),
        arEkf: fixed(ekf, 2),
      };
    },
  );
  const dimmer = await scoreDimmer();
  const cases = [
    ['arRls, order 2, λ = 1', dimmer.rlsNoForgetting],
    ['arRls, order 2, λ = 0.95 as in the paper', dimmer.rlsPrinted],
    ['arRls, order 2, λ = 0.99', dimmer.rls],
    ['arRls, order 0, λ = 0.99', dimmer.whiteRls],
    [`arEkf, order 2 (mains followed to ${fixed(dimmer.ekfErrorHz, 3)} Hz RMS)`, dimmer.ekf],
  ] as const;
  await print('Gouraud 3: a drifting dimmer current', cases, ([method, db]) => ({ method, 'NR, dB': fixed(db, 1) }));
}

async function wigren() {
  const cases = [
    [odeEkf, 'auto', '-'],
    [odeEkf, 'printed', 'unbiased'],
    [odeKalman, 'auto', '-'],
    [odeKalman, 'printed', 'biased'],
  ] as const;
  await print('Wigren 4: medians of 20 seeds', cases, async ([filter, settings, paper]) => {
    const { terms, noiseReduction, within } = await scoreVanDerPol(filter, settings, 20);
    return {
      method: `${filter.name}, ${settings}`,
      'θ01, θ10, θ21 (true 2, -1, -2)': terms.map((term) => fixed(term, 2)).join(', '),
      'seeds within 10 %': `${fixed(100 * within, 0)} %`,
      'NR, dB': fixed(noiseReduction, 1),
      paper,
    };
  });
}

async function costs() {
  await print('CPU time in ms: 12 harmonics of 220 Hz at 48 kHz', Object.keys(JOBS) as Job[], async (method) => ({
    method,
    '1 s': fixed(await costOf(method, 1), 0),
    '10 s': fixed(await costOf(method, 10), 0),
  }));
}

try {
  const { corpus } = parseArgs({ options: { corpus: { type: 'string' } } }).values;
  await nishiyama(utteranceOf(corpus));
  await nishi();
  await gouraud();
  await wigren();
  await costs();
  await drawPlots();
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
