import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decibels, joined, power, scaled, snr, sum, tone, whiteNoise } from '../../support/signals.js';
import { distance } from '../cli/decode.js';
import { lena, samplesOf } from '../cli/files.js';
import { cleaned } from './cleaned.js';

const RATE = 16000;
const seconds = (count: number) => Math.round(count * RATE);
const note = tone({ hz: 196, seconds: 2.5, sampleRate: RATE, decay: 0.5 });
const hiss = whiteNoise(seconds(3.5), 0.02);
const hum = (hz: number) =>
  sum(scaled(hiss, 0.05), tone({ hz, seconds: 3.5, sampleRate: RATE, partials: [0.03, 0.01, 0.02], seed: 3 }));
const dropOver = (before: Float32Array, after: Float32Array, from: number, to: number) =>
  decibels(power(before.subarray(seconds(from), seconds(to))) / power(after.subarray(seconds(from), seconds(to))));

describe.each(['speech', 'instrument'] as const)('a file in %s mode', (mode) => {
  it.each([
    ['hiss', hiss, 0],
    ['hum that is off its nominal frequency', hum(50.04), 0],
    ['hiss after digital silence', hiss, 4],
  ])('loses its %s from the first sample', async (_, noise, silence) => {
    const input = joined(new Float32Array(seconds(silence)), sum(noise, joined(new Float32Array(RATE), note)));
    const [output] = await cleaned([input], RATE, { mode });
    expect(dropOver(input, output, silence, silence + 0.03)).toBeGreaterThan(15);
    expect(dropOver(input, output, silence, silence + 0.3)).toBeGreaterThan(20);
  });

  it('loses its noise when it is very short, and when the estimate is frozen', async () => {
    const [short] = await cleaned([hiss.subarray(0, seconds(0.1))], RATE, { mode });
    expect(dropOver(hiss, short, 0, 0.1)).toBeGreaterThan(15);
    const [frozen] = await cleaned([hiss], RATE, { mode, freeze: true });
    expect(dropOver(hiss, frozen, 0, 3.5)).toBeGreaterThan(20);
  });

  it('keeps a sound that starts at the first sample', async () => {
    const [sound, rate] =
      mode === 'speech' ? [samplesOf(lena('lena.wav')).slice(3 * 44100, 5 * 44100), 44100] : [note, RATE];
    const [output] = await cleaned([sum(sound, whiteNoise(sound.length, 0.006))], rate, { mode });
    const opening = sound.subarray(0, 0.3 * rate);
    expect(snr(output.subarray(0, opening.length), opening)).toBeGreaterThan(15);
  });
});

it('gives any file back to the bit when bypassed, and the same result however it is cut into blocks', () =>
  fc.assert(
    fc.asyncProperty(
      fc.nat(500),
      fc.integer({ min: 1, max: 30_000 }),
      fc.integer({ min: 50, max: 9000 }),
      async (silence, length, step) => {
        const pair = [1, 2].map((seed) => joined(new Float32Array(silence), whiteNoise(length, 0.1, seed)));
        expect(distance(await cleaned(pair, 8000, { bypass: true }, step), pair)).toBe(0);
        expect(distance(await cleaned(pair, 8000, {}, step), await cleaned(pair, 8000))).toBe(0);
      },
    ),
    {
      seed: 1,
      numRuns: 6,
      examples: [
        [0, 1, 50],
        [100, 29_000, 100],
      ],
    },
  ));
