// What a room does to a tuner, on synthetic sound. The recorded rooms are in corpus.test.ts.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Reading } from '../../../worklet/engine.js';
import {
  atRms,
  cents,
  fromDecibels,
  joined,
  RATE,
  sawtooth,
  scaled,
  silence,
  sum,
  tone,
  whiteNoise,
} from '../../support/signals.js';
import { hum, onePole, reverberant, shareNear, tune } from './listening.js';

const named = (readings: Reading[]) => readings.filter(({ frequency }) => frequency > 0);
const rumble = (seconds: number, db: number, seed = 1) =>
  atRms(onePole(whiteNoise(seconds * RATE, 1, seed), 'low', 300), fromDecibels(db));
const sine = (hz: number, seconds: number, db: number, sampleRate = RATE) =>
  tone({ hz, seconds, sampleRate, partials: [Math.SQRT2 * fromDecibels(db)] });
const pluck = (hz: number, at: number, seconds: number, seed = 1) =>
  joined(silence(at), tone({ hz, seconds, partials: sawtooth(14, 0.05), stretch: 5e-5, decay: 0.9, seed }));

describe.each([97, 233, 1210])("a room with a fan's tone at %i Hz", (hz) => {
  const room = (seconds: number) => sum(rumble(seconds, -50), tone({ hz, seconds, partials: sawtooth(3, 0.003) }));

  test('gives no reading', async () => {
    expect(named((await tune(room(4))).between(1))).toEqual([]);
  });

  test('has a fading string read as itself or not at all', async () => {
    const { between } = await tune(sum(room(8), reverberant(pluck(146.8, 1.5, 6.5), 0.4, 2)));
    expect(shareNear(between(1.65, 4), 146.8, 10)).toBeGreaterThan(0.98);
    expect(shareNear(named(between(1)), 146.8)).toBeGreaterThan(0.985);
    expect(shareNear(named(between(1)), 146.8, 150)).toBe(1);
  });
});

test('a steady note is read for 40 s, and so is a loud one that is there from the first sample', async () => {
  const drone = tone({ hz: 196, seconds: 40, partials: sawtooth(6, 0.03), seed: 1 });
  const entering = await tune(sum(rumble(40, -52), joined(silence(1), drone)));
  expect(shareNear(entering.between(1.15), 196, 1)).toBe(1);
  const present = await tune(sum(rumble(10, -45), scaled(drone, 5)));
  expect(shareNear(present.between(0.15), 196, 1)).toBe(1);
});

test.each([
  ['a fourth above', 110, 146.83],
  ['a third above', 196, 246.94],
  ['a fifth below', 220, 146.83],
])('a string plucked %s one that rings is read, and their common root never is', async (_, first, second) => {
  const { between } = await tune(sum(rumble(3, -60), pluck(first, 0.5, 2.5), pluck(second, 1.5, 1.5, 2)));
  expect(shareNear(between(1.65), second, 10)).toBe(1);
  expect(shareNear(named(between(0)), first) + shareNear(named(between(0)), second)).toBeCloseTo(1, 9);
});

test.each(['tuner', 'speech'] as const)(
  'in %s mode each of eight short notes starts and ends within 40 ms',
  async (mode) => {
    const notes = Array.from({ length: 8 }, () => joined(tone({ hz: 440, seconds: 0.15 }), silence(0.1)));
    const sound = joined(silence(0.5), ...notes);
    const { between } = await tune(sum(sound, whiteNoise(sound.length, 1e-3)), { mode });
    for (let start = 0.5; start < 2.5; start += 0.25) {
      expect(shareNear(between(start + 0.04, start + 0.15), 440, 10), `from ${start} s`).toBe(1);
      expect(named(between(start + 0.19, start + 0.25)), `after ${start} s`).toEqual([]);
    }
  },
);

test.each([0.53, 0.94, 1.5, 2])(
  'after a long, still note, a step by a ratio of %f is read within 0.1 s',
  async (ratio) => {
    // The lengths put the step at each point of the idle classifier's cycle.
    for (const seconds of [1.5, 1.511, 1.522]) {
      const phrase = tone({ hz: (time) => (time < seconds ? 220 : 220 * ratio), seconds: seconds + 0.3, seed: 2 });
      const { between } = await tune(sum(whiteNoise(3 * RATE, 1e-3), joined(silence(0.5), phrase)));
      expect(shareNear(between(1, seconds + 0.5), 220)).toBe(1);
      expect(shareNear(between(seconds + 0.6, seconds + 0.8), 220 * ratio)).toBe(1);
    }
  },
);

