// What `instrument` mode takes for noise, and what it leaves alone, with each `latency`.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createEngine } from '../../../worklet/engine.js';
import { OFFLINE } from '../../bench/situations/wiener.js';
import { siSdr } from '../../bench/speech/metrics.js';
import {
  atRms,
  joined,
  RATE,
  sawtooth,
  scaled,
  silence,
  span,
  steepest,
  sum,
  tone,
  whiteNoise,
} from '../../support/signals.js';
import { cut, denoised, improvement, kept, resonantNoise } from './sounds.js';

const mode = 'instrument';
const pluck = (hz: number, seconds: number, decay: number, seed = 1) =>
  tone({ hz, seconds, decay, seed, partials: sawtooth(8, 0.05) });
/** Three-note chords, two a second. */
const chords = (seconds: number) =>
  joined(
    ...Array.from({ length: 2 * seconds }, (_, i) => {
      const root = 147 * 2 ** (((5 * i) % 9) / 12);
      return sum(pluck(root, 0.5, 1.5, i), pluck(1.26 * root, 0.5, 1.5, i + 20), pluck(1.5 * root, 0.5, 1.5, i + 40));
    }),
  );
/** Most of its power is in the tones of its blades. */
const fan = (seconds: number) =>
  sum(tone({ hz: 87, seconds, partials: [0.012, 0.008, 0.005] }), atRms(resonantNoise(seconds, 300, 900, 2), 0.005));

describe.each([
  ['low', 'wiener-offline-8ms'],
  ['studio', 'wiener-offline'],
] as const)('with %s latency', (latency, peer) => {
  test("a fan's tones and broadband noise are learned in a pause, and removed during chords", async () => {
    const clean = joined(silence(1.5), chords(4), silence(1.5));
    const noisy = sum(clean, fan(7));
    const output = await denoised(noisy, { mode, latency });
    const gainOf = (cleaned: Float32Array) =>
      improvement(span(clean, 2, 5.5), span(noisy, 2, 5.5), span(cleaned, 2, 5.5));
    // The reference: an offline filter with the same frame length, given a noise-only range.
    expect(gainOf(output)).toBeGreaterThan(gainOf(OFFLINE[peer](noisy, 1.5 * RATE)) - 1.5);
    expect(cut(noisy, output, 5.9, 6.8)).toBeGreaterThan(18);
  });

  test.each([
    ['chords with no rest', chords(8)],
    ['a string that takes 8 s to fall by 30 dB', pluck(110, 8, 0.43)],
    ['a pedal note with chords over it', sum(pluck(73.4, 8, 0), joined(silence(2), chords(6)))],
    ['a cymbal', atRms(resonantNoise(8, 5000, 6000, 1), 0.1).map((value, i) => value * Math.exp(-i / RATE))],
  ])('%s passes unharmed from the first sample', async (_, music) => {
    const output = await denoised(music, { mode, latency });
    for (let from = 0; from < 7; from++) {
      expect(siSdr(span(music, from, from + 1), span(output, from, from + 1)), `from ${from} s`).toBeGreaterThan(30);
    }
  });

  test('a soft chord after loud ones is not learned as noise', async () => {
    const clean = joined(silence(1), chords(2), scaled(sum(pluck(131, 5, 0), pluck(196, 5, 0)), 0.1));
    const output = await denoised(sum(clean, whiteNoise(clean.length, 3e-4)), { mode, latency });
    expect(kept(clean, output, 6.5, 7.5)).toBeGreaterThan(-0.2);
  });

  test('hiss that rises under quick playing is learned without a pause', async () => {
    const clean = joined(...Array.from({ length: 100 }, (_, i) => pluck(196 * 2 ** (((i * 5) % 13) / 12), 0.12, 4, i)));
    const hiss = joined(whiteNoise(2 * RATE, 0.004), whiteNoise(10 * RATE, 0.008, 2));
    const noisy = sum(clean, hiss);
    const output = await denoised(noisy, { mode, latency });
    expect(improvement(span(clean, 10, 11.8), span(noisy, 10, 11.8), span(output, 10, 11.8))).toBeGreaterThan(4);
  });
});

test('latencySamples is the delay of a click to the sample, and under 100 ms, at any sample rate', async () => {
  const property = fc.asyncProperty(fc.integer({ min: 8000, max: 384000 }), async (sampleRate) => {
    const engine = await createEngine({ sampleRate, mode, latency: 'studio' });
    const sound = new Float32Array(Math.ceil(0.15 * sampleRate));
    sound[100] = 0.5;
    engine.process([sound], [sound]);
    expect(sound.findIndex((value) => value > 0.49)).toBe(100 + engine.latencySamples);
    expect(engine.latencySamples / sampleRate).toBeLessThan(0.1);
  });
  await fc.assert(property, { seed: 1, numRuns: 12, examples: [[8000], [44100], [384000]] });
});

test('a change of latency keeps the noise that was learned, and does not click', async () => {
  const clean = joined(silence(1), tone({ hz: 220, seconds: 3, partials: [0.2] }));
  const noisy = sum(clean, whiteNoise(clean.length, 0.001));
  const engine = await createEngine({ sampleRate: RATE, mode });
  const output = noisy.slice();
  for (const [from, to, latency] of [
    [0, 2, 'low'],
    [2, 3, 'studio'],
    [3, 4, 'low'],
  ] as const) {
    engine.set({ latency });
    engine.process([span(output, from, to)], [span(output, from, to)]);
    const late = (samples: Float32Array, by = 0) => span(samples.subarray(by), to - 0.6, to - 0.2);
    expect(improvement(late(clean), late(noisy), late(output, engine.latencySamples))).toBeGreaterThan(10);
  }
  expect(steepest(span(output, 1.5, 4))).toBeLessThan(1.1 * steepest(span(noisy, 1.5, 4)));
});
