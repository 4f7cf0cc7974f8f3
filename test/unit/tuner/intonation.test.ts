import { expect, test } from 'vitest';
import { Intonation } from '../../../host/ui/tuner/intonation.js';
import { detuned } from '../../support/readings.js';
import { joined, silence, sum, tone, whiteNoise } from '../../support/signals.js';
import { tap } from './tap.js';

const [HZ, B, RATE] = [110, 4e-4, 16000];
/** Half of the string has four times its B, and its first partial is the whole string's second. */
const OCTAVE_HZ = 2 * HZ * Math.sqrt((1 + 4 * B) / (1 + B));

/** It starts 8 cents sharp, as a hard pluck does. */
const pluck = (hz: number, stretch: number) =>
  joined(
    silence(0.3, RATE),
    tone({
      hz: (time) => detuned(hz, 8 * Math.exp(-2 * time)),
      seconds: 1.3,
      sampleRate: RATE,
      stretch,
      decay: 1,
      seed: 1,
    }),
  );
const open = pluck(HZ, B);
const fretted = (cents: number) => pluck(detuned(OCTAVE_HZ, cents), 4 * B);

async function measure(...plucks: Float32Array[]) {
  const sound = joined(...plucks);
  const intonation = new Intonation(HZ);
  const onReading = (reading) => intonation.update(reading);
  await tap(sum(sound, whiteNoise(sound.length, 1e-3)), { sampleRate: RATE, onReading });
  return intonation;
}

test.each([
  [0, 'good'],
  [4, 'sharp'],
  [-2, 'flat'],
])('a 12th fret at %i cents is %s, whatever the stiffness and the glide', async (cents, verdict) => {
  const { result } = await measure(open, fretted(cents), open, fretted(cents), fretted(cents), open);
  expect(result.verdict).toBe(verdict);
  expect(Math.abs(result.cents - cents)).toBeLessThan(0.3);
});

test('uneven plucks give no advice', async () => {
  expect((await measure(open, open, open, fretted(-4), fretted(2), fretted(9))).result.verdict).toBe('unsure');
});

test('another note, and one that is cut short, do not count', async () => {
  const { plucks, result } = await measure(open, pluck(146.8, B), fretted(0).subarray(0, 0.9 * RATE), silence(1, RATE));
  expect([plucks.open.length, plucks.fretted.length, result]).toEqual([1, 0, undefined]);
});
