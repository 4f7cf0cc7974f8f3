// The controls that only a voice has: dereverberation, singing, and the choice of latency.
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { convolve } from '../../bench/common/convolve.js';
import { recordedVoice } from '../../bench/common/sounds.js';
import { fakeMicrophone } from '../../support/chromium.js';
import { eventually } from '../../support/eventually.js';
import { startDemo } from '../../support/page.js';
import { atRms, joined, RATE, silence, span, whiteNoise } from '../../support/signals.js';
import { cut } from '../../unit/denoise/sounds.js';
import { choose, hearsSound, saved, tryMicrophone, usePage, wavOf } from './harness.js';

const open = usePage(fakeMicrophone());
const dereverb = (page: Page) => page.getByRole('slider', { name: 'Dereverb' });
const delayMs = async (page: Page) => parseFloat(await page.locator('[title*="samples at"]').innerText());

test('a microphone starts at the low latency, and the choice of studio is kept', async () => {
  const page = await open();
  await tryMicrophone(page);
  await eventually(() => delayMs(page)).toBeLessThanOrEqual(8);
  await page.getByRole('radio', { name: 'Studio' }).check();
  await eventually(() => delayMs(page)).toBeGreaterThan(29);
  await page.reload();
  await tryMicrophone(page);
  await eventually(() => delayMs(page)).toBeGreaterThan(29);
  expect(await delayMs(page)).toBeLessThanOrEqual(32);
});

test('the demo offers a reverberant room, and music has neither that nor the controls of a voice', async () => {
  const page = await open();
  await startDemo(page);
  await page.getByRole('switch', { name: 'Reverberant room' }).check();
  await hearsSound(page);
  const ofVoice = [
    dereverb(page),
    ...['Keep singing', 'Reverberant room'].map((name) => page.getByRole('switch', { name })),
  ];
  const shown = () => Promise.all(ofVoice.map((control) => control.isVisible()));
  expect(await shown()).toEqual([true, true, true]);
  await page.getByRole('radio', { name: 'Music' }).check();
  await eventually(shown).toEqual([false, false, false]);
});

test('Dereverb takes a room’s tail off a saved file', async () => {
  const tail = whiteNoise(0.7 * RATE, 1, 4).map((value, i) => value * 1000 ** (-i / (0.7 * RATE)));
  const heard = atRms(convolve(joined(span(recordedVoice(), 0, 2), silence(0.6)), tail), 0.05);
  const page = await open();
  await choose(page, 'room.wav', await wavOf([heard], RATE));
  const [before] = (await saved(page, 'room.wav')).channels;
  await dereverb(page).fill('1');
  const [after] = (await saved(page, 'room.wav')).channels;
  expect(cut(before, after, 2.1, 2.3)).toBeGreaterThan(2);
});
