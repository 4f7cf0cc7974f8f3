import { parseMidi } from 'midi-file';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { axeViolations } from '../../support/axe.js';
import { codeBlocks } from '../../support/docs.js';
import { eventually } from '../../support/eventually.js';
import { press, startDemo } from '../../support/page.js';
import { cents, joined, silence, sum, tone, withNoise } from '../../support/signals.js';
import { choose, downloaded, message, usePage, wavOf } from './harness.js';

const open = usePage();
const [manual] = codeBlocks('docs/piano.md', 'json');

async function openTab(name: string) {
  const page = await open();
  await page.getByRole('tab', { name }).click();
  await page.getByRole('tabpanel', { name }).getByRole('button').first().waitFor();
  return page;
}

const importFile = (page: Page, name: string, text: string) =>
  page.locator('.piano input[type=file]').setInputFiles({ name, mimeType: '', buffer: Buffer.from(text) });
const exported = async (page: Page) =>
  JSON.parse(String((await downloaded(page, page.getByRole('button', { name: 'Export', exact: true }))).bytes));

test('a key that is played is measured, marked and saved, and the demo leaves that piano alone', async () => {
  const page = await openTab('Piano');
  await page.getByLabel('Name').fill('<b>Hall</b>');
  await page.getByLabel('A4, in Hz').fill('440,0');
  const struck = tone({ hz: 263, seconds: 3, stretch: 4e-4, decay: 0.3, seed: 1 });
  await choose(page, 'c4.wav', await wavOf([withNoise(joined(struck, new Float32Array(24000)), 30)], 48000));
  await page.getByText('C4 ✓').waitFor();
  await page.getByText('0 in tune, 1 out of tune, 87 not heard').waitFor();

  await startDemo(page);
  await page.getByText('A5 ✓').waitFor();
  await page.reload();
  const { name, keys } = await exported(page);
  expect([name, keys.map(({ midi }) => midi)]).toEqual(['<b>Hall</b>', [60]]);
  expect(Math.abs(keys[0].inharmonicity / 4e-4 - 1)).toBeLessThan(0.02);
  expect(Math.abs(cents(keys[0].frequency, 263))).toBeLessThan(3);
});

test('a phone shows the keys to measure without scrolling, and then the needle', async () => {
  const page = await openTab('Piano');
  await page.setViewportSize({ width: 375, height: 553 });
  const bottomOf = (selector: string) => page.locator(selector).evaluate((part) => part.getBoundingClientRect().bottom);
  expect(await bottomOf('.piano .rejection')).toBeLessThan(553);
  await page.getByRole('radio', { name: 'Tune' }).check();
  await page.evaluate(() => scrollTo(0, 0));
  expect(await bottomOf('.piano .strip')).toBeLessThan(553);
});

test('a key that dies too soon is named on its chip, and a unison that beats shows both strings and is not in tune', async () => {
  const page = await openTab('Piano');
  const struck = (hz: number, seconds: number, seed: number) => tone({ hz, seconds, stretch: 7e-4, decay: 0.5, seed });
  const pair = sum(struck(439, 2.5, 1), struck(441.5, 2.5, 2));
  const sound = joined(silence(0.3), struck(277.2, 0.4, 1), silence(2.5), pair, silence(1));
  await choose(page, 'keys.wav', await wavOf([withNoise(sound, 30)], 48000));
  await page.getByText('C♯4 ✗').waitFor();
  await page.getByText('C♯4 died away too soon. Strike it harder').waitFor();
  await page.getByText('A4 has strings at −4 and +6 cents: 2.5 beats a second.').waitFor();
  await page.getByText('≈ Strings beat').waitFor();
  await eventually(() => page.locator('.piano .strip > span').nth(48).getAttribute('data-state')).toBe('off');
});

