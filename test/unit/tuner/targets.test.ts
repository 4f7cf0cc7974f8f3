import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeStandard } from '../../../host/ui/tuning/choices.js';
import { DEFAULT_SETTINGS, withSettings } from '../../../host/ui/tuning/settings.js';
import { Targets } from '../../../host/ui/tuner/targets.js';
import { between } from '../../support/arbitrary.js';
import { detuned, readingsOf } from '../../support/readings.js';
import { cents } from '../../support/signals.js';
import { GUITAR_HZ } from '../../support/strums.js';
import { follow } from './follow.js';

const guitar = (changes = {}) => withSettings(DEFAULT_SETTINGS, { instrument: 'guitar', ...changes });
const scala = (steps: number[]) => ({ temperament: 'scala', scale: { description: '', cents: [...steps, 1200] } });

test("no scale or transposition renames a guitar's strings, or moves one as far as a quarter-tone", () => {
  const steps = fc.array(between(1, 1199), { maxLength: 10 });
  const property = fc.property(steps, fc.integer({ min: -24, max: 24 }), (degrees, transposition) => {
    const { strings } = new Targets(guitar({ ...scala(degrees), transposition }));
    expect(strings.map(({ label }) => label).join(' ')).toBe('E2 A2 D3 G3 B3 E4');
    strings.forEach(({ frequency }, i) => expect(Math.abs(cents(frequency, GUITAR_HZ[i]))).toBeLessThan(50));
  });
  fc.assert(property, { seed: 1 });
});

test('strings that a scale lacks are named, and the others take its degrees', () => {
  const settings = guitar({ ...scala([386.3, 702]), transposition: 2 });
  const { strings } = new Targets(settings);
  expect(strings.map(({ frequency }, i) => Math.round(cents(frequency, GUITAR_HZ[i])) + 0)).toEqual([
    -14, 0, 0, 2, 0, -14,
  ]);
  expect(describeStandard(settings, strings)).toMatch(/equal-tempered: A2, D3, B3 · Strings are named as they sound$/);
});

test.each([
  [0, 2, 'E2'],
  [1, 2, 'A2'],
  [3, 4, 'G3'],
  [5, 3, 'E4'],
])("string %i's harmonic %i is read as that of %s", (index, harmonic, label) => {
  const { last } = follow(readingsOf({ hz: detuned(harmonic * GUITAR_HZ[index], -6), seconds: 1 }), guitar());
  expect(last).toMatchObject({ target: { label, harmonic }, cents: expect.closeTo(-6, 1), verdict: 'flat' });
});

test('a string that is wound up through a harmonic, or is locked, stays an open string', () => {
  const wound = follow(readingsOf({ hz: (time) => detuned(GUITAR_HZ[5], -245 + 50 * time), seconds: 4 }), guitar());
  expect(wound.names).toEqual(['E4']);
  expect(follow(readingsOf({ hz: 2 * GUITAR_HZ[0], seconds: 1 }), guitar(), 6).last.cents).toBeCloseTo(1200, 1);
});
