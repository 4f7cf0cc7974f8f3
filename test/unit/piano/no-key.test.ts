// When the Piano tab says "No key was found", through the built engine.
import { expect, test } from 'vitest';
import { KeyAnalyser, type Rejection } from '../../../host/page/piano/key-analyser.js';
import { newPiano } from '../../../host/page/piano/piano.js';
import { PianoTargets } from '../../../host/page/piano/targets.js';
import { DEFAULT_SETTINGS } from '../../../host/ui/tuning/settings.js';
import { run } from '../../support/run.js';
import { joined, RATE, silence, sum, tone, whiteNoise } from '../../support/signals.js';

const key = tone({ hz: 110, seconds: 1, stretch: 2e-4, decay: 0.5, seed: 1 });
const knock = whiteNoise(0.03 * RATE, 0.2);
const inRoom = (...parts: Float32Array[]) => {
  const sound = joined(...parts);
  return sum(sound, whiteNoise(sound.length, 0.001));
};

/** Each rejection of a microphone's sound, and `undefined` where one is withdrawn. */
async function reported(samples: Float32Array) {
  const reports: (Rejection | undefined)[] = [];
  const targets = new PianoTargets(newPiano(''), DEFAULT_SETTINGS);
  const analyser = new KeyAnalyser(targets, Boolean, (rejection) => reports.push(rejection));
  analyser.start(false);
  const { readings } = await run(samples, { mode: 'tuner' });
  for (const reading of readings.filter((_, index) => index % 2)) analyser.update(reading);
  return reports;
}

test.each([
  ['a microphone that opens with digital silence', joined(silence(0.3), inRoom(silence(1), key))],
  ['a key that is struck as the microphone opens', inRoom(silence(0.2), key)],
  ['a key that is struck 0.75 s after a knock', inRoom(silence(0.7), knock, silence(0.72), key)],
])('nothing is reported for %s', async (_, sound) => {
  expect(await reported(sound)).toEqual([]);
});

test('the report of a knock is withdrawn as soon as a key is found', async () => {
  expect(await reported(inRoom(silence(0.7), knock, silence(1), key))).toEqual([{ fault: 'brief' }, undefined]);
});
