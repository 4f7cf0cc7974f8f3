import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arBatch, arEkf, arRls, cramerRao, type Complex } from '../../../host/estimators/index.js';
import { cents } from '../../support/signals.js';
import { complexTone, falling, largestGap, times } from './tones.js';

const FREQUENCIES = [0.04, 0.08, 0.12];
const TONE = { frequency: 0.04, amplitudes: falling(3), length: 600, pole: 0.8 };

const phasors = (sizes: number[], phases: number[]): Complex => ({
  re: Float64Array.from(sizes, (size, k) => size * Math.cos(phases[k])),
  im: Float64Array.from(sizes, (size, k) => size * Math.sin(phases[k])),
});

test('the final estimate of arRls equals that of arBatch, at any order, forgetting and scale', async () => {
  const cases = [
    fc.integer({ min: 0, max: 6 }),
    fc.constantFrom(1, 0.99, 0.95),
    fc.integer({ min: -60, max: 60 }),
    fc.nat(1000),
  ] as const;
  const holds = fc.asyncProperty(...cases, async (order, forgetting, exponent, seed) => {
    const { noisy } = complexTone({ ...TONE, seed });
    const options = { frequencies: FREQUENCIES, order, forgetting };
    const [recursive, batch] = [await arRls(times(noisy, 10 ** exponent), options), await arBatch(noisy, options)];
    expect(largestGap(times(recursive.amplitudes, 10 ** -exponent), batch.amplitudes)).toBeLessThan(1e-6);
    expect(largestGap(recursive.noiseCoefficients, batch.noiseCoefficients)).toBeLessThan(1e-6);
  });
  await fc.assert(holds, { seed: 1, numRuns: 40 });
});

test.each([arRls, arBatch])(
  '%o recovers the amplitudes and the noise pole, and a clean signal exactly',
  async (fit) => {
    const { clean, noisy, phases } = complexTone({ ...TONE, length: 5000 });
    const truth = phasors(TONE.amplitudes, phases);
    const found = await fit(noisy, { frequencies: FREQUENCIES, order: 1 });
    expect(largestGap(found.amplitudes, truth)).toBeLessThan(0.03);
    expect(found.noiseCoefficients.re[0]).toBeCloseTo(-0.8, 1);
    expect(Math.abs(found.signal.re[4999] - clean.re[4999])).toBeLessThan(0.05);
    expect(largestGap((await fit(clean, { frequencies: FREQUENCIES, order: 2 })).amplitudes, truth)).toBeLessThan(1e-6);
  },
);

test('a growing forgetting factor discards corrupt first samples, and ends as accurate as λ = 1', async () => {
  const { noisy, phases } = complexTone({ ...TONE, length: 3000, onset: 100, snrDb: 40 });
  const error = async (options: object) =>
    largestGap(
      (await arRls(noisy, { frequencies: FREQUENCIES, order: 0, ...options })).amplitudes,
      phasors(TONE.amplitudes, phases),
    );
  expect(await error({})).toBeGreaterThan(0.02);
  expect(await error({ initialForgetting: 0.8, forgettingGrowth: 0.99 })).toBeLessThan(0.002);
});

test('arRls with forgetting survives a long silence', async () => {
  const { clean, phases } = complexTone({ ...TONE, length: 20_000, onset: 19_000 });
  const { amplitudes } = await arRls(clean, { frequencies: FREQUENCIES, order: 2, forgetting: 0.9 });
  expect(largestGap(amplitudes, phasors(TONE.amplitudes, phases))).toBeLessThan(1e-4);
});

test.each([0.96, 1.03])('arEkf finds the fundamental from a guess of %d times it', async (ratio) => {
  const { noisy, phases } = complexTone({ ...TONE, length: 2000, snrDb: 20 });
  const { frequency, amplitudes } = await arEkf(noisy, { frequency: 0.04 * ratio, harmonics: 3, order: 1 });
  expect(Math.abs(cents(frequency[1999], 0.04))).toBeLessThan(0.2);
  expect(largestGap(amplitudes, phasors([0, ...TONE.amplitudes], [0, ...phases]))).toBeLessThan(0.03);
});

test('cramerRao matches the closed forms', async () => {
  const white = await cramerRao({ frequencies: [0.1, 0.2], length: 50, noiseVariance: 3 });
  white.forEach((bound) => expect(bound).toBeCloseTo(3 / 50, 12));
  // The mean of first-order noise, whose first sample has the stationary variance.
  const [mean] = await cramerRao({ frequencies: [0], length: 20, noiseVariance: 1, noiseCoefficients: [-0.9] });
  expect(mean).toBeCloseTo(1 / (1 - 0.9 ** 2 + 19 * 0.1 ** 2), 10);
  // Two samples of second-order noise, whose variance and lag-one correlation follow from the Yule-Walker equations.
  const [variance, correlation] = [1.3 / (0.7 * (1.3 ** 2 - 0.5 ** 2)), 0.5 / 1.3];
  const [pair] = await cramerRao({ frequencies: [0], length: 2, noiseVariance: 1, noiseCoefficients: [-0.5, 0.3] });
  expect(pair).toBeCloseTo((variance * (1 + correlation)) / 2, 10);
});

test('cramerRao at its largest size is the white-noise bound divided by the whitening filter gain', async () => {
  const length = 2 ** 21;
  const frequencies = Array.from({ length: 64 }, (_, k) => k / 150);
  const noiseCoefficients = [...Array(31).fill(0), -0.5];
  const bound = await cramerRao({ frequencies, length, noiseVariance: 1, noiseCoefficients });
  frequencies.forEach((f, k) => expect(bound[k] * length * (1.25 - Math.cos(2 * Math.PI * 32 * f))).toBeCloseTo(1, 3));
});
