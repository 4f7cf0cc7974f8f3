import { readFileSync } from 'node:fs';
import type { Locator, Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { axeViolations } from '../../support/axe.js';
import { fakeMicrophone } from '../../support/chromium.js';
import { eventually } from '../../support/eventually.js';
import { press, startDemo } from '../../support/page.js';
import { joined, tone, withNoise } from '../../support/signals.js';
import {
  choose,
  wavOf,
  fileInput,
  hearsSound,
  recordASecond,
  message,
  tryMicrophone,
  usePage,
  usePageWithPermissions,
} from './harness.js';

const open = usePage(fakeMicrophone());
const openWithPermissions = usePageWithPermissions();

/** The Denoise tab with everything on show: a file with a long name, a recording, every setting and a message. */
async function fill(page: Page) {
  await fileInput(page).setInputFiles([
    { name: `${'long'.repeat(30)}.ogg`, mimeType: '', buffer: readFileSync('node_modules/audio-lena/lena.ogg') },
    { name: `${'long'.repeat(30)}.wav`, mimeType: '', buffer: Buffer.alloc(0) },
  ]);
  await page.getByRole('button', { name: 'Pause' }).waitFor();
  await tryMicrophone(page);
  await recordASecond(page);
  await press(page, 'Stop');
  await page.getByText('More settings').click();
  await eventually(() => page.getByText('Cleaned.').count()).toBe(2);
}

async function inEveryTab(page: Page, check: (name: string) => Promise<void>) {
  for (const name of ['Denoise', 'Tuner', 'Piano', 'Practice', 'Lab']) {
    await page.getByRole('tab', { name }).click();
    await page.getByRole('tabpanel', { name }).getByRole('button').first().waitFor();
    await check(name);
  }
}

test('axe finds nothing in any tab, light or dark', async () => {
  const page = await open();
  expect(await axeViolations(page)).toEqual([]);
  await fill(page);
  const grounds = new Set<string>();
  await inEveryTab(page, async (name) => {
    for (const colorScheme of ['light', 'dark'] as const) {
      await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
      grounds.add(await page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor));
      const found = await axeViolations(page, (axe) =>
        colorScheme === 'dark' ? axe.withRules('color-contrast') : axe,
      );
      expect(found, `${name}, ${colorScheme}`).toEqual([]);
    }
  });
  expect(grounds.size).toBe(2);
});

test('nothing overflows on a small phone, or in a laptop window at 200 % zoom', async () => {
  const page = await open();
  await fill(page);
  const overflow = () =>
    page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
  await inEveryTab(page, async (name) => {
    for (const [width, height] of [
      [320, 568],
      [640, 360],
    ]) {
      await page.setViewportSize({ width, height });
      await expect.poll(overflow, { timeout: 10_000, message: `${name}, ${width} px` }).toBeLessThanOrEqual(0);
    }
  });
});

test('on a phone the tuner starts near the top, with the source options folded away', async () => {
  const page = await open({ viewport: { width: 390, height: 700 }, isMobile: true });
  await startDemo(page);
  const noise = page.getByRole('slider', { name: 'Noise' });
  expect(await noise.isVisible()).toBe(true);
  await page.getByRole('tab', { name: 'Tuner' }).click();
  expect((await page.getByRole('tabpanel').boundingBox())!.y).toBeLessThan(130);
  expect(await noise.isVisible()).toBe(false);
  await press(page, 'Source options');
  expect(await noise.isVisible()).toBe(true);
});

test('on a phone held sideways, the cents are in view on the Tuner and the Piano', async () => {
  const page = await open({ viewport: { width: 667, height: 331 }, isMobile: true });
  for (const name of ['Tuner', 'Piano']) {
    await page.getByRole('tab', { name }).click();
    const { y, height } = (await page.getByRole('tabpanel', { name }).locator('.cents').boundingBox())!;
    expect(y + height).toBeLessThan(331);
  }
});

