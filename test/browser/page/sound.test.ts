// The page sounds when it is asked to, and only then.
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { fakeMicrophone } from '../../support/chromium.js';
import { eventually } from '../../support/eventually.js';
import { press, startDemo } from '../../support/page.js';
import { tone } from '../../support/signals.js';
import { rigDevices } from './devices.js';
import { choose, fileRow, hearsSound, recordASecond, tryMicrophone, usePage, wavOf } from './harness.js';

const open = usePage(fakeMicrophone());

const side = (page: Page, name: string) => page.getByRole('radio', { name });

test('a recording opens paused and on B, with the microphone released', async () => {
  const page = await open({ before: rigDevices });
  await tryMicrophone(page);
  await side(page, 'A · Original').check();
  await recordASecond(page);
  await press(page, 'Finish recording');
  await fileRow(page, 'Recording 1.wav').waitFor();
  expect(await page.locator('.transport').allTextContents()).toEqual(['Start', 'Play']);
  expect(await page.evaluate(() => devices.tracks.map(({ readyState }) => readyState))).toEqual(['ended']);
  expect(await side(page, 'B · Cleaned').isChecked()).toBe(true);
  await press(page, 'Play');
  await page.getByRole('button', { name: 'Pause' }).waitFor();
});

test('A stays on through a pause, but not for the next source', async () => {
  const page = await open();
  const wav = await wavOf([tone({ hz: 220, seconds: 1 })], 48000);
  await startDemo(page);
  for (const name of ['first.wav', 'second.wav']) {
    await side(page, 'A · Original').check();
    await press(page, 'Stop');
    await press(page, 'Start');
    expect(await side(page, 'A · Original').isChecked()).toBe(true);
    await choose(page, name, wav);
    await fileRow(page, name).waitFor();
    expect(await side(page, 'B · Cleaned').isChecked()).toBe(true);
  }
});

test.each([
  ['Tuner', 'Play tone'],
  ['Practice', 'Play drone'],
])('Stop ends the tone of the %s tab', async (tab, label) => {
  const page = await open({ before: rigDevices });
  await startDemo(page);
  await hearsSound(page);
  await page.getByRole('tab', { name: tab }).click();
  await eventually(() =>
    page.getByRole('meter', { name: 'Input' }).evaluate((meter) => (meter.scrollIntoView(), meter.ariaValueText)),
  ).toMatch(/\d/);
  await press(page, label);
  await eventually(() => page.evaluate(() => devices.contexts.at(-1).state)).toBe('running');
  await press(page, 'Stop');
  await eventually(() => page.evaluate(() => devices.contexts.at(-1).state)).toBe('closed');
  expect(await page.getByRole('button', { name: label }).getAttribute('aria-pressed')).toBe('false');
});

/** Runs in the page. As in Safari, a `playback` session refuses a microphone, and ends one that is open. */
function rigAudioSession() {
  const media = navigator.mediaDevices;
  const getUserMedia = media.getUserMedia.bind(media);
  const tracks: MediaStreamTrack[] = [];
  let type = 'auto';
  const audioSession = {
    get type() {
      return type;
    },
    set type(wanted) {
      type = wanted;
      if (type === 'playback' && tracks.some(({ readyState }) => readyState === 'live')) console.error('Capture ended');
    },
  };
  Object.assign(navigator, { audioSession });
  media.getUserMedia = async (constraints) => {
    if (type === 'playback' || sessionStorage.denies) throw new DOMException('', 'NotAllowedError');
    const stream = await getUserMedia(constraints);
    tracks.push(...stream.getTracks());
    return stream;
  };
}

test('the audio session is for playback, except while a microphone is open', async () => {
  const page = await open({ before: rigAudioSession });
  const type = () => page.evaluate('navigator.audioSession.type');
  expect(await type()).toBe('playback');
  await tryMicrophone(page);
  await hearsSound(page);
  expect(await type()).toBe('auto');
  await startDemo(page);
  expect(await type()).toBe('playback');
  await page.evaluate(() => (sessionStorage.denies = 'yes'));
  await tryMicrophone(page);
  await page.getByText('was denied').waitFor();
  expect(await type()).toBe('playback');
});
