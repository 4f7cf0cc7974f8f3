import { expect, test } from 'vitest';
import { comb, combResponse, kalmanBucy, nhe, quality } from '../../../host/estimators/index.js';
import { glide } from '../../../host/page/lab/experiments/glide.js';
import { decibels } from '../../support/signals.js';
import { complexTone } from './tones.js';

test.each([
  ['constant-BW', 1e-4, 0],
  ['constant-Q', 0, 2e-5],
  ['composite', 1e-4, 2e-5],
])(
  'a %s comb has gain 1 at each harmonic, and −3 dB at the stated width',
  async (_, constantWidth, proportionalWidth) => {
    for (let n = 1; n <= 8; n++) {
      const half = Math.hypot(constantWidth, n * proportionalWidth) / 2;
      const at = [0, -half, half].map((offset) => n * 0.05 + offset);
      const { response, poles } = await combResponse(at, {
        frequency: 0.05,
        harmonics: 8,
        constantWidth,
        proportionalWidth,
      });
      at.forEach((_, k) => expect(decibels(response.re[k] ** 2 + response.im[k] ** 2)).toBeCloseTo(k ? -3.01 : 0, 0));
      expect(Math.hypot(poles.re[n - 1], poles.im[n - 1])).toBeCloseTo(Math.exp(-2 * Math.PI * half), 12);
    }
  },
);

test('comb has the response that combResponse gives', async () => {
  const shape = { frequency: 0.05, harmonics: 4, constantWidth: 0.004, proportionalWidth: 0.002 };
  const { clean } = complexTone({ frequency: 0.103, amplitudes: [1], length: 3000 });
  const { signal } = await comb(clean, shape);
  const { response } = await combResponse([0.103], shape);
  expect(signal.re[2999]).toBeCloseTo(response.re[0] * clean.re[2999] - response.im[0] * clean.im[2999], 10);
});

test("the combs follow a moving pitch, the NHE's included", async () => {
  const { clean, noisy, frequency: truth } = glide({ seed: 1, length: 4000 });
  const model = {
    powers: Array.from({ length: 11 }, (_, i) => (i + 1) ** -2),
    noiseVariance: 0.32,
    amplitudeFluctuation: 1e-4,
  };
  for (const frequency of [truth, (await nhe(noisy, { harmonics: 11 })).frequency]) {
    const estimates = [
      await kalmanBucy(noisy, { frequency, ...model, pitchFluctuation: 1e-4 }),
      await comb(noisy, { frequency, harmonics: 11, constantWidth: 0.003 }),
    ];
    for (const { signal } of estimates) expect((await quality(clean, noisy, signal)).noiseReduction).toBeLessThan(-3);
  }
});
