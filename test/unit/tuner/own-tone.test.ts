// The tuner's own tone comes back through the microphone, and must not be read as the player.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { between } from '../../support/arbitrary.js';
import { detuned } from '../../support/readings.js';
import { atRms, cents, fromDecibels, joined, RATE, silence, sum, tone, whiteNoise } from '../../support/signals.js';
import { follow } from './follow.js';
import { tap } from './tap.js';

const TONE_RMS = 0.1;
const TONE_PARTIALS = Array.from({ length: 10 }, (_, index) => (index + 1) ** -1.5);
const SECONDS = 5;

/** The tone reaches the microphone late, with any phases, and from a clock that is off by `ppm`. */
const speaker = (hz: number, { late = 0.15, ppm = 0, seed = 1, seconds = SECONDS } = {}) =>
  joined(silence(late), atRms(tone({ hz: hz * (1 + ppm / 1e6), seconds, partials: TONE_PARTIALS, seed }), TONE_RMS));
const player = (hz, from: number, db = -10) =>
  joined(silence(from), atRms(tone({ hz, seconds: SECONDS - from, seed: 7 }), TONE_RMS * fromDecibels(db)));
const hear = (toneHz, ...sounds: Float32Array[]) =>
  tap(sum(whiteNoise(SECONDS * RATE, 3e-4), ...sounds), { toneHz: typeof toneHz === 'number' ? () => toneHz : toneHz });

test('the tone alone shows no note', () => {
  const property = fc.asyncProperty(between(55, 1400), between(0, 0.4), between(-100, 100), async (hz, late, ppm) => {
    expect(follow(await hear(hz, speaker(hz, { late, ppm }))).names).toEqual([]);
  });
  return fc.assert(property, { seed: 1, numRuns: 8, endOnFailure: true });
});

test('the tone shows no note when it is turned up, retuned or stopped', async () => {
  const louder = speaker(220).map((value, n) => (n < 2 * RATE ? 0.6 * value : value));
  const moved = joined(
    speaker(220, { seconds: 2 }),
    speaker(220, { late: 0, seed: 2 }).map((value) => 0.3 * value),
  );
  expect(follow(await hear(220, louder)).names).toEqual([]);
  expect(follow(await hear(220, moved)).names).toEqual([]);
  expect(follow(await hear((time) => (time < 3 ? 220 : 0), speaker(220, { seconds: 3.1 }))).names).toEqual([]);
});

test.each([82.41, 110, 329.63].flatMap((hz) => [0, 0.25].map((before) => [hz, before])))(
  'a tone of %f Hz that is turned up from %f of its level is read for too short a time to earn a tick',
  async (hz, before) => {
    const louder = speaker(hz, { ppm: 40 }).map((value, n) => (n < 2 * RATE ? before * value : value));
    const times = (await hear(hz, louder)).filter(({ frequency }) => frequency > 0).map(({ time }) => time);
    expect(times.filter((time) => (time > 1 && time < 2) || time > 2.6)).toEqual([]);
  },
);

test('a string that is exactly in tune with a tone in headphones is read', async () => {
  const string = joined(silence(1.5), tone({ hz: 220, seconds: SECONDS - 1.5, decay: 0.3 }));
  const late = (await hear(220, string)).filter(({ time }) => time > 2);
  expect(Math.max(...late.map(({ frequency }) => Math.abs(cents(frequency, 220))))).toBeLessThan(0.5);
});

test.each([110, 220, 440, 880].flatMap((hz) => [-30, -10, 10, 702, 1210].map((off) => [hz, off])))(
  'under a tone of %i Hz, a player 10 dB softer and %i cents away reads within 3 cents',
  async (hz, off) => {
    const truth = detuned(hz, off);
    const { shown } = follow(await hear(hz, speaker(hz, { ppm: 30 }), player(truth, 1.5)));
    const errors = shown.filter(({ time }) => time > 2.3).map(({ frequency }) => Math.abs(cents(frequency, truth)));
    expect(Math.max(...errors)).toBeLessThan(3);
  },
);

test('a player who began before the tone reads within 3 cents', async () => {
  const truth = detuned(440, -30);
  const { last } = follow(await hear(440, speaker(440), player(truth, 0)));
  expect(Math.abs(cents(last.frequency, truth))).toBeLessThan(1);
});

test('a softer player on the very pitch of the tone shows nothing, but in headphones is read', async () => {
  expect(follow(await hear(220, speaker(220), player(220.1, 1.5))).names).toEqual([]);
  const { shown } = follow(await hear(220, player(220.1, 1.5)));
  const errors = shown
    .filter(({ time }) => time > 2)
    .map(({ frequency, faded }) => (faded ? 99 : cents(frequency, 220.1)));
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.5);
});
