import { mkdirSync, writeFileSync } from 'node:fs';
import { paperOf, type EstimatorId } from '../../host/page/lab/catalogue.js';
import type { Plot } from '../../host/page/lab/plot.js';
import { runStudy } from '../../host/page/lab/studies/index.js';
import { traces } from '../../host/page/lab/studies/test-signal.js';
import { scoreAmplitudes } from './gouraud.js';
import { overSeeds } from './seeds.js';
import { svgOf } from './svg.js';

const FOLDER = 'docs/plots';
const LENGTHS = Float64Array.of(30, 50, 75, 100, 150, 200, 300, 500, 750, 1000);

/** What the Lab shows at the paper's settings. */
async function labPlots(estimator: EstimatorId) {
  const { order, snr } = paperOf(estimator);
  return (await runStudy({ estimator, order: order.initial, snrDb: snr.initial, seed: 0 })).plots;
}

async function errorPlot(): Promise<Plot> {
  const scores = await overSeeds(LENGTHS.length, (i) => scoreAmplitudes(LENGTHS[i], 100));
  const curve = (key: keyof (typeof scores)[0]) => Float64Array.from(scores, (score) => score[key]);
  return {
    title: 'Amplitude error, 100 seeds',
    xLabel: 'Samples',
    yLabel: 'dB',
    traces: traces(
      LENGTHS,
      ['EKF', 'input', curve('ekf')],
      ['Bound', 'truth', curve('bound')],
      ['λ-RLS', 'estimate', curve('rls')],
    ),
  };
}

export async function drawPlots() {
  const [, response, , poles] = await labPlots('composite');
  const figures = {
    nishiyama: await labPlots('nhe'),
    nishi: [response, poles],
    gouraud: [(await labPlots('arRls'))[0], await errorPlot()],
    wigren: (await labPlots('odeEkf')).slice(1),
  };
  mkdirSync(FOLDER, { recursive: true });
  for (const [name, plots] of Object.entries(figures)) writeFileSync(`${FOLDER}/${name}.svg`, svgOf(plots));
}
