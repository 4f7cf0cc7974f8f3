import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { DEFAULT_AUTOPLAY, fakeMicrophone } from '../../support/chromium.js';
import { eventually } from '../../support/eventually.js';
import { press, startDemo } from '../../support/page.js';
import { rigDevices } from './devices.js';
import {
  fileRow,
  hearsSound,
  message,
  meter,
  recordASecond,
  saved,
  tryMicrophone,
  usePage,
  usePageWithPermissions,
} from './harness.js';

const open = usePage([...fakeMicrophone(), DEFAULT_AUTOPLAY]);
const openWithPermissions = usePageWithPermissions([DEFAULT_AUTOPLAY]);

const liveMicrophones = (page: Page) =>
  page.evaluate(() => devices.tracks.filter(({ readyState }) => readyState === 'live').map(({ label }) => label));
const picker = (page: Page) => page.getByRole('combobox', { name: 'Input device' });
const monitor = (page: Page) => page.getByRole('switch', { name: 'Monitor' });
const openRigged = () => open({ before: rigDevices });

async function listening() {
  const page = await openRigged();
  await tryMicrophone(page);
  await hearsSound(page);
  return page;
}

async function expectRecovery(page: Page) {
  await hearsSound(page);
  await eventually(() => message(page)).toBe('');
}

async function expectStopped(page: Page, cause: RegExp) {
  await eventually(() => message(page)).toMatch(cause);
  await eventually(() => meter(page, 'Input')).toBeNaN();
}

test("the microphone opens with the browser's processing off, and Stop releases it and the speakers", async () => {
  const page = await listening();
  expect(await page.evaluate(() => devices.tracks[0].getSettings())).toMatchObject({
    echoCancellation: false,
    noiseSuppression: false,
    autoGainControl: false,
  });
  await press(page, 'Stop');
  expect(await liveMicrophones(page)).toEqual([]);
  await eventually(() => page.evaluate(() => devices.contexts[0].state)).toBe('suspended');
  await press(page, 'Start');
  await expectRecovery(page);
});

test('one click makes the demo heard, but a microphone only when monitoring is asked for, each time', async () => {
  const page = await openRigged();
  const loudness = () => eventually(() => page.evaluate(() => devices.loudness()));
  await startDemo(page);
  await loudness().toBeGreaterThan(0.05);
  for (let visits = 0; visits < 2; visits++) {
    await tryMicrophone(page);
    await page.getByText(/Wear headphones/).waitFor();
    expect(await monitor(page).isChecked()).toBe(false);
    await eventually(() => liveMicrophones(page)).toHaveLength(1);
    await hearsSound(page);
    await loudness().toBeLessThan(1e-6);
    await page.getByRole('radio', { name: 'A · Original' }).check();
    await monitor(page).check();
    await loudness().toBeGreaterThan(0.01);
  }
});

test('denied permission is explained, and works once granted', async () => {
  const page = await openWithPermissions({ permissions: [] });
  await tryMicrophone(page);
  await expectStopped(page, /microphone was denied/);
  await page.context().grantPermissions(['microphone']);
  await press(page, 'Try again');
  await expectRecovery(page);
});

test('with no microphone the demo is offered, and one plugged in later is not opened unasked', async () => {
  const page = await openRigged();
  await page.evaluate(() => devices.unplug());
  await tryMicrophone(page);
  await expectStopped(page, /No microphone was found/);
  await press(page, 'Use the demo');
  await page.evaluate(() => devices.plugIn());
  await expectRecovery(page);
  expect(await liveMicrophones(page)).toEqual([]);
});

test('an unplugged microphone is reported, keeps its recording, and resumes when plugged in', async () => {
  const page = await listening();
  await recordASecond(page);
  await page.evaluate(() => devices.unplug());
  await expectStopped(page, /unplugged/);
  const { channels, sampleRate } = await saved(page, 'Recording 1.wav', 'original');
  expect(channels[0].length / sampleRate).toBeGreaterThan(0.1);
  await page.evaluate(() => devices.plugIn());
  await expectRecovery(page);
});

test('a muted microphone is reported until it is back', async () => {
  const page = await listening();
  await page.evaluate(() => devices.tracks[0].dispatchEvent(new Event('mute')));
  expect(await message(page)).toMatch(/muted/);
  await page.evaluate(() => devices.tracks[0].dispatchEvent(new Event('unmute')));
  await expectRecovery(page);
});

test('of two quick switches the later wins, even when the earlier answers last', async () => {
  const page = await listening();
  await page.evaluate(() => (devices.held = []));
  for (const count of [1, 2]) {
    await picker(page).selectOption({ label: `Fake Audio Input ${count}` });
    await eventually(() => page.evaluate(() => devices.held!.length)).toBe(count);
  }
  await page.evaluate(() => devices.held![1]());
  await page.evaluate(() => devices.held![0]());
  await eventually(() => liveMicrophones(page)).toEqual(['Fake Audio Input 2']);
  await expectRecovery(page);
});

test('a microphone granted after Stop is released at once', async () => {
  const page = await openRigged();
  await page.evaluate(() => (devices.held = []));
  await tryMicrophone(page);
  await eventually(() => liveMicrophones(page)).toHaveLength(1);
  await press(page, 'Stop');
  await page.evaluate(() => devices.held![0]());
  await eventually(() => liveMicrophones(page)).toEqual([]);
});

test('a remembered microphone that is gone gives way to the default', async () => {
  const page = await openRigged();
  const stored = { version: 1, settings: { deviceId: 'sold' } };
  await page.evaluate((text) => localStorage.setItem('kalmonic.page', text), JSON.stringify(stored));
  await page.reload();
  await tryMicrophone(page);
  await hearsSound(page);
  expect(await message(page)).toMatch(/default one is in use/);
});

test('a suspended context is reported, and resumes on request', async () => {
  const page = await listening();
  await recordASecond(page);
  await page.evaluate(() => devices.contexts[0].suspend());
  await expectStopped(page, /paused the audio/);
  await fileRow(page, 'Recording 1.wav').waitFor();
  await press(page, 'Resume');
  await expectRecovery(page);
});

test('an interruption is reported for as long as it lasts', async () => {
  const page = await listening();
  const end = await page.evaluateHandle(() => devices.interrupt());
  await expectStopped(page, /paused the audio/);
  await press(page, 'Resume');
  await expectStopped(page, /paused the audio/);
  await end.evaluate((finish) => finish());
  await expectRecovery(page);
});

test('a closed context is reported and replaced', async () => {
  const page = await listening();
  await page.evaluate(() => devices.contexts[0].close());
  await expectStopped(page, /shut down the audio/);
  expect(await liveMicrophones(page)).toEqual([]);
  await press(page, 'Try again');
  await expectRecovery(page);
});

test('WebAssembly that fails to load is reported, and nothing plays', async () => {
  const page = await open({ before: () => void (WebAssembly.compile = () => Promise.reject(new Error('forbidden'))) });
  await startDemo(page);
  await expectStopped(page, /WebAssembly failed to load/);
  await page.getByRole('button', { name: 'Start' }).waitFor();
});
