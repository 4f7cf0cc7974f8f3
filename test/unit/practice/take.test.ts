import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Take } from '../../../host/page/practice/take.js';
import { DEFAULT_SETTINGS } from '../../../host/ui/tuning/settings.js';
import { ScaleTargets } from '../../../host/page/practice/targets.js';
import { between } from '../../support/arbitrary.js';
import { detuned, readingsOf } from '../../support/readings.js';
import { run } from '../../support/run.js';
import { joined, silence, tone, withNoise } from '../../support/signals.js';

function takeOf(readings) {
  const take = new Take(new ScaleTargets(DEFAULT_SETTINGS));
  for (const reading of readings) take.update(reading);
  take.pause();
  return take;
}

test('a held note has its mean within a cent, its rate within 0.1 Hz and its width within 5 %, through dips', () => {
  const shapes = fc.tuple(between(-30, 30), between(4, 8), between(8, 90), between(0, 7), between(1.5, 4));
  const property = fc.property(shapes, ([offset, rate, width, phase, seconds]) => {
    const hz = (time) => detuned(329.628, offset + width * Math.sin(2 * Math.PI * rate * time + phase));
    const dipped = (time) => (time > seconds - 0.12 && time < seconds - 0.07 ? 0 : hz(time));
    const { notes } = takeOf(readingsOf({ hz: dipped, seconds }));
    expect(notes.map(({ target }) => target.label)).toEqual(['E4']);
    const [{ cents, vibrato }] = notes;
    expect(Math.abs(cents - offset)).toBeLessThan(1);
    expect(Math.abs(vibrato.rateHz - rate)).toBeLessThan(0.1);
    expect(Math.abs(vibrato.widthCents / width - 1)).toBeLessThan(0.05);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a straight note that scatters or sags has no vibrato, and a passing note is not listed', () => {
  const hz = (time) => (time < 2 ? detuned(440, 10 - 10 * time) : time < 2.2 ? 494 : 523.25);
  const { notes } = takeOf(readingsOf({ hz, seconds: 4, uncertainty: 4 }));
  expect(notes.map(({ target, vibrato }) => [target.label, vibrato])).toEqual([
    ['A4', undefined],
    ['C5', undefined],
  ]);
});

test('a pause in the input is left off the time axis, and only ten minutes are kept', () => {
  const hz = (time) => (time < 1 ? 440 : 0);
  const twice = [...readingsOf({ hz, seconds: 2 }), ...readingsOf({ hz, seconds: 2, start: 500 })];
  expect(takeOf(twice)).toMatchObject({ now: expect.closeTo(4.2, 1), notes: { length: 2 } });
  expect(takeOf(readingsOf({ hz, seconds: 602 }))).toMatchObject({ samples: [], notes: [] });
});

test('through the engine, a sung phrase has its means within 2 cents, rates within 0.2 Hz and widths within 8 %', async () => {
  const sung = [
    [220, -15, 5, 30],
    [233.082, 8, 6.5, 50],
  ];
  const hz = (time) => {
    const [note, offset, rate, width] = sung[time < 1.6 ? 0 : 1];
    return detuned(note, offset + width * Math.sin(2 * Math.PI * rate * time));
  };
  const { readings } = await run(withNoise(tone({ hz, seconds: 3.2 }), 20), { mode: 'tuner' });
  const { notes } = takeOf(readings.filter((_, index) => index % 2 === 1));
  expect(notes.map(({ target }) => target.label)).toEqual(['A3', 'A♯3']);
  notes.forEach(({ cents, vibrato }, index) => {
    const [, offset, rate, width] = sung[index];
    expect(Math.abs(cents - offset)).toBeLessThan(2);
    expect(Math.abs(vibrato.rateHz - rate)).toBeLessThan(0.2);
    expect(Math.abs(vibrato.widthCents / width - 1)).toBeLessThan(0.08);
  });
});

test('a short rest separates two notes of one name, and each keeps its own error', async () => {
  const note = (cents: number) => tone({ hz: detuned(329.628, cents), seconds: 1 });
  const { readings } = await run(withNoise(joined(note(-25), silence(0.2), note(25)), 30), { mode: 'tuner' });
  const { notes, melody } = takeOf(readings.filter((_, index) => index % 2 === 1));
  expect(notes.map(({ target, cents }) => [target.label, Math.round(cents)])).toEqual([
    ['E4', -25],
    ['E4', 25],
  ]);
  expect(melody.map(({ key }) => key)).toEqual([64, 64]);
  expect(Math.abs(melody[1].start - melody[0].end - 0.2)).toBeLessThan(0.05);
});
