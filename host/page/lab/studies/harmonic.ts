import { adaptiveComb, nhe, nmse } from '../../../estimators/index.js';
import { formatNumber } from '../../../ui/format.js';
import { glide } from '../experiments/glide.js';
import type { Figure, Job, Outcome } from '../study.js';
import { CAUSES, fitWarnings, pitchWarnings } from './reliability.js';
import { measureLines } from './lines.js';
import { excerpt, explainedFigure, frequencyPlot, medianPitch, qualityFigures, realPart } from './test-signal.js';
import { NO_TONE, showFrequency, showLevel, signalPlot, type TestSignal } from './test-signal.js';

async function lineFigures({ noisy, rate }: TestSignal, found: number[], tracked: number): Promise<Figure[]> {
  if (!rate) return [['Sinusoids found', formatNumber(tracked), 'The lines that the filter follows']];
  const lines = await measureLines(realPart(noisy), found);
  const others = `${tracked - lines.length} more are too faint, or too close to another`;
  return [
    ['Sinusoids found', formatNumber(lines.length), tracked > lines.length ? others : 'Listed from the lowest up'],
    ...lines.map(({ frequency, level }, k): Figure => [
      `Sinusoid ${k + 1}`,
      showFrequency(frequency, rate),
      `At ${showLevel(level)}`,
    ]),
  ];
}

async function studySinusoids({ estimator, order }: Job, subject: TestSignal): Promise<Outcome> {
  const isModal = estimator === 'nmse';
  const fit = await nmse(subject.noisy, { sinusoids: order, form: isModal ? 'modal' : 'companion' });
  const found = [...fit.frequencies.filter((frequency) => frequency > 0)];
  if (found.length === 0) throw new Error(NO_TONE);
  return {
    figures: [
      ...(await qualityFigures(subject, fit.signal)),
      ...(subject.rate ? [explainedFigure(fit)] : []),
      ...(await lineFigures(subject, found, fit.frequencies.filter(Boolean).length)),
    ],
    plots: [signalPlot(subject, fit.signal, found[0])],
    // The experiment glides, so no steady frequency is its answer.
    warnings: subject.rate
      ? fitWarnings(subject, fit, 'set of sinusoids', CAUSES[isModal ? 'sinusoids' : 'printed'])
      : [],
  };
}

export async function studyHarmonics(job: Job): Promise<Outcome> {
  const subject: TestSignal & { frequency?: Float64Array } = job.clip ? excerpt(job.clip) : glide(job);
  if (job.estimator === 'nmse' || job.estimator === 'nmsePrinted') return studySinusoids(job, subject);
  const harmonics = job.order;
  const fit = await (job.estimator === 'adaptiveComb'
    ? adaptiveComb(subject.noisy, { harmonics, settings: job.clip ? 'auto' : 'printed' })
    : nhe(subject.noisy, { harmonics, form: job.estimator === 'nhe' ? 'modal' : 'companion' }));
  const cause = CAUSES[job.estimator === 'nhe' ? 'harmonics' : job.estimator === 'nhePrinted' ? 'printed' : 'comb'];
  // The printed form's track is too rough to find a partial along.
  const offPitch = job.estimator === 'nhePrinted' ? [] : pitchWarnings(subject, fit.frequency);
  const fundamental = medianPitch(fit.frequency);
  return {
    figures: [
      ...(await qualityFigures(subject, fit.signal)),
      ['Median pitch', showFrequency(fundamental, subject.rate), 'The fundamental that the model fits'],
      explainedFigure(fit),
    ],
    plots: [signalPlot(subject, fit.signal, fundamental), frequencyPlot(subject, fit.frequency, subject.frequency)],
    warnings: [...offPitch, ...fitWarnings(subject, fit, 'pitch', cause)],
  };
}
