// What only a voice has: dereverberation, singing, the choice of latency, and turns.
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { convolve } from '../../bench/common/convolve.js';
import { recordedVoice } from '../../bench/common/sounds.js';
import { fakeMicrophone } from '../../support/chromium.js';
import { eventually } from '../../support/eventually.js';
import { startDemo } from '../../support/page.js';
import { atRms, joined, RATE, silence, span, tone, whiteNoise, withNoise } from '../../support/signals.js';
import { cut } from '../../unit/denoise/sounds.js';
import { dialogue, SPOKEN } from '../../unit/speech/dialogue.js';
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

test('a bar marks each turn of speech for as long as it lasts, and music has none', async () => {
  const page = await open();
  await choose(page, 'dialogue.wav', await wavOf([dialogue], RATE));
  const picture = page.getByRole('img', { name: /^After: spectrogram/ });
  /** The length in seconds of each whole bar along the foot of the 8 s picture. */
  const bars = () =>
    picture.locator('canvas').evaluate((canvas: HTMLCanvasElement) => {
      canvas.scrollIntoView({ block: 'nearest' });
      const row = new Uint32Array(
        canvas.getContext('2d')!.getImageData(0, canvas.height - 2, canvas.width, 1).data.buffer,
      );
      const marked = Array.from(row, (pixel) => Number(pixel === 0xff8cdc5d)).join('');
      return [...marked.matchAll(/(?<=0)1+(?=0{40})/g)].map(([run]) => (8 * run.length) / canvas.width);
    });
  await eventually(bars).toEqual(SPOKEN.map(([start, end]) => expect.closeTo(end - start, 0.2)));
  await page.getByRole('radio', { name: 'Music' }).check();
  await eventually(bars).toEqual([]);
  expect(await picture.getByText('Speech turns').isVisible()).toBe(false);
});

test('Music is offered while Voice removes a loud steady note', async () => {
  const page = await open();
  await page.getByRole('switch', { name: 'Keep singing' }).uncheck();
  await choose(page, 'organ.wav', await wavOf([withNoise(tone({ hz: 220, seconds: 6 }), 30)], RATE));
  const offer = page.getByRole('status').getByRole('button', { name: 'Switch to Music' });
  await offer.click();
  expect(await page.getByRole('radio', { name: 'Music' }).isChecked()).toBe(true);
  await offer.waitFor({ state: 'detached' });
});
