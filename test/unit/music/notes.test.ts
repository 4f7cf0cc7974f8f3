import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { INSTRUMENTS, nearestNote, noteFrequency, TEMPERAMENTS } from '../../../host/music/index.js';
import { cents } from '../../support/signals.js';

const ROOTS = ['C', 'C#', 'D', 'Eb', 'E', 'F', 'F♯', 'G', 'A♭', 'A', 'Bb', 'B'];
const octave = (options) => ROOTS.map((_, i) => nearestNote(261.63 * 2 ** (i / 12), options).name).join(' ');

describe('names', () => {
  test.each([
    [27.5, 'A0', 21],
    [30.868, 'B0', 23],
    [32.703, 'C1', 24],
    [82.407, 'E2', 40],
    [261.626, 'C4', 60],
    [4186.009, 'C8', 108],
  ])('%f Hz is %s', (hz, label, midi) => {
    expect(nearestNote(hz)).toMatchObject({ label, midi, cents: expect.closeTo(0, 1) });
    expect(noteFrequency(label)).toBeCloseTo(hz, 2);
  });

  test.each([
    ['letter', 'sharps', 'C C♯ D D♯ E F F♯ G G♯ A A♯ B'],
    ['letter', 'flats', 'C D♭ D E♭ E F G♭ G A♭ A B♭ B'],
    ['german', 'sharps', 'C Cis D Dis E F Fis G Gis A Ais H'],
    ['german', 'flats', 'C Des D Es E F Ges G As A B H'],
    ['solfege', 'flats', 'Do Re♭ Re Mi♭ Mi Fa Sol♭ Sol La♭ La Si♭ Si'],
  ])('%s with %s', (names, accidentals, expected) => expect(octave({ names, accidentals })).toBe(expected));

  test('466.16 Hz with B♭ transposition is C5, and keeps its frequency', () => {
    const note = nearestNote(466.16, { transposition: 2 });
    expect(note).toMatchObject({ label: 'C5', midi: 70, frequency: expect.closeTo(466.164, 3) });
  });

  test('accidentals cross the octave line', () => {
    expect(noteFrequency('Cb4')).toBe(noteFrequency('B3'));
    expect(noteFrequency('B#3')).toBe(noteFrequency('C4'));
  });

  test('the name changes half way between two notes', () => {
    expect(nearestNote(440 * 2 ** (49.9 / 1200))).toMatchObject({ label: 'A4', cents: expect.closeTo(49.9, 6) });
    expect(nearestNote(440 * 2 ** (50.1 / 1200))).toMatchObject({ label: 'A♯4', cents: expect.closeTo(-49.9, 6) });
  });
});

