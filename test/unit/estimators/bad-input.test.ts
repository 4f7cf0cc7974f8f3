import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DivergenceError, arEkf, arRls, comb, cramerRao, kalmanBucy } from '../../../host/estimators/index.js';
import { nhe, nmse, odeEkf, odeOrbit, quality } from '../../../host/estimators/index.js';
import { vanDerPol } from '../../../host/page/lab/experiments/van-der-pol.js';
import { CALLERS } from './callers.js';
import { complexTone, largestGap } from './tones.js';

const { noisy } = complexTone({ frequency: 0.05, amplitudes: [1, 0.5], length: 100 });
const numbersIn = (value: unknown): number[] =>
  typeof value === 'number' ? [value] : Object.values(value!).flatMap(numbersIn);

describe.each(Object.entries(CALLERS))('%s', (_, run) => {
  test('rejects an empty, non-finite or overlong signal with the reason', async () => {
    await expect(run([])).rejects.toThrow(/^(signal|samples) is empty/);
    await expect(run(noisy.re.with(7, NaN))).rejects.toThrow(/^(signal|samples)\[7\] must be finite/);
    await expect(run(new Float32Array(2 ** 21 + 1))).rejects.toThrow(/^(signal|samples) is too long.*2097152/);
  });

  test('gives finite numbers for silence, DC and a lone click', async () => {
    const zeros = new Float64Array(200);
    for (const re of [zeros, zeros.map(() => 1), zeros.with(90, 1)]) {
      expect(numbersIn(await run({ re, im: zeros })).every(Number.isFinite)).toBe(true);
    }
  });

  test('gives finite numbers or says that it diverged, whatever the samples', async () => {
    const sample = fc.oneof(fc.double({ min: -1e100, max: 1e100, noNaN: true }), fc.integer({ min: -2, max: 2 }));
    const holds = fc.asyncProperty(fc.array(sample, { minLength: 16, maxLength: 80 }), async (samples) => {
      const result = await run(samples).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(DivergenceError);
      else expect(numbersIn(result).every(Number.isFinite)).toBe(true);
    });
    await fc.assert(holds, { seed: 1, numRuns: 25 });
  });
});

test.each<[RegExp, () => Promise<unknown>]>([
  [
    /^signal.im must have the same length as signal.re, 100, not 99/,
    () => nhe({ ...noisy, im: noisy.im.subarray(1) }, { harmonics: 2 }),
  ],
  [/^signal.im\[3\] must be finite/, () => nhe({ ...noisy, im: noisy.im.with(3, Infinity) }, { harmonics: 2 })],
  [/^signal is too short: its length must be from 24/, () => nhe(noisy.re.subarray(80), { harmonics: 11 })],
  [/^signal must be \{ re, im \}/, () => nhe(null as never, { harmonics: 2 })],
  [/^signal\[0\] must be a number/, () => nhe(Array(20).fill('1'), { harmonics: 2 })],
  [/^options must be an object/, () => nhe(noisy, undefined as never)],
  [/^unknown option "harmonic"/, () => nhe(noisy, { harmonic: 2 } as never)],
  [/^harmonics must be a whole number from 1 to 32/, () => nhe(noisy, { harmonics: 33 })],
  [/^form must be one of modal, companion/, () => nhe(noisy, { harmonics: 2, form: 'fast' as never })],
  [/^frequency must be .* cycles a sample, not 440/, () => nhe(noisy, { harmonics: 2, frequency: 440 })],
  [/^sinusoids must be a whole number/, () => nmse(noisy, { sinusoids: 1.5 })],
  [/^estimate must have the same length as clean/, () => quality([1, 2], [1, 2], [1])],
  [
    /^frequency must have the same length as signal/,
    () => comb(noisy, { frequency: [0.1], harmonics: 1, constantWidth: 0.1 }),
  ],
  [/^constantWidth or proportionalWidth/, () => comb(noisy, { frequency: 0.1, harmonics: 1 })],
  [/^powers\[1\] must be/, () => kalmanBucy(noisy, { frequency: 0.1, powers: [1, -1], noiseVariance: 1 })],
  [/^frequencies is empty/, () => arRls(noisy, { frequencies: [], order: 1 })],
  [
    /^frequencies\[1\] is the same sinusoid as frequencies\[0\]/,
    () => arRls(noisy, { frequencies: [0.5, -0.5], order: 1 }),
  ],
  [/^order must be a whole number from 0 to 32/, () => arRls(noisy, { frequencies: [0], order: 1e9 })],
  [/^forgetting must be/, () => arRls(noisy, { frequencies: [0], order: 1, forgetting: 1.1 })],
  [/^frequency must be at least/, () => arEkf(noisy, { frequency: 0, harmonics: 1, order: 1 })],
  [
    /^noiseCoefficients must put every pole inside/,
    () => cramerRao({ frequencies: [0], length: 9, noiseVariance: 1, noiseCoefficients: [-1.1] }),
  ],
  [
    /^frequencies are too close to tell apart in 9 samples/,
    () => cramerRao({ frequencies: [0, 1e-12], length: 9, noiseVariance: 1 }),
  ],
  [/^step must be/, () => odeEkf(noisy.re, { step: 0, degree: 2 })],
  [/^degree must be a whole number from 1 to 5/, () => odeEkf(noisy.re, { step: 1, degree: 6 })],
  [/^coefficients must number/, () => odeOrbit([1, 2, 3, 4, 5], { step: 1, length: 20, start: [0, 1] })],
])('rejects with %s', (message, run) => expect(run()).rejects.toThrow(message));

test('a diverging orbit rejects with the sample at which it diverged', async () => {
  // y″ = 2·y·y′ from (0, 1) is tan t, which escapes at π/2.
  const error = await odeOrbit([0, 0, 0, 2], { step: 0.01, length: 400, start: [0, 1] }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(DivergenceError);
  expect(Math.abs(error.sample - 157)).toBeLessThanOrEqual(1);
  expect(error.message).toBe(`odeOrbit diverged at sample ${error.sample}`);
});

test('the printed EKF diverges at degree 3, as in the paper, and the next call is unaffected', async () => {
  const before = await nhe(noisy, { harmonics: 2 });
  const run = odeEkf(vanDerPol({ seed: 1 }).noisy, { step: 0.01, degree: 3, settings: 'printed' });
  await expect(run).rejects.toThrow(/^odeEkf diverged at sample \d+$/);
  expect(await nhe(noisy, { harmonics: 2 })).toEqual(before);
});

test('arguments are not modified, and may be reused before the promise resolves', async () => {
  const input = structuredClone(noisy);
  const expected = await nhe(input, { harmonics: 2 });
  expect(largestGap(input, noisy)).toBe(0);
  const pending = nhe(input, { harmonics: 2 });
  input.re.fill(0);
  expect(await pending).toEqual(expected);
});
