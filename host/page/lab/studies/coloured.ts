import { arEkf, arRls, cramerRao, nhe, type ArEstimate, type Complex } from '../../../estimators/index.js';
import type { Clip } from '../../shell/view-api.js';
import { amplitudeError, coloured } from '../experiments/coloured.js';
import { series } from '../experiments/synthesis.js';
import type { Plot, Trace } from '../plot.js';
import type { Job, Outcome } from '../study.js';
import { CAUSES, fitWarnings, pitchWarnings } from './reliability.js';
import {
  excerpt,
  explainedFigure,
  frequencyPlot,
  medianPitch,
  qualityFigures,
  showDb,
  showFrequency,
  signalPlot,
  toDb,
} from './test-signal.js';

/** The experiment gives the EKF a fundamental that is this many times the true one. */
const WRONG_GUESS = 1.02;
const CAPTURE_HARMONICS = 8;
/** A capture's tone is taken to hold for this many periods, and in each to drift by these shares. */
const MEMORY_PERIODS = 4;
const PITCH_DRIFT = 0.003;
const AMPLITUDE_DRIFT = 0.003;

function amplitudePlot({ re, im }: Complex, truth?: Float64Array): Plot {
  const x = re.map((_, k) => k);
  const sizes = re.map((value, k) => Math.hypot(value, im[k]));
  const known: Trace[] = truth ? [{ label: 'True', role: 'truth', x, y: truth }] : [];
  return {
    title: 'Amplitudes',
    xLabel: 'Harmonic',
    yLabel: 'Amplitude',
    yRange: [0, 1.2 * Math.max(...sizes, ...(truth ?? []))],
    traces: [...known, { label: 'Estimate', role: 'estimate', x, y: sizes, dots: true }],
  };
}

type Fit = ArEstimate & { frequency?: Float64Array };

async function onExperiment({ estimator, order, ...trial }: Job): Promise<Outcome> {
  const subject = coloured(trial);
  const { frequencies, length } = subject.model;
  const fundamental = frequencies[1];
  const fit: Fit = await (estimator === 'arRls'
    ? arRls(subject.noisy, { frequencies, order })
    : arEkf(subject.noisy, { frequency: WRONG_GUESS * fundamental, harmonics: frequencies.length - 1, order }));
  const bound = (await cramerRao(subject.model)).reduce((sum, value) => sum + value) / frequencies.length;
  return {
    figures: [
      ['Amplitude error', showDb(toDb(amplitudeError(fit.amplitudes))), 'Mean square in this run; lower is better'],
      ['Bound on its mean', showDb(toDb(bound)), 'Cramér-Rao: the least that it can average'],
    ],
    plots: [
      signalPlot(subject, fit.signal, fundamental),
      amplitudePlot(
        fit.amplitudes,
        series(frequencies.length, () => 1),
      ),
      ...(fit.frequency
        ? [
            frequencyPlot(
              subject,
              fit.frequency,
              series(length, () => fundamental),
            ),
          ]
        : []),
    ],
    warnings: fitWarnings(subject, fit, 'fit', CAUSES.harmonics),
  };
}

/** The NHE supplies the fundamental. */
async function onClip({ estimator, order }: Job, clip: Clip): Promise<Outcome> {
  const subject = excerpt(clip);
  const track = (await nhe(subject.noisy, { harmonics: CAPTURE_HARMONICS })).frequency;
  const frequency = Math.abs(medianPitch(track));
  const harmonics = Math.min(CAPTURE_HARMONICS, Math.floor(0.5 / frequency));
  const fit: Fit = await (estimator === 'arRls'
    ? arRls(subject.noisy, {
        frequencies: series(harmonics + 1, (k) => k * frequency),
        order,
        forgetting: 1 - frequency / MEMORY_PERIODS,
      })
    : arEkf(subject.noisy, {
        frequency,
        harmonics,
        order,
        frequencyDrift: PITCH_DRIFT * frequency * Math.sqrt(frequency),
        amplitudeDrift: AMPLITUDE_DRIFT * Math.sqrt(frequency),
      }));
  const pitch = fit.frequency ?? track.map(() => frequency);
  const origin = fit.frequency ? 'The fundamental that the model fits' : 'From the NHE, and held fixed';
  return {
    figures: [
      ...(await qualityFigures(subject, fit.signal)),
      ['Median pitch', showFrequency(medianPitch(pitch), subject.rate), origin],
      explainedFigure(fit),
    ],
    plots: [
      signalPlot(subject, fit.signal, frequency),
      amplitudePlot(fit.amplitudes),
      ...(fit.frequency ? [frequencyPlot(subject, fit.frequency)] : []),
    ],
    warnings: [...pitchWarnings(subject, pitch), ...fitWarnings(subject, fit, 'fit', CAUSES.harmonics)],
  };
}

export const studyColoured = (job: Job): Promise<Outcome> => (job.clip ? onClip(job, job.clip) : onExperiment(job));
