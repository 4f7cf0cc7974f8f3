// What each estimator costs on a recording, at a usual length and at ten times that.
import * as estimators from '../../host/estimators/index.js';
import { addNoise, gaussians, harmonicSum, series } from '../../host/page/lab/experiments/synthesis.js';
import { RATE } from '../support/signals.js';

const HARMONICS = 12;
const NOISE_VARIANCE = 0.008;
const frequency = 220 / RATE;
const multiples = series(HARMONICS, (i) => i + 1);
const frequencies = multiples.map((m) => m * frequency);
const powers = multiples.map((m) => m ** -2);

export const JOBS = {
  nhe: (samples) => estimators.nhe(samples, { harmonics: HARMONICS }),
  nmse: (samples) => estimators.nmse(samples, { sinusoids: HARMONICS }),
  svdStart: (samples) => estimators.svdStart(samples, { sinusoids: HARMONICS }),
  adaptiveComb: (samples) => estimators.adaptiveComb(samples, { harmonics: HARMONICS }),
  kalmanBucy: (samples) =>
    estimators.kalmanBucy(samples, { frequency, powers, noiseVariance: NOISE_VARIANCE, amplitudeFluctuation: 1e-6 }),
  comb: (samples) => estimators.comb(samples, { frequency, harmonics: HARMONICS, constantWidth: frequency / 20 }),
  arRls: (samples) => estimators.arRls(samples, { frequencies, order: 2 }),
  arBatch: (samples) => estimators.arBatch(samples, { frequencies, order: 2 }),
  arEkf: (samples) => estimators.arEkf(samples, { frequency, harmonics: HARMONICS, order: 2 }),
  cramerRao: ({ length }) => estimators.cramerRao({ frequencies, length, noiseVariance: 1, noiseCoefficients: [-0.9] }),
  odeEkf: (samples) => estimators.odeEkf(samples, { step: 1 / RATE, degree: 1 }),
  odeKalman: (samples) => estimators.odeKalman(samples, { step: 1 / RATE, degree: 1 }),
  hilbert: (samples) => estimators.hilbert(samples),
} satisfies Record<string, (samples: Float64Array) => Promise<unknown>>;

export type Job = keyof typeof JOBS;

/** The ODE filters get the fundamental alone. */
function note(job: Job, seconds: number) {
  const phases = [...multiples.subarray(0, job.startsWith('ode') ? 1 : HARMONICS)];
  const turns = series(Math.round(seconds * RATE), (n) => n * frequency);
  return addNoise(harmonicSum(turns, phases, (m) => 1 / m).re, NOISE_VARIANCE, gaussians(0));
}

/** The process's CPU time in ms for one call, after a short one to warm up. */
export async function costOf(job: Job, seconds: number) {
  await JOBS[job](note(job, 0.1));
  const samples = note(job, seconds);
  const before = process.cpuUsage();
  await JOBS[job](samples);
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}
