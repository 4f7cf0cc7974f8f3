import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadRooms } from '../../bench/rooms/corpus.js';
import { cents, joined, silence, span } from '../../support/signals.js';
import { listen } from './listen.js';

const corpus = process.env.KALMONIC_CORPUS;
const [F5, B5] = [77, 83];

test.skipIf(!corpus)(
  'each treble key of the recorded pianos is measured in one strike, or is rejected with a message',
  async () => {
    const keys = loadRooms(join(corpus!, 'rooms')).notes.filter(({ family, midi }) => family === 'piano' && midi >= F5);
    const unmeasured = [];
    for (const { instrument, midi, hz, samples } of keys) {
      const { record, rejections } = await listen(joined(silence(0.3), span(samples, 0, 2), silence(1)));
      const isMeasured = Math.abs(cents(record.frequency, hz)) < 10 && (midi > B5 || record.inharmonicity > 0);
      if (!isMeasured) unmeasured.push({ instrument, midi, isExplained: rejections.length > 0 });
    }
    expect(unmeasured.filter(({ instrument, isExplained }) => instrument === 'piano-grand' || !isExplained)).toEqual(
      [],
    );
  },
);
