import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readStrings } from '../../../host/estimators/index.js';
import { INSTRUMENTS, noteFrequency } from '../../../host/music/index.js';
import { between } from '../../support/arbitrary.js';
import { detuned } from '../../support/readings.js';
import { cents, sawtooth, scaled, silence, sum, tone, whiteNoise } from '../../support/signals.js';
import { GUITAR_HZ, offBy, played } from '../../support/strums.js';

const RATE = 16000;
const seeds = fc.integer({ min: 1, max: 1e6 });

const read = (strings: number[], targets: number[], { seconds = 2, sampleRate = RATE, seed = 1 } = {}) =>
  readStrings(played([{ at: 0.2, strings }], 0.2 + seconds, { sampleRate, seed }), { sampleRate, targets });

function expectRead(found: { frequency: number }[], truths: number[], budgetCents: number) {
  expect(found.map(({ frequency }) => frequency > 0)).toEqual(truths.map((hz) => hz > 0));
  const errors = truths.map((hz, i) => hz && Math.abs(cents(found[i].frequency, hz)));
  expect(Math.max(...errors)).toBeLessThan(budgetCents);
}

describe('a strum', () => {
  test.each([
    [60, 1],
    [4, 1.5],
  ])('with strings up to %i cents out is read within %f cents', (spread, budget) => {
    const offsets = fc.array(between(-spread, spread), { minLength: 6, maxLength: 6 });
    const property = fc.asyncProperty(offsets, seeds, async (offs, seed) => {
      const strings = offBy(GUITAR_HZ, offs);
      expectRead(await read(strings, GUITAR_HZ, { seed }), strings, budget);
    });
    return fc.assert(property, { seed: 1, numRuns: 12, endOnFailure: true });
  });

  test.each([0, 1, 2, 3, 4, 5])(
    'has no reading for string %i when that is muted, though others share its partials',
    async (muted) => {
      const strings = offBy(GUITAR_HZ, [1, -2, 0, 3, -1, 2]).with(muted, 0);
      const found = await read(strings, GUITAR_HZ, { seed: muted });
      expectRead(found, strings, 1.5);
      expect(found[muted]).toEqual({ frequency: 0, uncertainty: 0 });
    },
  );

  test.each(Object.keys(INSTRUMENTS))('of the preset %s is read within 2 cents', async (name) => {
    const targets = INSTRUMENTS[name].strings.map((note) => noteFrequency(note));
    const strings = offBy(targets, [-21, 9, 30, -6, 17, -33, 4, -14, -9, 24, -25, 12]);
    const found = await read(strings, targets);
    expectRead(found, strings, 2);
  });

  test('is read within 3 cents after 0.65 s, with less uncertainty as it rings', async () => {
    const strings = offBy(GUITAR_HZ, [-12, 7, 20, -30, 14, -8]);
    const [early, late] = await Promise.all([0.65, 2].map((seconds) => read(strings, GUITAR_HZ, { seconds })));
    expectRead(early, strings, 3);
    const doubt = (found) => found.reduce((sum, { uncertainty }) => sum + uncertainty, 0);
    expect(doubt(late)).toBeLessThan(doubt(early));
  });

  test("is read at first partials that lie off their series, and that a phone's microphone has all but lost", async () => {
    const targets = INSTRUMENTS.bass.strings.map((note) => noteFrequency(note));
    const strings = offBy(targets, [-21, 9, 30, -6]);
    const highPass = (hz: number) => 1 / Math.hypot(1, (150 / hz) ** 6);
    const parts = strings.flatMap((hz) => {
      const [first, ...overtones] = sawtooth(12).map((size, k) => size * highPass((k + 1) * hz));
      const voice = { seconds: 2, sampleRate: RATE, decay: 0.5, stretch: 1e-4 };
      return [
        tone({ ...voice, hz, partials: [first] }),
        tone({ ...voice, hz: detuned(hz, 8), partials: [0, ...overtones] }),
      ];
    });
    const sound = sum(whiteNoise(2 * RATE, 3e-5), ...parts);
    expectRead(await readStrings(sound, { sampleRate: RATE, targets }), strings, 2);
  });

  test.each([8000, 44100, 192000])('is read at %i Hz', async (sampleRate) => {
    const strings = offBy(GUITAR_HZ, [5, -15, 0, 9, -20, 31]);
    expectRead(await read(strings, GUITAR_HZ, { sampleRate, seconds: 1.2 }), strings, 1);
  });

  test('reads the same at any level and offset, and in any order of its targets', async () => {
    const strings = offBy(GUITAR_HZ, [5, -15, 0, 9, -20, 31]).reverse();
    const sound = played([{ at: 0.2, strings }], 2, { sampleRate: RATE });
    for (const samples of [scaled(sound, 1e-6), scaled(sound, 32768), sound.map((value) => value + 0.5)]) {
      expectRead(await readStrings(samples, { sampleRate: RATE, targets: GUITAR_HZ.toReversed() }), strings, 1);
    }
  });
});

