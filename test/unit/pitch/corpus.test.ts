// The quick scored run. KALMONIC_CORPUS names the folder that holds pitch/ and rooms/.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scorePitch } from '../../bench/pitch/suite.js';
import { scoreRooms } from '../../bench/rooms/suite.js';

const corpus = process.env.KALMONIC_CORPUS;

/** The product's floors: the share of readings that are right. */
const FLOORS = { clean: 0.99, 'white 10 dB': 0.95, 'white 0 dB': 0.88, 'hum 10 dB': 0.95, 'high-pass 200 Hz': 0.98 };

test.skipIf(!corpus)('tuner mode keeps its accuracy on the corpus', async () => {
  const options = { corpus: join(corpus!, 'pitch'), systems: ['kalmonic'], quick: true, only: ['notes', 'vibrato'] };
  const { notes, vibrato } = (await scorePitch(options)).systems.kalmonic;
  for (const [name, floor] of Object.entries(FLOORS))
    expect(notes!.conditions[name].right, name).toBeGreaterThan(floor);
  expect(vibrato!.rms).toBeLessThan(10);
});

test.skipIf(!corpus)('tuner mode is right or silent in recorded rooms', async () => {
  const options = { corpus: join(corpus!, 'rooms'), systems: ['kalmonic'], quick: true };
  const { empty, played, ringing } = (await scoreRooms({ ...options, only: ['empty', 'played', 'ringing'] })).kalmonic;
  expect(Math.max(empty!.toneless.mean, empty!.tonal.mean)).toBeLessThan(0.02);
  for (const [name, { right, wrong }] of Object.entries(played!.conditions)) {
    expect(right, name).toBeGreaterThan(0.85);
    expect(wrong, name).toBeLessThan(0.04);
  }
  expect(ringing!.all.new).toBeGreaterThan(0.82);
  expect(ringing!.all.ghost).toBeLessThan(0.03);
});