describe('reading names', () => {
  test.each([
    [71, ['H4', 'B4', 'b4', ' h 4 ', 'Si4', 'TI4', 'Ces5', 'Ｂ４']],
    [61, ['Cis4', 'c#4', 'C♯ 4', 'Do♯4', 'Réb4', 'Des4', 'C sharp 4', 'Hisis3', 'Bx3']],
    [68, ['As4', 'Aes4', 'ab4', 'La♭4', 'Sol#4', 'G sharp 4']],
    [70, ['Bb4', 'bb4', 'A sharp 4', 'Hes4', 'Si♭4']],
    [62, ['Eses4', 'E𝄫4', 'Re4']],
    [67, ['Asas4', 'Ases4', 'So4']],
    [0, ['C-1', 'Do−1']],
  ])('MIDI %i as people type it', (midi, names) => {
    for (const name of names) expect(noteFrequency(name), name).toBe(noteFrequency(midi));
  });

  test.each(['C', '4', 'C1 2', 'C4.5', 'Cs4', 'C####4', 'I4'])('%s is no note', (name) => {
    expect(() => noteFrequency(name)).toThrow(/must be a note/);
  });

  test('every label reads back, as it stands unless it is transposed or the German B', () => {
    const options = fc.record({
      temperament: fc.constantFrom(...Object.keys(TEMPERAMENTS)),
      root: fc.constantFrom(...ROOTS, 'Cb', 'A#'),
      names: fc.constantFrom('letter', 'german', 'solfege'),
      accidentals: fc.constantFrom('auto', 'sharps', 'flats'),
      transposition: fc.oneof(fc.constant(0), fc.integer({ min: -24, max: 24 })),
    });
    const property = fc.property(fc.integer({ min: 0, max: 1660 }), options, (pitch, tuning) => {
      const { label, name, frequency } = nearestNote(2 ** (pitch / 100), tuning);
      expect(cents(noteFrequency(label, tuning, 'written'), frequency)).toBeCloseTo(0, 6);
      if (tuning.transposition !== 0 || (tuning.names === 'german' && name === 'B')) return;
      expect(cents(noteFrequency(label, tuning), frequency)).toBeCloseTo(0, 6);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  test('a name is otherwise the sounding note, and B the English one', () => {
    expect(noteFrequency('B4', { names: 'german', transposition: 2 })).toBeCloseTo(493.88, 2);
  });
});

describe('spelling', () => {
  test.each([
    [{}, 'C C♯ D D♯ E F F♯ G G♯ A A♯ B'],
    [{ temperament: 'meantone' }, 'C C♯ D E♭ E F F♯ G G♯ A B♭ B'],
    [{ temperament: 'meantone', accidentals: 'sharps' }, 'C C♯ D D♯ E F F♯ G G♯ A A♯ B'],
    [{ temperament: 'meantone', root: 'Bb' }, 'C D♭ D E♭ E F F♯ G A♭ A B♭ B'],
    [{ temperament: 'meantone', transposition: 2 }, 'D D♯ E F F♯ G G♯ A A♯ B C C♯'],
    [{ temperament: 'pythagorean', root: 'E' }, 'B♯ C♯ D D♯ E E♯ F♯ G G♯ A A♯ B'],
    [{ temperament: 'vallotti', root: 'E' }, 'C C♯ D D♯ E F F♯ G G♯ A A♯ B'],
    [{ temperament: 'just', names: 'german' }, 'C Des D Es E F Fis G As A B H'],
  ])('%j', (options, expected) => expect(octave(options)).toBe(expected));

  test('B♯ belongs to the octave below its sound', () => {
    expect(nearestNote(263, { temperament: 'meantone', root: 'E' })).toMatchObject({ label: 'B♯3', midi: 60 });
  });
});

describe('temperaments', () => {
  // The published tables, in cents above the root.
  const TABLES = {
    equal: [100, 200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100],
    just: [111.7, 203.9, 315.6, 386.3, 498, 590.2, 702, 813.7, 884.4, 1017.6, 1088.3],
    pythagorean: [113.7, 203.9, 294.1, 407.8, 498, 611.7, 702, 815.6, 905.9, 996.1, 1109.8],
    meantone: [76, 193.2, 310.3, 386.3, 503.4, 579.5, 696.6, 772.6, 889.7, 1006.8, 1082.9],
    werckmeister3: [90.2, 192.2, 294.1, 390.2, 498, 588.3, 696.1, 792.2, 888.3, 996.1, 1092.2],
    vallotti: [94.1, 196.1, 298, 392.2, 502, 592.2, 698, 796.1, 894.1, 1000, 1090.2],
  };

  test.each(Object.entries(TABLES))('%s has its table on every root, and A4 stays put', (temperament, table) => {
    ROOTS.forEach((root, index) => {
      const hz = (midi) => noteFrequency(midi, { temperament, root, a4: 415 });
      const found = table.map((_, i) => cents(hz(37 + index + i), hz(36 + index)));
      expect(found).toEqual(table.map((value) => expect.closeTo(value, 1)));
      expect(hz(69)).toBe(415);
    });
  });

  test('no note is nearer than the one that is given', () => {
    const options = fc.record({
      a4: fc.double({ min: 220, max: 880, noNaN: true }),
      temperament: fc.constantFrom(...Object.keys(TEMPERAMENTS)),
      root: fc.constantFrom(...ROOTS),
    });
    const property = fc.property(fc.double({ min: 27.5, max: 4200, noNaN: true }), options, (hz, tuning) => {
      const note = nearestNote(hz, tuning);
      expect(cents(hz, noteFrequency(note.midi, tuning))).toBeCloseTo(note.cents, 6);
      for (const step of [-1, 1]) {
        expect(Math.abs(cents(hz, noteFrequency(note.midi + step, tuning)))).toBeGreaterThan(Math.abs(note.cents));
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('a scale that repeats at the twelfth counts its degrees from the root', () => {
    const temperament = { description: '', cents: [5 / 3, 7 / 3, 3].map((ratio) => cents(ratio, 1)) };
    const at = (hz) => nearestNote(hz, { temperament, root: 'A' });
    expect(at(1321)).toMatchObject({ degree: 0, label: 'E6', frequency: expect.closeTo(1320, 6) });
    expect(at(340)).toMatchObject({ degree: 2, frequency: expect.closeTo((440 * 7) / 9, 6) });
  });

  test('degrees may be out of order, below the root or missing', () => {
    const at = (hz, degrees) => nearestNote(hz, { temperament: { description: '', cents: degrees }, root: 'A' });
    expect(at(432, [700, -30, 1200])).toMatchObject({ degree: 2, frequency: expect.closeTo(432.441, 3) });
    expect(at(900, []).frequency).toBeCloseTo(880, 6);
  });
});

test('the presets have their open strings', () => {
  const hz = (name) => INSTRUMENTS[name].strings.map((string) => Number(noteFrequency(string).toFixed(1)));
  expect(hz('guitar')).toEqual([82.4, 110, 146.8, 196, 246.9, 329.6]);
  expect(hz('bass-5')).toEqual([30.9, 41.2, 55, 73.4, 98]);
  expect(hz('ukulele')).toEqual([392, 261.6, 329.6, 440]);
  expect(hz('cello')).toEqual([65.4, 98, 146.8, 220]);
  for (const name of Object.keys(INSTRUMENTS)) expect(Math.min(...hz(name))).toBeGreaterThan(30);
});

test.each([
  [() => nearestNote(0), /frequency must be a number from 1 to/],
  [() => nearestNote(NaN), /frequency/],
  [() => nearestNote(440, { a4: 219 }), /a4 must be a number from 220 to 880 Hz, not 219/],
  [() => nearestNote(440, { transposition: 0.5 }), /transposition must be a whole number/],
  [() => nearestNote(440, { temperament: 'constructor' }), /temperament must be one of equal, just/],
  [() => nearestNote(440, { temperament: null }), /temperament must have a description/],
  [() => nearestNote(440, { temperament: { description: '', cents: [1, NaN] } }), /temperament.cents\[1\]/],
  [() => nearestNote(440, { root: 'X' }), /root must be a letter name/],
  [() => nearestNote(440, { A4: 442 }), /must be one of a4, .* not "A4"/],
  [() => noteFrequency('E'), /note must be a note such as "E2"/],
])('bad input is named: %s', (call, message) => expect(call).toThrow(message));
