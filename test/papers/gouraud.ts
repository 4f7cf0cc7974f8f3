import { arEkf, arRls, cramerRao, quality, type Complex } from '../../host/estimators/index.js';
import { amplitudeError, coloured } from '../../host/page/lab/experiments/coloured.js';
import { addNoise, belowDb, gaussians, harmonicSum, meanSquare } from '../../host/page/lab/experiments/synthesis.js';
import { runningSum, series } from '../../host/page/lab/experiments/synthesis.js';
import { mean } from '../bench/common/stats.js';
import { decibels } from '../support/signals.js';
import { overSeeds } from './seeds.js';

/** Section 3: the mean squared error of the amplitudes after `length` samples, in dB. */
export async function scoreAmplitudes(length: number, seeds: number) {
  const signals = Array.from({ length: seeds }, (_, seed) => coloured({ seed, length }));
  const { model } = signals[0];
  const { frequencies } = model;
  const score = async (fit: (noisy: Complex) => Promise<{ amplitudes: Complex }>) =>
    decibels(mean(await overSeeds(seeds, async (seed) => amplitudeError((await fit(signals[seed].noisy)).amplitudes))));
  return {
    bound: decibels(mean(await cramerRao(model))),
    rls: await score((noisy) => arRls(noisy, { frequencies, order: 1 })),
    whiteRls: await score((noisy) => arRls(noisy, { frequencies, order: 0 })),
    ekf: await score((noisy) => arEkf(noisy, { frequency: frequencies[1], harmonics: 3, order: 1 })),
  };
}

const RATE = 3000;
const LENGTH = 4 * RATE;
const MAINS_HZ = 50;
const DRIFT_HZ = 0.2;
const HARMONICS = 15;
/** The harmonics below half the rate. Those past the fifteenth are part of the noise. */
const ALL_HARMONICS = 29;
const FIRING_RADIANS = Math.PI / 3;
const NOISE = { snrDb: 25, pole: 0.9 };
/** The first second is for settling, and the last tenth of one rings from the Hilbert transform. */
const SCORED = [RATE, LENGTH - RATE / 10];

/** The amplitude and phase of harmonic m of a sine that is switched on part of the way through each half cycle. */
function dimmerHarmonic(m: number) {
  const angles = series(3600, (i) => (2 * Math.PI * (i + 0.5)) / 3600);
  const current = angles.map((angle) => (angle % Math.PI < FIRING_RADIANS ? 0 : Math.sin(angle)));
  const [re, im] = [Math.cos, Math.sin].map(
    (wave) => 2 * mean(current.map((value, i) => value * wave(-m * angles[i]))),
  );
  return { amplitude: Math.hypot(re, im), phase: Math.atan2(im, re) };
}

/** A dimmer's current, whose mains frequency swings by ±0.2 Hz once. NR is on its first 15 harmonics. */
export async function scoreDimmer() {
  const hz = series(LENGTH, (n) => MAINS_HZ + DRIFT_HZ * Math.sin((2 * Math.PI * n) / LENGTH));
  const turns = runningSum(hz.map((value) => value / RATE));
  const lines = Array.from({ length: ALL_HARMONICS }, (_, i) => dimmerHarmonic(i + 1));
  const [clean, current] = [HARMONICS, ALL_HARMONICS].map(
    (count) =>
      harmonicSum(
        turns,
        lines.slice(0, count).map(({ phase }) => phase),
        (m) => lines[m - 1].amplitude,
      ).re,
  );
  const noisy = addNoise(current, belowDb(meanSquare(current), NOISE.snrDb), gaussians(0), NOISE.pole);
  const noiseLeft = async ({ signal }: { signal: Complex }) => {
    const [truth, input, estimate] = [clean, noisy, signal.re].map((values) => values.subarray(...SCORED));
    return (await quality(truth, input, estimate)).noiseReduction;
  };
  const frequency = MAINS_HZ / RATE;
  const frequencies = series(HARMONICS + 1, (k) => k * frequency);
  const rls = async (order: number, forgetting: number) =>
    noiseLeft(await arRls(noisy, { frequencies, order, forgetting }));
  const ekf = await arEkf(noisy, { frequency, harmonics: HARMONICS, order: 2, frequencyDrift: 0.001 / RATE });
  return {
    rlsNoForgetting: await rls(2, 1),
    rlsPrinted: await rls(2, 0.95),
    rls: await rls(2, 0.99),
    whiteRls: await rls(0, 0.99),
    ekf: await noiseLeft(ekf),
    ekfErrorHz: Math.sqrt(meanSquare(ekf.frequency.map((cycles, n) => cycles * RATE - hz[n]).subarray(...SCORED))),
  };
}