test('pianos are imported beside the others, locked by key, exported as they came, and deleted', async () => {
  const page = await openTab('Piano');
  await importFile(page, 'new.json', manual.replace('"version": 1', '"version": 9'));
  await eventually(() => message(page)).toContain('“new.json” was not imported. Its version is 9');
  await importFile(page, 'old.json', manual);
  await page.getByText('Imported old.json').waitFor();
  expect(await exported(page)).toEqual(JSON.parse(manual));

  await press(page, 'Lock A4');
  await page.locator('.piano .readout').scrollIntoViewIfNeeded();
  await page.getByText('Target 441.50 Hz').waitFor();
  await page.getByRole('slider', { name: 'Key' }).press('Home');
  await page.getByText(/^A0 is stretched by −\d+\.\d cents, and is tuned by partial 6/).waitFor();

  const names = () => page.getByRole('combobox', { name: 'Piano' }).locator('option').allTextContents();
  expect(await names()).toEqual(['Müller upright', 'Piano 1']);
  page.once('dialog', (dialog) => void dialog.accept());
  await press(page, 'Delete');
  expect(await names()).toEqual(['Piano 1']);
});

test('Practice lists the held notes in the Tuner’s names, stands still when paused, and scrolls back', async () => {
  const page = await openTab('Tuner');
  await page.getByText('Tuning settings').click();
  await page.getByRole('radio', { name: 'German' }).check();
  await page.getByRole('tab', { name: 'Practice' }).click();
  await startDemo(page);
  // The demo sings its Cis 21 cents flat, with a vibrato of 20 cents at 5.5 Hz.
  await page
    .getByRole('row', { name: /^Cis4 .* −(19|2[0-3]) cents 5\.[3-7] Hz ±(1[7-9]|2[0-3]) cents/ })
    .first()
    .waitFor();
  const scroll = page.getByRole('slider', { name: 'Scroll back' });
  await eventually(async () => Number(await scroll.getAttribute('min'))).toBeLessThan(-2);
  const rows = () => page.getByRole('row').allTextContents();
  await press(page, 'Pause');
  const latest = await rows();
  await scroll.press('Home');
  const earliest = await rows();
  expect(earliest.at(-1)).toMatch(/^A3/);
  expect(earliest).not.toEqual(latest);
  await page.setViewportSize({ width: 320, height: 568 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(320);
  expect(await axeViolations(page, (axe) => axe.include('.practice'))).toEqual([]);
  expect(await rows()).toEqual(earliest);
  await press(page, 'Resume');
  expect(await scroll.inputValue()).toBe('0');
});

test('Practice saves what was played as MIDI, from its first note', async () => {
  const page = await openTab('Practice');
  const save = page.getByRole('button', { name: 'Save as MIDI' });
  expect(await save.isDisabled()).toBe(true);
  const note = (hz: number, seconds: number) => tone({ hz, seconds });
  const tune = joined(silence(1), note(220, 0.25), note(261.63, 0.25), note(329.63, 1), silence(5));
  await choose(page, 'tune.wav', await wavOf([withNoise(tune, 40)], 48000));
  await page.getByRole('row', { name: /^E4/ }).first().waitFor();
  const { name, bytes } = await downloaded(page, save);
  const [first, ...rest] = parseMidi(bytes).tracks[0].filter((event) => event.type === 'noteOn');
  expect([name, first.deltaTime]).toEqual(['practice.mid', 0]);
  expect([first, ...rest].map(({ noteNumber }) => noteNumber).join()).toContain('57,60,64');
});

test("Practice keeps the demo's singer out of the user's take", async () => {
  const page = await openTab('Practice');
  await startDemo(page);
  await page.getByRole('row', { name: /^A3/ }).first().waitFor();
  const tune = joined(silence(0.3), tone({ hz: 392, seconds: 1 }), silence(5));
  await choose(page, 'tune.wav', await wavOf([withNoise(tune, 40)], 48000));
  await page.getByRole('row', { name: /^G4/ }).first().waitFor();
  const { bytes } = await downloaded(page, page.getByRole('button', { name: 'Save as MIDI' }));
  const notes = parseMidi(bytes).tracks[0].filter((event) => event.type === 'noteOn');
  expect(new Set(notes.map(({ noteNumber }) => noteNumber))).toEqual(new Set([67]));
});
