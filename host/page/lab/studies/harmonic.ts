import { adaptiveComb, nhe, nmse } from '../../../estimators/index.js';
import { formatNumber } from '../../../ui/format.js';
import { glide } from '../experiments/glide.js';
import type { Figure, Job, Outcome } from '../study.js';
import { excerpt, explainedFigure, frequencyPlot, medianPitch, qualityFigures } from './subject.js';
import { NO_TONE, showFrequency, signalPlot, type Subject } from './subject.js';

/** The lowest frequencies that the NMSE found are shown, up to this many. */
const FREQUENCIES_SHOWN = 6;

async function studySinusoids({ estimator, order }: Job, subject: Subject): Promise<Outcome> {
  const fit = await nmse(subject.noisy, { sinusoids: order, form: estimator === 'nmse' ? 'modal' : 'companion' });
  const found = [...fit.frequencies.filter((frequency) => frequency > 0)];
  if (found.length === 0) throw new Error(NO_TONE);
  const lines = found.slice(0, subject.rate ? FREQUENCIES_SHOWN : 0);
  return {
    figures: [
      ...(await qualityFigures(subject, fit.signal)),
      ['Sinusoids found', formatNumber(fit.frequencies.filter(Boolean).length)],
      ...lines.map((frequency, k): Figure => [`Sinusoid ${k + 1}`, showFrequency(frequency, subject.rate)]),
      ...(subject.rate ? [explainedFigure(fit)] : []),
    ],
    plots: [signalPlot(subject, fit.signal, found[0])],
  };
}

export async function studyHarmonics(job: Job): Promise<Outcome> {
  const subject: Subject & { frequency?: Float64Array } = job.clip ? excerpt(job.clip) : glide(job);
  if (job.estimator === 'nmse' || job.estimator === 'nmsePrinted') return studySinusoids(job, subject);
  const harmonics = job.order;
  const fit = await (job.estimator === 'adaptiveComb'
    ? adaptiveComb(subject.noisy, { harmonics, settings: job.clip ? 'auto' : 'printed' })
    : nhe(subject.noisy, { harmonics, form: job.estimator === 'nhe' ? 'modal' : 'companion' }));
  const fundamental = medianPitch(fit.frequency);
  return {
    figures: [
      ...(await qualityFigures(subject, fit.signal)),
      ['Median pitch', showFrequency(fundamental, subject.rate)],
      explainedFigure(fit),
    ],
    plots: [signalPlot(subject, fit.signal, fundamental), frequencyPlot(subject, fit.frequency, subject.frequency)],
  };
}
