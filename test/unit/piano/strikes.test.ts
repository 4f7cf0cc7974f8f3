// Only a new strike is recorded, through the built engine.
import { expect, test } from 'vitest';
import { PianoTargets } from '../../../host/page/piano/targets.js';
import { KeyHistory } from '../../../host/page/piano/key-history.js';
import { KeyAnalyser } from '../../../host/page/piano/key-analyser.js';
import { newPiano, withKey, type KeyRecord } from '../../../host/page/piano/piano.js';
import { DEFAULT_SETTINGS } from '../../../host/ui/tuning/settings.js';
import { run } from '../../support/run.js';
import { cents, joined, RATE, scaled, silence, sum, tone, whiteNoise } from '../../support/signals.js';

const [C4, C_SHARP4] = [261.63, 277.18];
const ACTION_SECONDS = 2;

const struck = (hz: number, seconds: number) => tone({ hz, seconds, stretch: 4e-4, decay: 0.5, seed: 1 });
const inRoom = (...parts: Float32Array[]) => {
  const sound = joined(...parts);
  return sum(sound, whiteNoise(sound.length, 0.001));
};

/** What a microphone's listener records; with a key to lock, only after locking it at `ACTION_SECONDS`. */
async function recorded(samples: Float32Array, locked?: number) {
  const targetSet = new PianoTargets(newPiano(''), DEFAULT_SETTINGS);
  let records: KeyRecord[] = [];
  const analyser = new KeyAnalyser(targetSet, (key) => records.push(key));
  analyser.start(false);
  for (const reading of (await run(samples, { mode: 'tuner' })).readings.filter((_, index) => index % 2)) {
    if (locked && !targetSet.locked && reading.time > ACTION_SECONDS) {
      analyser.awaitStrike();
      targetSet.locked = targetSet.target(locked);
      analyser.setTargets(targetSet);
      records = [];
    }
    analyser.update(reading);
  }
  analyser.awaitStrike();
  return records;
}

test('a note that rings as the microphone opens is not recorded, and its next strike is', async () => {
  expect(await recorded(joined(silence(1), inRoom(struck(C4, 3))))).toEqual([]);
  const records = await recorded(inRoom(struck(C4, 2), struck(C4, 2)));
  expect(records).toMatchObject([
    { midi: 60, inharmonicity: expect.closeTo(4e-4, 4) },
    { midi: 60, frequency: expect.closeTo(C4, 0) },
  ]);
});

const ringing = struck(C4, 5);
test.each([
  ['alone', ringing],
  ['with a knock', sum(ringing, joined(silence(1.5), whiteNoise(0.02 * RATE, 0.3)))],
  ['across a gap', ringing.map((value, n) => (n > 2 * RATE && n < 2.4 * RATE ? 0 : value))],
  ...[0.5, 1, 3].map((beat) => [`beating at ${beat} Hz`, sum(ringing, scaled(struck(C4 + beat, 5), 0.9))] as const),
] as const)('the last key, ringing on %s, is not taken for the next', async (_, sound) => {
  expect(await recorded(inRoom(silence(1), sound), 61)).toEqual([]);
});

test('the next key is recorded once it is struck', async () => {
  const last = (await recorded(inRoom(silence(1), struck(C4, 2), struck(C_SHARP4, 2)), 61)).at(-1);
  expect(last.midi).toBe(61);
  expect(Math.abs(cents(last.frequency, C_SHARP4))).toBeLessThan(1);
});

test('undo takes back one strike at a time, and leaves a key that another window measured', () => {
  const history = new KeyHistory();
  const first = { midi: 60, inharmonicity: 3e-4, frequency: 260 };
  const other = { midi: 72, inharmonicity: 9e-4 };
  let piano = withKey(newPiano(''), first);
  for (const change of [{ inharmonicity: 4e-4 }, { frequency: 261 }, { frequency: 262 }]) {
    history.pushMeasurement(piano, { midi: 60, ...change });
    piano = withKey(piano, { midi: 60, ...change });
  }
  piano = history.undo(withKey(piano, other));
  expect(piano.keys).toEqual([{ midi: 60, inharmonicity: 4e-4, frequency: 261 }, other]);
  expect(history.undo(piano).keys).toEqual([first, other]);
  expect(history.isEmpty).toBe(true);
});
