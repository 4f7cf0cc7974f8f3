import { comb, combResponse, kalmanBucy, nhe } from '../../../estimators/index.js';
import type { KalmanBucyOptions } from '../../../estimators/index.js';
import type { Clip } from '../../shell/view-api.js';
import { FLUCTUATING_RATE, fluctuating } from '../experiments/fluctuating.js';
import { meanSquare, series } from '../experiments/synthesis.js';
import type { Plot } from '../plot.js';
import type { Job, Outcome } from '../study.js';
import { CAUSES, fitWarnings, MIN_EXPLAINED, pitchWarnings } from './reliability.js';
import {
  excerpt,
  medianPitch,
  qualityFigures,
  residual,
  shareLeftOut,
  showFrequency,
  showShare,
} from './test-signal.js';
import { signalPlot, toDb, traces, type TestSignal } from './test-signal.js';

/** σ_a² and σ_ω² of a voice or an instrument, per second. */
const CAPTURE_FLUCTUATIONS = [0.5, 0.05];
/** With less noise, the comb's passbands would widen until they merge. */
const MIN_CAPTURE_NOISE = 0.1;
const RESPONSE_POINTS_PER_TOOTH = 200;
/** Fewer than usual, since every harmonic is strong. */
const PERIODS_SHOWN = 2;
const CIRCLE_POINTS = 361;

type Model = Required<Omit<KalmanBucyOptions, 'form' | 'frequency' | 'powers'>>;
type Setting = TestSignal & {
  rate: number;
  pitch: Float64Array;
  powers: Float64Array;
  model: Model;
  warnings: string[];
};

/** The NHE supplies what the experiment knows: the pitch, and the powers of the tone and the noise. */
async function fromClip(clip: Clip, harmonics: number): Promise<Setting> {
  const subject = excerpt(clip);
  const { noisy, rate } = subject;
  const fit = await nhe(noisy, { harmonics });
  const { signal, frequency } = fit;
  const typical = medianPitch(frequency);
  const pitch = frequency.map((found) => found || typical);
  const power = 2 * meanSquare(signal.re);
  const noiseVariance = Math.max(2 * meanSquare(residual(noisy, signal)), MIN_CAPTURE_NOISE * power);
  const [amplitudeFluctuation, pitchFluctuation] = CAPTURE_FLUCTUATIONS.map((perSecond) => perSecond / rate);
  const powers = series(harmonics, () => power / harmonics);
  const warnings = [...pitchWarnings(subject, pitch), ...fitWarnings(subject, fit, 'pitch', CAUSES.harmonics)];
  return { noisy, rate, pitch, powers, warnings, model: { noiseVariance, amplitudeFluctuation, pitchFluctuation } };
}

function fromExperiment(job: Job): Setting {
  const { clean, noisy, model } = fluctuating({ ...job, fluctuation: 'both' });
  const { frequency, powers, ...rest } = model;
  const pitch = noisy.re.map(() => frequency);
  return { clean, noisy, rate: FLUCTUATING_RATE, pitch, powers: powers.slice(0, job.order), model: rest, warnings: [] };
}

/** Equation 10's widths. A comb of one kind takes the composite's width at its middle tooth. */
function widthsOf({ estimator, order }: Job, { powers, model }: Setting): [constant: number, proportional: number] {
  const width = (fluctuation: number): number => Math.sqrt((powers[0] / model.noiseVariance) * fluctuation) / Math.PI;
  const [constant, proportional] = [model.amplitudeFluctuation, model.pitchFluctuation].map(width);
  const middle = (order + 1) / 2;
  const atMiddle = Math.hypot(constant, middle * proportional);
  if (estimator === 'constantBw') return [atMiddle, 0];
  return estimator === 'constantQ' ? [0, atMiddle / middle] : [constant, proportional];
}

async function shapePlots(frequency: number, harmonics: number, widths: number[], rate: number): Promise<Plot[]> {
  const [constantWidth, proportionalWidth] = widths;
  const grid = series((harmonics + 1) * RESPONSE_POINTS_PER_TOOTH, (k) => (k * frequency) / RESPONSE_POINTS_PER_TOOTH);
  const { response, poles } = await combResponse(grid, { frequency, harmonics, constantWidth, proportionalWidth });
  const gainDb = response.re.map((re, k) => toDb(re ** 2 + response.im[k] ** 2));
  const around = (wave: (radians: number) => number): Float64Array =>
    series(CIRCLE_POINTS, (k) => wave((2 * Math.PI * k) / (CIRCLE_POINTS - 1)));
  const kappas = poles.re.map((re, n) => rate * Math.log(Math.hypot(re, poles.im[n])));
  const centres = kappas.map((_, i) => (i + 1) * frequency * rate);
  return [
    {
      title: 'Comb response',
      xLabel: 'Hz',
      yLabel: 'Gain, dB',
      yRange: [-40, 6],
      traces: traces(
        grid.map((cycles) => cycles * rate),
        ['Gain', 'estimate', gainDb],
      ),
    },
    {
      title: 'Poles in the z-plane',
      xLabel: 'Real',
      yLabel: 'Imaginary',
      round: true,
      plane: true,
      traces: [
        { label: 'Unit circle', role: 'input', x: around(Math.cos), y: around(Math.sin) },
        { label: 'Poles', role: 'estimate', x: poles.re, y: poles.im, dots: true },
      ],
    },
    {
      title: 'Poles in the s-plane',
      xLabel: '−κ, per second',
      yLabel: 'Hz',
      plane: true,
      traces: [
        {
          label: 'Imaginary axis',
          role: 'input',
          x: Float64Array.of(0, 0),
          y: Float64Array.of(0, Math.max(...centres)),
        },
        { label: 'Poles', role: 'estimate', x: kappas, y: centres, dots: true },
      ],
    },
  ];
}

export async function studyComb(job: Job): Promise<Outcome> {
  const harmonics = job.order;
  const setting = job.clip ? await fromClip(job.clip, harmonics) : fromExperiment(job);
  const { noisy, pitch, powers, model, rate } = setting;
  const widths = widthsOf(job, setting);
  const { signal, gains } = await (job.estimator === 'kalmanBucy'
    ? kalmanBucy(noisy, { frequency: pitch, powers, ...model })
    : comb(noisy, { frequency: pitch, harmonics, constantWidth: widths[0], proportionalWidth: widths[1] }));
  const fundamental = medianPitch(pitch);
  const missed = job.clip ? shareLeftOut(noisy, signal) : 0;
  const overlap = 'Teeth that are wide beside their spacing leak into each other, which the Kalman-Bucy filter avoids.';
  const width = (tooth: number): string => `${showFrequency(gains[tooth - 1] / Math.PI, rate, 1)} wide`;
  return {
    figures: [
      ...(await qualityFigures(setting, signal)),
      [
        'Median pitch',
        showFrequency(fundamental, rate),
        `The teeth’s spacing, ${job.clip ? 'from the NHE' : 'as given'}`,
      ],
      ['First tooth', width(1), 'Its passband, at −3 dB'],
      ['Last tooth', width(harmonics), `That of harmonic ${harmonics}`],
    ],
    plots: [
      signalPlot(setting, signal, fundamental, PERIODS_SHOWN),
      ...(await shapePlots(fundamental, harmonics, widths, rate)),
    ],
    warnings: [
      ...setting.warnings,
      ...(missed > 1 - MIN_EXPLAINED
        ? [`The estimate’s error is ${showShare(missed)} of the input’s power. ${overlap}`]
        : []),
    ],
  };
}
