import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { adaptiveComb, hilbert, nhe, nmse, quality, svdStart } from '../../../host/estimators/index.js';
import { series } from '../../../host/page/lab/experiments/synthesis.js';
import { cents } from '../../support/signals.js';
import { complexTone, falling, largestGap, times } from './tones.js';

describe('nhe', () => {
  test('finds any fundamental at any order and scale', async () => {
    const cases = fc.record({
      harmonics: fc.integer({ min: 1, max: 16 }),
      top: fc.integer({ min: 15, max: 45 }),
      exponent: fc.integer({ min: -60, max: 60 }),
      seed: fc.nat(1000),
    });
    const holds = fc.asyncProperty(cases, async ({ harmonics, top, exponent, seed }) => {
      const frequency = top / 100 / harmonics;
      const { clean, noisy } = complexTone({ frequency, amplitudes: falling(harmonics), length: 1000, seed });
      const found = await nhe(times(noisy, 10 ** exponent), { harmonics });
      expect(Math.abs(cents(found.frequency[999], frequency))).toBeLessThan(3);
      expect((await quality(clean, noisy, times(found.signal, 10 ** -exponent))).noiseReduction).toBeLessThan(-8);
    });
    await fc.assert(holds, { seed: 1, numRuns: 20 });
  });

  test.each([
    ['110 Hz at 48 kHz', { frequency: 110 / 48000, amplitudes: falling(6), length: 5000 }, 6],
    ['no fundamental', { frequency: 0.03, amplitudes: [0, 1, 0.7, 0.5], length: 1000 }, 4],
    ['weak odd harmonics', { frequency: 0.03, amplitudes: [0.2, 1, 0.2, 1], length: 1000 }, 4],
    ['fewer harmonics than stated', { frequency: 0.11, amplitudes: [1], length: 1000 }, 11],
    ['a negative frequency', { frequency: -0.04, amplitudes: falling(4), length: 1000 }, 4],
    ['more noise than signal', { frequency: 0.03, amplitudes: falling(4), length: 3000, snrDb: -8 }, 4],
    ['a lead-in of noise', { frequency: 0.03, amplitudes: falling(4), length: 2000, onset: 1000 }, 4],
  ])('reads a tone with %s within 3 cents', async (_, tone, harmonics) => {
    const { clean, noisy } = complexTone(tone);
    const { signal, frequency } = await nhe(noisy, { harmonics });
    expect(Math.abs(cents(frequency.at(-1)!, tone.frequency))).toBeLessThan(3);
    expect((await quality(clean, noisy, signal)).noiseReduction).toBeLessThan(-10);
  });

  test.each([20, 0, -10])('accepts real samples at %d dB, whose analytic noise is not white', async (snrDb) => {
    const { clean, noisy } = complexTone({ frequency: 0.025, amplitudes: falling(11), length: 3000, snrDb });
    const { signal, frequency } = await nhe(Array.from(noisy.re), { harmonics: 11 });
    expect(Math.abs(cents(frequency[2900], 0.025))).toBeLessThan(3);
    expect((await quality(clean.re, noisy.re, signal.re)).noiseReduction).toBeLessThan(-10);
  });

  /** The median error in cents on 104 Hz at 44.1 kHz, with 8 harmonics modelled. */
  async function lowNoteError(partials: number, pole: number) {
    const tone = { frequency: 104 / 44100, amplitudes: falling(partials), length: 6000, snrDb: 20, pole };
    const { frequency } = await nhe(complexTone(tone).noisy.re, { harmonics: 8 });
    return Math.abs(cents(frequency.toSorted()[3000], tone.frequency));
  }

  test('stays locked to a low real note in rumble, with more partials than it models, and with both', async () => {
    expect(await lowNoteError(8, 0.995)).toBeLessThan(5);
    expect(await lowNoteError(20, 0)).toBeLessThan(5);
    expect(await lowNoteError(20, 0.995)).toBeLessThan(5);
  });

  test('gives no frequency for silence', async () => {
    expect((await nhe(new Float64Array(50), { harmonics: 3 })).frequency).toEqual(new Float64Array(50));
  });

  test('starts from a given frequency, which resolves an octave ambiguity', async () => {
    const { noisy } = complexTone({ frequency: 0.03, amplitudes: [0, 1, 0, 0.5], length: 1000 });
    const last = async (frequency?: number) => (await nhe(noisy, { harmonics: 4, frequency })).frequency[999];
    expect(Math.abs(cents(await last(), 0.06))).toBeLessThan(3);
    expect(Math.abs(cents(await last(0.0303), 0.03))).toBeLessThan(3);
  });
});

test('svdStart and nmse find unrelated sinusoids', async () => {
  const frequencies = [-0.31, 0.07, 0.19];
  const sum = (wave: (x: number) => number) =>
    series(300, (n) => frequencies.reduce((total, f, k) => total + (k + 1) * wave(2 * Math.PI * f * n + k), 0));
  const signal = { re: sum(Math.cos), im: sum(Math.sin) };
  for (const order of [undefined, 4, 60]) {
    const start = await svdStart(signal, { sinusoids: 3, order });
    start.frequencies.toSorted().forEach((found, k) => expect(found).toBeCloseTo(frequencies[k], 10));
    expect(start.fundamental).toBeCloseTo(0.19, 10);
  }
  for (const form of ['modal', 'companion'] as const) {
    const fit = await nmse(signal, { sinusoids: 3, form });
    fit.frequencies.forEach((found, k) => expect(found).toBeCloseTo(frequencies[k], 5));
  }
});

test('adaptiveComb leaves 3/8 of the noise on a steady tone', async () => {
  const { clean, noisy } = complexTone({ frequency: 0.02, amplitudes: falling(3), length: 20_000 });
  const { signal } = await adaptiveComb(noisy, { harmonics: 3, frequency: 0.02 });
  expect((await quality(clean, noisy, signal)).noiseReduction).toBeCloseTo(10 * Math.log10(3 / 8), 0);
});

test('hilbert turns cosines into phasors at any length', async () => {
  const holds = fc.asyncProperty(fc.integer({ min: 7, max: 3000 }), async (length) => {
    const { clean } = complexTone({ frequency: 1 / length, amplitudes: falling(3), length });
    const lifted = { re: clean.re.map((value) => value + 2), im: clean.im };
    expect(largestGap(await hilbert(lifted.re), lifted)).toBeLessThan(1e-12);
  });
  await fc.assert(holds, { seed: 1, numRuns: 30, examples: [[1024], [1031]] });
});

test('quality follows equations 43 and 44', async () => {
  expect(await quality([1, 0], [1, 10], [1, 1])).toEqual({
    correlation: expect.closeTo(0.5),
    noiseReduction: expect.closeTo(-20),
  });
  const turned = { re: [0, -1], im: [1, 0] };
  expect((await quality({ re: [1, 0], im: [0, 1] }, turned, turned)).correlation).toBeCloseTo(1, 12);
});
