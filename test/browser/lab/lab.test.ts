import type { BrowserContextOptions, Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { PAPERS } from '../../../host/page/lab/catalogue.js';
import { axeViolations } from '../../support/axe.js';
import { press } from '../../support/page.js';
import { cents, RATE, sum, tone, withNoise } from '../../support/signals.js';
import { choose as chooseFile, usePage, wavOf } from '../page/harness.js';

const open = usePage();

const settled = (page: Page) => page.locator('.lab-results[aria-busy=false]').waitFor();

async function openLab(options?: BrowserContextOptions) {
  const page = await open(options);
  await page.getByRole('tab', { name: 'Lab' }).click();
  await settled(page);
  return page;
}

async function choose(page: Page, estimator: string) {
  await page.getByLabel('Estimator').selectOption(estimator);
  await settled(page);
}

async function figure(page: Page, label: string) {
  await settled(page);
  return parseFloat((await page.locator(`dt:text-is("${label}") + dd`).innerText()).replace('−', '-'));
}

/** For each plot, whether its canvas has pixels in the colour of the estimate. */
const drawn = (page: Page) =>
  page.locator('.chart-area').evaluateAll((areas) =>
    areas.map((area) => {
      const canvas = area.querySelector('canvas');
      const pixels = canvas?.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
      return pixels.some((red, at) => at % 4 === 0 && pixels[at + 3] > 200 && pixels[at + 2] - red > 80);
    }),
  );

async function captureFile(page: Page, samples: Float32Array) {
  await chooseFile(page, 'note.wav', await wavOf([samples], RATE));
  await page.getByRole('button', { name: 'Stop', exact: true }).waitFor();
  await page.getByRole('radio', { name: 'Your sound' }).check();
  await press(page, 'Capture');
  await page.getByText('Press Capture').waitFor({ state: 'detached' });
}

test("every estimator runs in a Worker on its paper's experiment, and is plotted", async () => {
  const page = await openLab();
  expect(page.workers().map((worker) => worker.url())).toEqual([expect.stringContaining('lab.worker')]);
  const titles = new Set<string>();
  for (const estimator of PAPERS.flatMap(({ estimators }) => Object.keys(estimators))) {
    await choose(page, estimator);
    const captions = await page.locator('.chart figcaption').allTextContents();
    expect(captions[0]).toBe('Estimate against input');
    await expect.poll(() => drawn(page), { timeout: 60_000 }).toEqual(captions.map(() => true));
    captions.forEach((caption) => titles.add(caption));
  }
  expect([...titles]).toEqual(
    expect.arrayContaining(['Frequency track', 'Comb response', 'Poles in the z-plane', 'Phase portrait']),
  );
});

test('the sliders change the experiment, and the last of many quick changes is what shows', async () => {
  const page = await openLab();
  expect(await figure(page, 'Noise left (NR)')).toBeLessThan(-4);
  for (const db of ['-10', '0', '-5', '25']) await page.getByRole('slider', { name: 'Signal-to-noise ratio' }).fill(db);
  expect(await figure(page, 'Correlation (CR)')).toBeGreaterThan(0.995);
  await choose(page, 'constantBw');
  expect(await figure(page, 'Correlation (CR)')).toBeGreaterThan(0.8);
  await page.getByRole('slider', { name: 'Harmonics' }).fill('4');
  expect(await figure(page, 'Correlation (CR)')).toBeLessThan(0.5);
});

test('a capture from a file gives its pitch', async () => {
  const page = await openLab();
  await captureFile(page, withNoise(tone({ hz: 196, seconds: 20, sampleRate: RATE }), 10));
  expect(Math.abs(cents(await figure(page, 'Median pitch'), 196))).toBeLessThan(2);
  for (const estimator of ['arEkf', 'adaptiveComb']) {
    await choose(page, estimator);
    expect(Math.abs(cents(await figure(page, 'Median pitch'), 196))).toBeLessThan(2);
    expect(await figure(page, 'Input explained')).toBeGreaterThan(80);
  }
});

test("a capture of a chord with an offset gives its notes, and shows that the printed form's are wrong", async () => {
  const page = await openLab();
  const notes = [261.63, 329.63, 392];
  const [first, ...others] = notes.map((hz) => tone({ hz, seconds: 20, sampleRate: RATE, partials: [0.15] }));
  await captureFile(
    page,
    withNoise(sum(first, ...others), 29).map((value) => value + 0.3),
  );
  await choose(page, 'nmse');
  expect(await figure(page, 'Sinusoids found')).toBe(notes.length);
  for (const [k, hz] of notes.entries()) expect(await figure(page, `Sinusoid ${k + 1}`)).toBeCloseTo(hz, 1);
  expect(await figure(page, 'Input explained')).toBeGreaterThan(90);
  await choose(page, 'nmsePrinted');
  expect(await figure(page, 'Input explained')).toBeLessThan(50);
});

test('a pure sine, whose frequency track is flat, is plotted, and a stiff string is marked as unreliable', async () => {
  const page = await openLab();
  await captureFile(page, tone({ hz: 440, seconds: 20, sampleRate: RATE, partials: [0.7] }));
  for (const estimator of ['nhe', 'adaptiveComb']) {
    await choose(page, estimator);
    expect(await figure(page, 'Median pitch')).toBeCloseTo(440, 0);
    await expect.poll(() => drawn(page), { timeout: 60_000 }).toEqual([true, true]);
  }
  await captureFile(page, tone({ hz: 440, seconds: 20, sampleRate: RATE, stretch: 1e-3 }));
  await page.getByText(/^Unreliable\. The first partial is at 4(39|40)\.\d Hz/).waitFor();
});

test('a silent capture says so, and the experiment still runs', async () => {
  const page = await openLab();
  await captureFile(page, new Float32Array(20 * RATE));
  await page.getByText('The capture is silent').waitFor();
  await page.getByRole('radio', { name: 'Experiment' }).check();
  expect(await figure(page, 'Noise left (NR)')).toBeLessThan(-4);
});

test.each(['light', 'dark'] as const)(
  'in %s at phone width it fits, and breaks no accessibility rule',
  async (colorScheme) => {
    const page = await openLab({ colorScheme, viewport: { width: 320, height: 640 } });
    await expect.poll(() => drawn(page), { timeout: 60_000 }).toEqual([true, true]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(320);
    expect(await axeViolations(page, (axe) => axe.include('.lab'))).toEqual([]);
  },
);
