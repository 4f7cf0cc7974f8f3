// What the tuner and the page keep in localStorage.
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { checkPreferences } from '../../../host/page/shell/preferences.js';
import { createStore } from '../../../host/ui/storage.js';
import { DEFAULT_SETTINGS, settingsStore } from '../../../host/ui/tuning/settings.js';
import { Targets } from '../../../host/ui/tuner/targets.js';
import { DEFAULTS, PARAMETERS, numberRange, toNumber, type ParameterChanges } from '../../../worklet/parameters.js';
import { withChanges } from '../../../worklet/validation.js';
import { FUZZING, damagedJson } from './damage.js';

let stored = '';
vi.stubGlobal('localStorage', { getItem: () => stored, setItem: (_: string, text: string) => (stored = text) });

/** Each has settings as version 1 stored them, its store, and what its users need of the result. */
const STORES = {
  tuner: {
    settings: {
      ...{ a4: 415, root: 'Eb', names: 'german', accidentals: 'flats', transposition: 2, strobe: 'off' },
      ...{ instrument: 'custom', customStrings: ['D2', 'A2', 'F#3'] },
      ...{ temperament: 'scala', scale: { description: 'Triad', cents: [386.3, 702, 1200] } },
    },
    store: settingsStore(),
    isUsable: (settings) =>
      [27.5, 440, 4200].every((hz) => {
        const { frequency, label } = new Targets(settings).nearest(hz);
        return frequency > 0 && frequency < Infinity && !/NaN|undefined/.test(label);
      }),
  },
  page: {
    settings: { tab: 'tuner', source: 'demo', deviceId: 'abc', noiseDb: -40 },
    store: createStore('page', 1, checkPreferences),
    isUsable: ({ tab, source, deviceId, noiseDb }) =>
      [tab, deviceId].every((text) => typeof text === 'string') &&
      /^(demo|microphone)$/.test(source) &&
      Math.abs(noiseDb) < 120,
  },
  denoise: {
    settings: { mode: 'instrument', reduction: 12, hum: '50', harmonics: 4, minPitch: 100, maxPitch: 900 },
    store: createStore('denoise', 1, (found) => withChanges(DEFAULTS, found)),
    isUsable: (settings) =>
      PARAMETERS.every((row) => {
        const [value, [min, max]] = [toNumber(row, settings[row.name]), numberRange(row)];
        return value >= min && value <= max;
      }),
  },
};

describe.each(Object.entries(STORES))('%s', (_, { settings, store, isUsable }) => {
  test('version 1 loads without loss', () => {
    stored = JSON.stringify({ version: 1, settings });
    expect(store.load()).toMatchObject(settings);
  });

  test('damaged text is ignored or usable, and saving still works', () => {
    const property = fc.property(damagedJson({ version: 1, settings }), (text) => {
      stored = text;
      const loaded = store.load();
      expect(loaded === undefined || isUsable(loaded)).toBe(true);
      store.save(settings);
      if (store.load()) expect(store.load()).toMatchObject(settings);
      else expect(JSON.parse(stored).version).toBeGreaterThan(1);
    });
    fc.assert(property, FUZZING);
  });
});

describe('two windows', () => {
  const windows = <Store extends { load(): unknown }>(create: () => Store): Store[] => {
    const stores = [create(), create()];
    stores.forEach((store) => store.load());
    return stores;
  };
  const denoise = () => createStore<ParameterChanges>('denoise', 1, (found) => withChanges(DEFAULTS, found));

  test.each(['', '{"version":1,"settings":{"names":"letter"}}'])('keep each other’s changes, from %j', (text) => {
    stored = text;
    const [first, second] = windows(() => settingsStore());
    first.save({ ...DEFAULT_SETTINGS, a4: 415 });
    second.save({ ...DEFAULT_SETTINGS, instrument: 'cello' });
    second.save({ ...DEFAULT_SETTINGS, instrument: 'viola' });
    expect(first.load()).toEqual({ ...DEFAULT_SETTINGS, a4: 415, instrument: 'viola' });
  });

  test('may leave a field out to put it back to its default', () => {
    stored = JSON.stringify({ version: 1, settings: { reduction: 12 } });
    const [first, second] = windows(denoise);
    first.save({});
    second.save({ reduction: 12, hum: '50' });
    expect(JSON.parse(stored).settings).toEqual({ hum: '50' });
  });

  test('never leave settings that do not go together', () => {
    stored = '';
    const [first, second] = windows(denoise);
    first.save({ minPitch: 900 });
    second.save({ maxPitch: 500 });
    expect(first.load()).toEqual({ ...DEFAULTS, maxPitch: 500 });
  });
});
