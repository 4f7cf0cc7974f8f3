import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FLOAT_SAMPLES } from '../../../host/audio/format.js';
import { limited } from '../../../host/audio/limiter.js';
import { LoudnessMeter } from '../../../host/audio/loudness.js';
import { fromDecibels, joined, scaled, tone, whiteNoise } from '../../support/signals.js';
import { distance } from '../cli/decode.js';
import { blocksOf, collected } from './cleaned.js';

function lufsOf(channels: Float32Array[], sampleRate: number, speakers?: number) {
  const meter = new LoudnessMeter({ sampleRate, channels: channels.length, samples: FLOAT_SAMPLES, speakers });
  for (const block of blocksOf(channels, 3001)) meter.add(block);
  return meter.integrated();
}
const sine = (db: number, seconds: number, sampleRate = 16000) =>
  tone({ hz: 1000, seconds, sampleRate, partials: [fromDecibels(db)] });

// The signals and the tolerance of 0.1 LU are those of EBU Tech 3341.
it.each([16000, 44100, 48000, 192000])('reads a stereo sine at -23 dBFS as -23 LUFS at %d Hz', (rate) =>
  expect(Math.abs(lufsOf([sine(-23, 1, rate), sine(-23, 1, rate)], rate) + 23)).toBeLessThan(0.1),
);

it('gates silence and quiet passages, and weighs surround channels', () => {
  const gated = joined(sine(-72, 10), sine(-36, 10), sine(-23, 60), sine(-36, 10), sine(-72, 10));
  expect(Math.abs(lufsOf([gated, gated], 16000) + 23)).toBeLessThan(0.1);
  const surround = [-28, -28, -24, 0, -30, -30].map((db) => sine(db, 1));
  expect(Math.abs(lufsOf(surround, 16000, 0x3f) + 23)).toBeLessThan(0.1);
  expect([lufsOf([sine(-80, 1)], 16000), lufsOf([sine(-20, 0.3)], 16000)]).toEqual([NaN, NaN]);
});

it.each([
  ['5.1', 0x3f, [1, 1, 1, 0, 1.41, 1.41]],
  ['5.1 with sides', 0x60f, [1, 1, 1, 0, 1.41, 1.41]],
  ['6.1', 0x70f, [1, 1, 1, 0, 1, 1.41, 1.41]],
  ['7.1', 0x63f, [1, 1, 1, 0, 1, 1, 1.41, 1.41]],
])('weighs each channel of %s by where its loudspeaker stands', (_, speakers, weights) => {
  const [sound, silence] = [sine(-20, 0.5), new Float32Array(8000)];
  const alone = (channel: number) => weights.map((_, index) => (index === channel ? sound : silence));
  const levels = weights.map((_, channel) => lufsOf(alone(channel), 16000, speakers));
  expect(levels.map((lufs) => Number((10 ** ((lufs - levels[0]) / 10) || 0).toFixed(2)))).toEqual(weights);
});

const limit = (channels: Float32Array[], gain: number, step?: number) =>
  collected(limited(blocksOf(channels, step), { sampleRate: 16000, channels: channels.length }, gain, 0.5));

it('limits a peak that falls between the samples', async () => {
  // At a quarter of the rate and 45 degrees, every sample is 3 dB under the peak.
  const input = Float32Array.from({ length: 8000 }, (_, n) => 0.6 * Math.sin((Math.PI * (n + 0.5)) / 2));
  const [output] = await limit([input], 1);
  expect(Math.SQRT2 * Math.abs(output[4000])).toBeCloseTo(0.5, 2);
});

it('keeps any sound under the ceiling and in its place, and leaves a quiet one alone', () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 3000 }),
      fc.integer({ min: 1, max: 700 }),
      fc.nat(99),
      async (length, step, seed) => {
        const pair = [whiteNoise(length, 0.01, seed), whiteNoise(length, 0.02, seed + 1)];
        expect(
          distance(
            await limit(pair, 2, step),
            pair.map((samples) => scaled(samples, 2)),
          ),
        ).toBe(0);
        const loud = await limit(pair, 100, step);
        expect(Math.max(...loud.flatMap((samples) => [...samples].map(Math.abs)))).toBeLessThanOrEqual(0.5 + 1e-6);
        expect(loud[0].map(Math.sign)).toEqual(pair[0].map(Math.sign));
      },
    ),
    { seed: 1, numRuns: 20 },
  ));
