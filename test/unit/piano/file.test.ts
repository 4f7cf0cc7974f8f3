import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { PianoTargets } from '../../../host/page/piano/targets.js';
import { RANGES, STYLES } from '../../../host/page/piano/fields.js';
import { PianoStore } from '../../../host/page/piano/store.js';
import { exportPiano, exportUnreadable, importPiano, newPiano, withKey } from '../../../host/page/piano/piano.js';
import { DEFAULT_SETTINGS } from '../../../host/ui/tuning/settings.js';
import { between } from '../../support/arbitrary.js';
import { codeBlocks } from '../../support/docs.js';
import { damagedJson, FUZZING } from '../state/damage.js';

const [text] = codeBlocks('docs/piano.md', 'json');
const { format, version, ...piano } = JSON.parse(text);
const read = (changes: object) => importPiano(Buffer.from(JSON.stringify({ format, version, ...piano, ...changes })));

test.each([
  ['as it is', Buffer.from(text)],
  ['from Notepad', Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
  ['in UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['in Latin-1', Buffer.from(text, 'latin1')],
  ['with a style in capitals', Buffer.from(text.replace('mixed', ' Mixed'))],
  ['with a number in quotes', Buffer.from(text.replace('441.5', '"441,5"'))],
])('the manual’s version 1 loads without loss %s', (_, bytes) => expect(importPiano(bytes)).toEqual(piano));

test('an export comes back exactly', () => {
  const key = fc.record(
    { midi: fc.integer({ min: 21, max: 108 }), inharmonicity: between(1e-6, 0.1), frequency: between(20, 5000) },
    { requiredKeys: ['midi'] },
  );
  const property = fc.property(fc.string({ unit: 'grapheme' }), fc.array(key), (name, keys) => {
    const made = keys.reduce(withKey, newPiano(name));
    expect(importPiano(Buffer.from(exportPiano(made)))).toEqual(made);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test.each([
  [{ format: 'other' }, /not a piano/],
  [{ version: 2 }, /version is 2, and this page reads version 1/],
  [{ a4: 4400 }, /a4 must be a number from 220 to 880/],
  [{ keys: [{ midi: 60, inharmonicity: 3 }] }, /keys\[0\].inharmonicity must be/],
  [{ keys: [{ midi: 60 }, { midi: 60 }] }, /MIDI note 60 twice/],
  [{ name: 'x'.repeat(2e6) }, /at most 1000000 bytes/],
])('fault %# is named', (changes, message) => expect(() => read(changes)).toThrow(message));

test.each(['min', 'max'])('a file with every number at its %s has targets in every style', (end) => {
  const { a4, ...key } = Object.fromEntries(Object.entries(RANGES).map(([field, range]) => [field, range[end]]));
  for (const [style] of STYLES) {
    expect(new PianoTargets(read({ a4, style, keys: [key] }), DEFAULT_SETTINGS).curve).toHaveLength(88);
  }
});

test('a damaged file is refused, or gives a target for every key', () => {
  const property = fc.property(damagedJson(JSON.parse(text)), (damaged) => {
    let found;
    try {
      found = importPiano(Buffer.from(damaged));
    } catch ({ message }) {
      return void expect(message).toMatch(/must|not JSON|version|twice|at most/);
    }
    expect(new PianoTargets(found, DEFAULT_SETTINGS).curve.every(({ frequency }) => frequency > 0)).toBe(true);
  });
  fc.assert(property, FUZZING);
});

test('a damaged entry affects no other piano, and a piano that storage refuses is kept in memory', () => {
  const entries = { 'kalmonic.piano.1': '{"vers', 'kalmonic.piano.2': JSON.stringify({ version: 1, settings: piano }) };
  const methods = { getItem: (key: string) => entries[key], setItem: () => expect.unreachable('full') };
  vi.stubGlobal('localStorage', Object.setPrototypeOf(entries, methods));
  const library = new PianoStore();
  expect(library.save('3', newPiano('Z'))).toBe(false);
  expect([...library.all().values()]).toEqual([piano, newPiano('Z')]);
  expect([...library.unreadable()]).toEqual([['1', { text: '{"vers', reason: 'Its text is damaged' }]]);
  vi.unstubAllGlobals();
});

test('a saved piano with a fault comes out as a file that imports once it is mended', () => {
  const { name, json } = exportUnreadable(JSON.stringify({ version: 1, settings: { ...piano, a4: 4415 } }));
  expect(name).toBe(piano.name);
  expect(importPiano(Buffer.from(json.replace('4415', '441.5')))).toEqual(piano);
  expect(exportUnreadable('{"vers').json).toBe('{"vers');
});