describe('two equal targets', () => {
  test('give both strings of a pair 4 to 40 cents apart, lower first', () => {
    const property = fc.asyncProperty(between(190, 660), between(4, 40), seeds, async (hz, apart, seed) => {
      const pair = [detuned(hz, -10), detuned(hz, apart - 10)];
      expectRead(await read(pair, [hz, hz], { seed }), pair, 1.5);
    });
    return fc.assert(property, { seed: 1, numRuns: 20, endOnFailure: true });
  });

  test('give one frequency twice for a single string, and for a pair that is in tune', () => {
    const property = fc.asyncProperty(between(190, 660), fc.boolean(), seeds, async (hz, isPair, seed) => {
      const found = await read([hz, isPair ? hz : 0], [detuned(hz, 8), detuned(hz, 8)], { seed });
      expectRead(found, [hz, hz], 0.5);
      expect(found[1]).toEqual(found[0]);
    });
    return fc.assert(property, { seed: 1, numRuns: 30, endOnFailure: true });
  });
});

test.each([
  ['silence', silence(1, RATE)],
  ['noise', whiteNoise(2 * RATE, 0.1)],
  ['a click', silence(1, RATE).with(RATE / 2, 1)],
  ['one sample', [1]],
  ['a note that is far from every target', played([{ at: 0, strings: [280] }], 2, { sampleRate: RATE })],
])('%s gives no reading', async (_, samples) => {
  expectRead(await readStrings(samples, { sampleRate: RATE, targets: GUITAR_HZ }), [0, 0, 0, 0, 0, 0], 1);
});

test('any samples and targets give finite readings near their targets, or none', () => {
  const targets = fc.array(between(20, 3200), { minLength: 1, maxLength: 12 });
  const pattern = fc.array(fc.double({ min: -1e100, max: 1e100, noNaN: true }), { minLength: 1, maxLength: 200 });
  const property = fc.asyncProperty(pattern, fc.nat(8000), targets, async (cycle, length, wanted) => {
    const samples = Array.from({ length: length + 1 }, (_, n) => cycle[n % cycle.length]);
    const found = await readStrings(samples, { sampleRate: 8000, targets: wanted });
    found.forEach(({ frequency, uncertainty }, i) => {
      expect(uncertainty).toBeLessThan(10);
      if (frequency !== 0) expect(Math.abs(cents(frequency, wanted[i]))).toBeLessThan(200);
    });
  });
  return fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each(
  [
    [[0], undefined, /options must be/],
    [[0], { targets: [110] }, /^sampleRate must be/],
    [[0], { sampleRate: RATE }, /^targets must be an array/],
    [[0], { sampleRate: RATE, targets: [] }, /^targets is empty/],
    [[0], { sampleRate: RATE, targets: Array(13).fill(110) }, /^targets is too long/],
    [[0], { sampleRate: 8000, targets: [110, 4000] }, /^targets\[1\] must be a number from 20 to 3200 Hz/],
    [[0], { sampleRate: RATE, targets: ['E2'] }, /^targets\[0\] must be a number/],
    [[0], { sampleRate: RATE, target: [110] }, /^unknown option "target"/],
    ['sound', { sampleRate: RATE, targets: [110] }, /^samples must be an array/],
    [[0, NaN], { sampleRate: RATE, targets: [110] }, /^samples\[1\] must be finite/],
    [Array(1e9), { sampleRate: RATE, targets: [110] }, /^samples is too long: the most is 5 s/],
  ].map(([samples, options, message]) => ({ call: () => readStrings(samples, options), message })),
)('bad input is refused with $message', ({ call, message }) => expect(call()).rejects.toThrow(message));
