// End to end: the page's tuner on a microphone that hears a recorded room, and then a recorded string in it.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { RATE } from '../../bench/common/stream.js';
import { writeWav } from '../../bench/common/wav.js';
import { loadRooms } from '../../bench/rooms/corpus.js';
import { addAt, envelope, microphone, nearest, play, reverberate, roomSound } from '../../bench/rooms/scene.js';
import { fakeMicrophone } from '../../support/chromium.js';
import { press, servePage } from '../../support/page.js';
import { fromDecibels } from '../../support/signals.js';
import { textOf, useSite } from './harness.js';

const corpus = process.env.KALMONIC_CORPUS;
const EMPTY_SECONDS = 6;
const ROOM_DB = -50;
const A2_HZ = 110;

describe.skipIf(!corpus)('in a room with a steady tone of its own', () => {
  const folder = mkdtempSync(join(tmpdir(), 'kalmonic-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  const { visit } = useSite(() => {
    const { rooms, responses, notes } = loadRooms(join(corpus!, 'rooms'));
    const guitars = notes.filter(({ family }) => family === 'guitar');
    const string = play(nearest(guitars, A2_HZ), A2_HZ, { seconds: 4 });
    const heard = microphone(reverberate(string, responses[0]), 'phone');
    const room = roomSound(
      rooms.find(({ tonal }) => tonal)!,
      EMPTY_SECONDS + 10,
      'phone',
      fromDecibels(ROOM_DB),
    );
    const path = join(folder, 'room.wav');
    writeWav(path, RATE, addAt(room, heard, EMPTY_SECONDS, fromDecibels(ROOM_DB + 25) / envelope(heard, A2_HZ).attack));
    return fakeMicrophone(path);
  });

  test('the page shows nothing until the string sounds, and then that note alone', async () => {
    const server = await servePage();
    const page = await visit(`${server.url}#tuner`);
    await page.locator('kalmonic-tuner .note').evaluate((note) => {
      const shown = (window.shown = []);
      const started = performance.now();
      const watch = () => shown.push({ name: note.textContent, seconds: (performance.now() - started) / 1000 });
      new MutationObserver(watch).observe(note, { subtree: true, childList: true, characterData: true });
    });
    await press(page, 'Use my microphone');
    await textOf(page, '.note').toBe('A2');
    await page.waitForTimeout(5000);
    const notes = (await page.evaluate(() => window.shown)).filter(({ name }) => /\d/.test(name));
    expect([...new Set(notes.map(({ name }) => name))]).toEqual(['A2']);
    expect(notes[0].seconds).toBeGreaterThan(EMPTY_SECONDS - 0.5);
    await server.close();
  });
});
