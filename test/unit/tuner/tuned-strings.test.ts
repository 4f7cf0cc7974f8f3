import { expect, test } from 'vitest';
import { NoteStabiliser } from '../../../host/analysis/stabiliser.js';
import { DEFAULT_SETTINGS } from '../../../host/ui/tuning/settings.js';
import { Targets } from '../../../host/ui/tuner/targets.js';
import { TunedStrings } from '../../../host/ui/tuner/tuned-strings.js';
import { detuned, readingsOf } from '../../support/readings.js';

const B3 = 246.942;

/** The strings that are ticked after each pluck. Each rings for 3 s, into the next. */
function ticked(onsets: number[], lockedString?: number, instrument = 'guitar-12') {
  const targets = new Targets({ ...DEFAULT_SETTINGS, instrument }, lockedString);
  const [stabiliser, ticks] = [new NoteStabiliser(targets), new TunedStrings()];
  return onsets.map((hz, index) => {
    for (const reading of readingsOf({ hz, seconds: 3, start: 3 * index, peak: (time) => -10 - 8 * time })) {
      ticks.update(reading, stabiliser.update(reading), targets, true);
    }
    return targets.strings.filter((string) => ticks.has(string)).map(({ string }) => string);
  });
}

test('strings in unison are ticked one at a time, each by its own pluck', () => {
  expect(ticked([B3, detuned(B3, -9), B3])).toEqual([[4], [4], [4, 3]]);
});

test('once both strings of a unison are ticked, a pluck that is out of tune removes one tick', () => {
  expect(ticked([B3, B3, detuned(B3, 9)]).at(-1)).toEqual([4]);
});

test('a lock chooses which string of a unison gets the tick', () => {
  expect(ticked([B3, B3], 3)).toEqual([[3], [3]]);
});

test.each([
  ["the low E's harmonic", 164.81],
  ['a note at the first fret', 155.56],
])("%s leaves the D string's tick, and earns none", (_, hz) => {
  expect(ticked([146.83, hz, detuned(146.83, 20)], undefined, 'guitar')).toEqual([[4], [4], []]);
});
