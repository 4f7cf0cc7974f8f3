// Sounds whose partials suggest a note that nobody played.
import { describe, expect, test } from 'vitest';
import type { Reading } from '../../../worklet/engine.js';
import { cents, joined, RATE, sawtooth, silence, sum, tone, whiteNoise } from '../../support/signals.js';
import { shareNear, tune } from './listening.js';

const LEAD_SECONDS = 0.5;
const hzOf = (key: number) => 440 * 2 ** ((key - 69) / 12);

/** The readings while the parts sound together, in a quiet room. */
async function readingsOf(parts: Float32Array[], options = {}) {
  const sound = joined(silence(LEAD_SECONDS), sum(parts[0], ...parts.slice(1)));
  const { between } = await tune(sum(sound, whiteNoise(sound.length, 5e-4)), options);
  return between(LEAD_SECONDS);
}

const unplayedShare = (readings: Reading[], played: number[]) =>
  readings.filter(({ frequency }) => frequency > 0 && played.every((hz) => Math.abs(cents(frequency, hz)) > 50))
    .length / readings.length;

describe('at most 2 % of the readings are of an unplayed note', () => {
  test.each([
    [50, -2],
    [50, -8],
    [43, -5],
    [62, 4],
  ])('in a fifth of sawtooths on key %i, %i cents from pure', async (key, detuning) => {
    const played = [hzOf(key), hzOf(key) * 1.5 * 2 ** (detuning / 1200)];
    const parts = played.map((hz, seed) => tone({ hz, seconds: 3, partials: sawtooth(16, 0.1), seed }));
    expect(unplayedShare(await readingsOf(parts), played)).toBeLessThanOrEqual(0.02);
  });

  test('in a strummed E minor chord', async () => {
    const played = [40, 47, 52, 55, 59, 64].map(hzOf);
    const parts = played.map((hz, seed) =>
      joined(
        silence(0.015 * seed),
        tone({ hz, seconds: 3 - 0.015 * seed, partials: sawtooth(14, 0.05), stretch: 5e-5, decay: 0.7, seed }),
      ),
    );
    expect(unplayedShare(await readingsOf(parts), played)).toBeLessThanOrEqual(0.02);
  });
});

test.each([87, 110, 175])('a kettledrum at %i Hz is read on four frames in five', async (hz) => {
  const modes = [1, 1.5, 1.98, 2.44, 2.9].map((ratio, k) =>
    tone({ hz: ratio * hz, seconds: 2, partials: [0.1 / (1 + k)], decay: 1.5 + k / 2, seed: k }),
  );
  expect(shareNear(await readingsOf(modes, { minPitch: 70, maxPitch: 260 }), hz)).toBeGreaterThan(0.8);
});

test.each([110, 262, 880])('six detached notes at %i Hz give six runs of readings', async (hz) => {
  const notes = Array.from({ length: 6 }, () => joined(tone({ hz, seconds: 0.3 }), new Float32Array(0.1 * RATE)));
  const isRead = (await readingsOf([joined(...notes)])).map(({ frequency }) => frequency > 0);
  expect(isRead.filter((read, index) => read && !isRead[index - 1])).toHaveLength(6);
});