test('the keyboard alone gets from a denied microphone to the demo, the controls and the tabs', async () => {
  const page = await openWithPermissions({ permissions: [] });
  const hasFocus = (target: Locator) => target.evaluate((element) => element.matches(':focus-visible'));
  const reach = async (target: Locator, key: string) => {
    for (let presses = 0; !(await hasFocus(target)); presses++) {
      expect(presses).toBeLessThan(40);
      await page.keyboard.press('Tab');
    }
    await page.keyboard.press(key);
  };
  await reach(page.getByRole('button', { name: 'Try my microphone' }), 'Enter');
  await eventually(() => message(page)).toMatch(/denied/);
  await reach(page.getByRole('button', { name: 'Use the demo' }), 'Space');
  await hearsSound(page);
  expect(await hasFocus(page.getByRole('button', { name: 'Try my microphone' }))).toBe(true);

  const reduction = page.getByRole('slider', { name: 'Reduction' });
  await reach(reduction, 'End');
  expect(await reduction.getAttribute('aria-valuetext')).toBe('60 dB');
  await reach(page.getByRole('radio', { name: 'B · Cleaned' }), 'ArrowLeft');
  expect(await page.getByRole('radio', { name: 'A · Original' }).isChecked()).toBe(true);
  await reach(page.getByRole('tab', { name: 'Denoise' }), 'ArrowRight');
  expect(await hasFocus(page.getByRole('tab', { name: 'Tuner', selected: true }))).toBe(true);
});

/** Where a spectrogram has been painted and where it has a pitch track, as shares of its width and height. */
const picture = (page: Page, name: string) =>
  page
    .getByRole('img', { name: `${name}: spectrogram` })
    .locator('canvas')
    .evaluate((canvas: HTMLCanvasElement) => {
      canvas.scrollIntoView({ block: 'center' });
      const { width, height } = canvas;
      const { data } = canvas.getContext('2d')!.getImageData(0, 0, width, height);
      const alphas = Array.from({ length: width }, (_, x) => data[4 * (10 * width + x) + 3]);
      const track: number[] = [];
      let [brightness, painted] = [0, 0];
      for (let at = 0; at < data.length; at += 4) {
        if (data[at] > 240 && data[at + 2] < 100) track.push(1 - at / 4 / width / height);
        if (data[at + 3] === 255) [brightness, painted] = [brightness + data[at + 1], painted + 1];
      }
      const [left, right] = [alphas.indexOf(255), alphas.lastIndexOf(255)].map((x) => (x < 0 ? NaN : x / width));
      return { left, right, track: track[track.length >> 1], brightness: brightness / painted };
    });

test('the spectrograms scroll in from the right, darker after than before, with the pitch track in place', async () => {
  const page = await open();
  await choose(
    page,
    'note.wav',
    await wavOf(
      [withNoise(joined(new Float32Array(8000), tone({ hz: 180, seconds: 1, sampleRate: 16000 })), 15)],
      16000,
    ),
  );
  const tick = async (label: string) =>
    parseFloat(
      await page
        .getByText(label, { exact: true })
        .first()
        .evaluate(({ style }: HTMLElement) => style.bottom),
    );
  const brightness = async (name: string) => (await picture(page, name)).brightness;
  await eventually(async () => (await picture(page, 'Before')).left).toBeLessThan(0.6);
  await eventually(async () => (await brightness('After')) / (await brightness('Before'))).toBeLessThan(0.7);
  await press(page, 'Stop');
  const [before, after] = [await picture(page, 'Before'), await picture(page, 'After')];
  expect(before.right).toBeGreaterThan(0.99);
  expect(100 * after.track).toBeGreaterThan(await tick('100 Hz'));
  expect(100 * after.track).toBeLessThan(await tick('300 Hz'));
});

test('with reduced motion they fill from the left, and nothing scrolls', async () => {
  const page = await open({ reducedMotion: 'reduce' });
  await startDemo(page);
  await eventually(async () => {
    const { left, right } = await picture(page, 'Before');
    return left === 0 && right < 0.9;
  }).toBe(true);
});
