import { expect, test } from 'vitest';
import { BUNDLED_SPEECH, METHODS, scoreGlide, scoreSpeech } from './nishiyama.js';

test('given only the number of harmonics, nhe beats the paper on its own experiment', async () => {
  const { correlation, noiseReduction, frequencyError } = await scoreGlide(METHODS.modal, 100);
  expect(noiseReduction).toBeLessThanOrEqual(-4.5);
  expect(correlation).toBeGreaterThanOrEqual(0.92);
  expect(frequencyError).toBeLessThan(0.05);
});

test("the printed form has the paper's CR, and removes some noise", async () => {
  const { correlation, noiseReduction } = await scoreGlide(METHODS.printed, 40);
  expect(Math.abs(correlation - 0.86)).toBeLessThan(0.02);
  expect(noiseReduction).toBeLessThan(-0.5);
});

test.each(['nmse', 'printedNmse'] as const)('%s removes some noise', async (method) => {
  expect((await scoreGlide(METHODS[method], 40)).noiseReduction).toBeLessThan(-0.5);
});

test.each(['comb', 'printedComb'] as const)(
  "%s has the paper's CR, and increases the error as in the paper",
  async (method) => {
    const { correlation, noiseReduction } = await scoreGlide(METHODS[method], 40);
    expect(Math.abs(correlation - 0.66)).toBeLessThan(0.05);
    expect(noiseReduction).toBeGreaterThan(0);
  },
);

test('both forms reduce the noise in real speech at 8 kHz', async () => {
  for (const method of [METHODS.modal, METHODS.printed]) {
    expect((await scoreSpeech(method, BUNDLED_SPEECH, 0)).noiseReduction).toBeLessThan(-2);
  }
});
