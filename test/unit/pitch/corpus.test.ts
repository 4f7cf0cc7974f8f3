// The quick scored run. KALMONIC_CORPUS names the folder that holds pitch/ and rooms/.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { once } from '../../bench/common/stream.js';
import { scorePitch } from '../../bench/pitch/suite.js';
import { scoreRooms } from '../../bench/rooms/suite.js';

const corpus = process.env.KALMONIC_CORPUS;

/** The product's floors: the share of readings that are right. */
const FLOORS = { clean: 0.99, 'white 10 dB': 0.95, 'white 0 dB': 0.88, 'hum 10 dB': 0.95, 'high-pass 200 Hz': 0.98 };

describe.skipIf(!corpus)('tuner mode on the corpus', () => {
  const scores = once(async () => {
    const options = { corpus: join(corpus!, 'pitch'), systems: ['kalmonic'], quick: true, only: ['notes', 'vibrato'] };
    return (await scorePitch(options)).systems.kalmonic;
  });

  test.each(Object.entries(FLOORS))('keeps its accuracy: %s', async (name, floor) => {
    expect((await scores()).notes!.conditions[name].right).toBeGreaterThan(floor);
  });

  test('follows a vibrato', async () => expect((await scores()).vibrato!.rms).toBeLessThan(10));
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
