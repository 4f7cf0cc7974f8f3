// After a change of tuning, an open string can have exactly the pitch of another string's harmonic.
import { expect, test } from 'vitest';
import { INSTRUMENTS, noteFrequency } from '../../../host/music/index.js';
import { DEFAULT_SETTINGS } from '../../../host/ui/tuning/settings.js';
import { NoteStabiliser } from '../../../host/analysis/stabiliser.js';
import { Targets } from '../../../host/ui/tuner/targets.js';
import { TunedStrings } from '../../../host/ui/tuner/tuned-strings.js';
import { readingsOf } from '../../support/readings.js';

/** What the tuner shows after each reading of the last of these notes. Each is plucked and rings for a second. */
function shownFor(instrument: string, ...notes: string[]) {
  const targets = new Targets({ ...DEFAULT_SETTINGS, instrument });
  const [stabiliser, ticks] = [new NoteStabiliser(targets), new TunedStrings()];
  const shown = notes.map((note, index) =>
    readingsOf({ hz: noteFrequency(note), seconds: 1, start: 4 * index }).map((reading) =>
      ticks.update(reading, stabiliser.update(reading), targets, true),
    ),
  );
  return shown.at(-1).filter(Boolean);
}

test('from any six-string tuning to any other, no open string is called in tune as a harmonic', () => {
  const guitars = Object.entries(INSTRUMENTS).filter(([, { strings }]) => strings.length === 6);
  const notes = new Set(guitars.flatMap(([, { strings }]) => strings));
  const misread = guitars.flatMap(([instrument]) =>
    [...notes]
      .filter((note) =>
        shownFor(instrument, note).some(({ target, verdict }) => target.harmonic && verdict === 'in-tune'),
      )
      .map((note) => `${note} in ${instrument}`),
  );
  expect(misread).toEqual([]);
});

test("the low E's 12th fret is its harmonic, and is judged once the D string has a tick", () => {
  const target = { string: 6, harmonic: 2 };
  expect(shownFor('guitar', 'E3').at(-1)).toMatchObject({
    target,
    verdict: 'ambiguous',
    candidates: [{ label: 'D3' }],
  });
  expect(shownFor('guitar', 'D3', 'E3').at(-1)).toMatchObject({ target, verdict: 'in-tune' });
});

test('a harmonic between two strings is ambiguous until both have a tick', () => {
  expect(shownFor('guitar', 'G3', 'A3').at(-1)).toMatchObject({ verdict: 'ambiguous', candidates: [{ label: 'B3' }] });
  expect(shownFor('guitar', 'G3', 'B3', 'A3').at(-1).verdict).toBe('in-tune');
});

test('a harmonic that is far from every open string is judged at once', () => {
  expect(shownFor('guitar', 'E5').at(-1)).toMatchObject({ target: { string: 1, harmonic: 2 }, verdict: 'in-tune' });
});
