import { adaptiveComb, nhe, nmse } from '../../../estimators/index.js';
import { glide } from '../experiments/glide.js';
import type { Job, Outcome } from '../study.js';
import { excerpt, frequencyPlot, median, qualityFigures, showFrequency, signalPlot, type Subject } from './subject.js';

/** The NMSE has no fundamental, so its plot spans a few periods of a low voice. */
const LOW_VOICE_HZ = 150;

export async function studyHarmonics(job: Job): Promise<Outcome> {
  const subject: Subject & { frequency?: Float64Array } = job.clip ? excerpt(job.clip) : glide(job);
  if (job.estimator === 'nmse') {
    const { signal } = await nmse(subject.noisy, { sinusoids: job.order });
    const plot = signalPlot(subject, signal, subject.rate ? LOW_VOICE_HZ / subject.rate : 0);
    return { figures: await qualityFigures(subject, signal), plots: [plot] };
  }
  const harmonics = job.order;
  const { signal, frequency } = await (job.estimator === 'adaptiveComb'
    ? adaptiveComb(subject.noisy, { harmonics })
    : nhe(subject.noisy, { harmonics, form: job.estimator === 'nhe' ? 'modal' : 'companion' }));
  const fundamental = median(frequency);
  return {
    figures: [...(await qualityFigures(subject, signal)), ['Median pitch', showFrequency(fundamental, subject.rate)]],
    plots: [signalPlot(subject, signal, fundamental), frequencyPlot(subject, frequency, subject.frequency)],
  };
}