test('no sine above the range gives a note, at any sample rate', async () => {
  const cases = fc.record({
    sampleRate: fc.constantFrom(11025, 16000, 22050, 32000, 44100, 48000, 96000),
    share: fc.double({ min: 0, max: 1, noNaN: true }),
    lead: fc.constantFrom(0, 0.3),
  });
  const examples = [[{ sampleRate: 48000, share: 0.0935, lead: 0 }], [{ sampleRate: 44100, share: 0.0565, lead: 0 }]];
  const property = fc.asyncProperty(cases, async ({ sampleRate, share, lead }) => {
    const hz = 4560 * (Math.min(21600, 0.465 * sampleRate) / 4560) ** share;
    const sound = joined(silence(lead, sampleRate), sine(hz, 0.6, -18, sampleRate));
    const { readings } = await tune(sum(sound, whiteNoise(sound.length, fromDecibels(-70))), { sampleRate });
    expect(named(readings).map(({ time, frequency }) => [hz, time, frequency])).toEqual([]);
  });
  await fc.assert(property, { seed: 1, numRuns: 60, examples: examples as never });
});

test.each([25.5, 27.5, 30.87, 35])('a sine of %f Hz is read to a cent', async (hz) => {
  const { between } = await tune(sum(whiteNoise(2 * RATE, 3e-4), joined(silence(0.3), sine(hz, 1.7, -18))));
  expect(shareNear(between(1), hz, 1)).toBe(1);
});

test.each([50, 60])('hum at %i Hz that follows digital silence gives no reading', async (mains) => {
  expect(named((await tune(joined(silence(2), hum(mains, 2)))).readings)).toEqual([]);
});

test.each([87, 130, 175])('a kettledrum at %i Hz is not read an octave low', async (hz) => {
  const modes = [1, 1.5, 1.98, 2.44, 2.9].map((ratio, k) =>
    tone({ hz: ratio * hz, seconds: 2, partials: [0.1 / (1 + k)], decay: 1.5 + k / 2, seed: k }),
  );
  const { readings } = await tune(sum(rumble(2.5, -60), joined(silence(0.5), sum(modes[0], ...modes.slice(1)))));
  expect(named(readings).filter(({ frequency }) => Math.abs(cents(frequency, hz)) > 150)).toEqual([]);
});

test.each([
  [220, 6],
  [440, 12],
])('two reeds at %i Hz, %i cents apart, give no reading outside the two', async (hz, apart) => {
  const reed = (offset: number, seed: number) => tone({ hz: hz * 2 ** (offset / 1200), seconds: 4, seed });
  const { between } = await tune(sum(rumble(4, -60), reed(-apart / 2, 1), scaled(reed(apart / 2, 2), 0.9)));
  expect(shareNear(between(0.5), hz, apart / 2 + 1)).toBe(1);
});

test('a dip of the whole note is not taken for a beat: a vibrato is followed through a tremolo', async () => {
  const hzAt = (time: number) => 300 * 2 ** ((25 * Math.sin(35 * time)) / 1200);
  const swell = (sample: number, n: number) => sample * fromDecibels(4 * Math.sin((35 * n) / RATE));
  const { between } = await tune(sum(rumble(2, -60), tone({ hz: hzAt, seconds: 2, seed: 1 }).map(swell)));
  const errors = between(0.5).map(({ time, frequency }) => cents(frequency, hzAt(time)) ** 2);
  expect(Math.sqrt(errors.reduce((total, error) => total + error) / errors.length)).toBeLessThan(5);
});

test('more sensitivity follows a fading string further', async () => {
  const sound = sum(rumble(9, -45), pluck(330, 1, 8));
  const lengths = [];
  for (const sensitivity of [0, 0.5, 1]) {
    const { readings } = await tune(sound, { sensitivity });
    lengths.push(shareNear(readings, 330));
  }
  expect(lengths[0]).toBeGreaterThan(0.2);
  expect(lengths[1]).toBeGreaterThan(lengths[0]);
  expect(lengths[2]).toBeGreaterThan(lengths[1]);
});
