import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS, withSettings } from '../../../host/ui/tuning/settings.js';
import { Targets } from '../../../host/ui/tuner/targets.js';

test('the entry can be imported where there is no DOM', async () => {
  expect(Object.keys(await import('../../../host/ui/tuner/index.js'))).toEqual(['KalmonicTuner']);
});

test.each([
  [{ instrument: 'lute' }, /instrument must be one of chromatic, guitar, .* not "lute"/],
  [{ a4: 1000 }, /a4 must be a number from 220 to 880 Hz/],
  [{ temperament: 'scala' }, /"scala" needs a scale/],
  [{ customStrings: [] }, /customStrings must be an array of 1 to 12/],
  [{ customStrings: ['E2', 'X2'] }, /customStrings\[1\] must be a note/],
  [{ customStrings: ['C0'] }, /customStrings\[0\] must be from A0 to C8/],
  [{ scale: { cents: [1200] } }, /scale must have a description/],
  [{ tolerance: 3 }, /tolerance must be one of 0.5, 1, 2, 5, not 3/],
  [{ sensitivity: 2 }, /sensitivity must be a number from 0 to 1/],
  [{ colour: 'red' }, /not "colour"/],
])('%j is refused by name', (changes, message) => {
  expect(() => withSettings(DEFAULT_SETTINGS, changes)).toThrow(message);
});

test('damaged saved settings are either refused by name or usable', () => {
  const value = fc.oneof(fc.jsonValue(), fc.constantFrom('custom', 'scala', 'toString', ['A0'], 3, 300));
  const property = fc.property(fc.constantFrom(...Object.keys(DEFAULT_SETTINGS)), value, (name, found) => {
    let settings;
    try {
      settings = withSettings(DEFAULT_SETTINGS, { [name]: found });
    } catch (error) {
      return void expect(error.message).toContain(name);
    }
    expect(new Targets(settings).nearest(440).frequency).toBeGreaterThan(0);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
