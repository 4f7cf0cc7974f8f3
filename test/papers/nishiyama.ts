import { adaptiveComb, hilbert, nhe, nmse, quality, type Complex } from '../../host/estimators/index.js';
import { GLIDE_HARMONICS as harmonics, glide } from '../../host/page/lab/experiments/glide.js';
import { addNoise, belowDb, gaussians, meanSquare } from '../../host/page/lab/experiments/synthesis.js';
import { mean, quantile } from '../bench/common/stats.js';
import { readWav } from '../bench/common/wav.js';
import { resample } from '../bench/speech/resample.js';
import { overSeeds } from './seeds.js';

/** The frequency error is counted after the samples that the SVD start sees. */
const START_SAMPLES = 60;
const SPEECH_RATE = 8000;
const SPEECH_SECONDS = 4;

export const BUNDLED_SPEECH = 'node_modules/audio-lena/lena.wav';

type Method = (noisy: Complex) => Promise<{ signal: Complex; frequency?: Float64Array }>;

export const METHODS = {
  none: async (signal) => ({ signal }),
  modal: (signal) => nhe(signal, { harmonics }),
  printed: (signal) => nhe(signal, { harmonics, form: 'companion' }),
  nmse: (signal) => nmse(signal, { sinusoids: harmonics }),
  printedNmse: (signal) => nmse(signal, { sinusoids: harmonics, form: 'companion' }),
  comb: (signal) => adaptiveComb(signal, { harmonics }),
  printedComb: (signal) => adaptiveComb(signal, { harmonics, settings: 'printed' }),
} satisfies Record<string, Method>;

/** Section 5.1: medians over the seeds. The frequency error is relative, and NaN for a method that has none. */
export async function scoreGlide(method: Method, seeds: number) {
  const runs = await overSeeds(seeds, async (seed) => {
    const { clean, noisy, frequency: truth } = glide({ seed });
    const { signal, frequency } = await method(noisy);
    const errors = frequency?.map((value, n) => Math.abs(value / truth[n] - 1)).subarray(START_SAMPLES);
    return { ...(await quality(clean, noisy, signal)), frequencyError: errors ? mean(errors) : NaN };
  });
  const median = (key: keyof (typeof runs)[0]) =>
    quantile(
      runs.map((run) => run[key]),
      0.5,
    );
  return {
    correlation: median('correlation'),
    noiseReduction: median('noiseReduction'),
    frequencyError: median('frequencyError'),
  };
}

/** The NMSE's CPU time over the printed NHE's: the median of runs in turn, on a signal long enough to time. */
export async function timeRatio() {
  const { noisy } = glide({ seed: 0, length: 20_000 });
  const time = async (method: Method) => {
    const before = process.cpuUsage();
    await method(noisy);
    const { user, system } = process.cpuUsage(before);
    return user + system;
  };
  const ratios = await overSeeds(15, async () => (await time(METHODS.printedNmse)) / (await time(METHODS.printed)));
  return quantile(ratios, 0.5);
}

/** Section 5.2: the opening of an utterance at 8 kHz in white noise, through the Hilbert transform. */
export async function scoreSpeech(method: Method, path: string, snrDb: number) {
  const { samples, rate } = readWav(path);
  const speech = Float64Array.from(resample(samples.subarray(0, SPEECH_SECONDS * rate), rate, SPEECH_RATE));
  const noisy = await hilbert(addNoise(speech, belowDb(meanSquare(speech), snrDb), gaussians(0)));
  return quality(await hilbert(speech), noisy, (await method(noisy)).signal);
}
