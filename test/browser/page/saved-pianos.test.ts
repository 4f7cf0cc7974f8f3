// Nothing that the user has measured or typed is lost.
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { axeViolations } from '../../support/axe.js';
import { codeBlocks } from '../../support/docs.js';
import { eventually } from '../../support/eventually.js';
import { press } from '../../support/page.js';
import { joined, silence, tone, withNoise } from '../../support/signals.js';
import { choose, downloaded, message, usePage, wavOf } from './harness.js';

const open = usePage();
const { name, a4, style, keys } = JSON.parse(codeBlocks('docs/piano.md', 'json')[0]);
const PIANO = { name, a4, style, keys };

const entryOf = (settings: object, version = 1) => JSON.stringify({ version, settings });
const stored = (page: Page, id = '1') =>
  page.evaluate((key) => JSON.parse(localStorage.getItem(key))?.settings, `kalmonic.piano.${id}`);
const names = (page: Page) => page.getByRole('combobox', { name: 'Piano' }).locator('option').allTextContents();

/** Opens Denoise, with the manual's piano and any other entries saved. */
async function visit(entries: Record<string, string> = {}, before?: () => void) {
  const page = await open({ before });
  await page.evaluate(
    (all) => Object.entries(all).forEach(([id, text]) => localStorage.setItem(`kalmonic.piano.${id}`, text)),
    { 1: entryOf(PIANO), ...entries },
  );
  page.on('dialog', (dialog) => void dialog.accept());
  return page;
}

async function showPiano(page: Page) {
  await page.getByRole('tab', { name: 'Piano' }).click();
  await page.getByLabel('Name').waitFor();
  return page;
}

async function clear(page: Page, midi: number, label: string) {
  await page.getByRole('slider', { name: 'Key' }).fill(String(midi));
  await press(page, `Clear ${label}`);
}

test('two windows keep each other’s changes, undo only their own, and follow a deletion', async () => {
  const first = await showPiano(await visit());
  const second = await first.context().newPage();
  await second.goto(first.url());
  await clear(first, 45, 'A2');
  await second.getByText('87 not heard').waitFor();
  await clear(second, 96, 'C7');
  await second.getByLabel('Octave style').selectOption('4:2');
  await eventually(() => first.getByLabel('Octave style').inputValue()).toBe('4:2');
  expect(await stored(first)).toEqual({ ...PIANO, style: '4:2', keys: [] });
  await press(first, 'Undo');
  expect(await stored(first)).toEqual({ ...PIANO, style: '4:2', keys: [keys[0]] });

  await press(first, 'Delete');
  await eventually(() => message(second)).toContain(`“${name}” was deleted in another window`);
  expect([await names(first), await names(second)]).toEqual([['Piano 1'], ['Piano 1']]);
});

test('a window that has missed a change does not undo it', async () => {
  const page = await showPiano(await visit());
  const measured = { ...PIANO, keys: [{ midi: 30, inharmonicity: 2e-4 }, ...keys] };
  // A window gets no event for its own write.
  await page.evaluate((text) => localStorage.setItem('kalmonic.piano.1', text), entryOf(measured));
  await page.getByLabel('Octave style').selectOption('4:2');
  expect(await stored(page)).toEqual({ ...measured, style: '4:2' });
});

test('the step, and a name or an A4 that is still being typed, survive a reload', async () => {
  const page = await showPiano(await visit());
  await page.getByRole('radio', { name: '2 · Tune' }).check();
  await page.getByLabel('Name').fill('Hall');
  await page.reload();
  await page.getByLabel('A4, in Hz').fill('443');
  await page.reload();
  expect(await page.getByRole('radio', { name: '2 · Tune' }).isChecked()).toBe(true);
  expect(await stored(page)).toEqual({ ...PIANO, name: 'Hall', a4: 443 });
});

test('a file that was already playing is not recorded, in the open piano or the next, until it is started again', async () => {
  const page = await visit({ 2: entryOf({ ...PIANO, name: 'Second' }) });
  const struck = tone({ hz: 263, seconds: 2, stretch: 4e-4, decay: 0.3, seed: 1 });
  await choose(page, 'c4.wav', await wavOf([withNoise(joined(struck, silence(0.5)), 30)], 48000));
  await page.getByRole('button', { name: 'Pause' }).waitFor();
  await showPiano(page);
  const hearUnsaved = async () => {
    await page.getByText('so none of it is saved').waitFor();
    await page.getByRole('button', { name: 'Lock C4' }).waitFor();
    // Two rounds of the loop.
    await page.waitForTimeout(5000);
    await press(page, 'Stop');
  };
  await hearUnsaved();
  expect(await stored(page)).toEqual(PIANO);

  await press(page, 'Start');
  await eventually(async () => (await stored(page)).keys.map(({ midi }) => midi)).toEqual([45, 60, 96]);
  await press(page, 'Delete');
  await hearUnsaved();
  expect([await stored(page), await stored(page, '2')]).toEqual([undefined, { ...PIANO, name: 'Second' }]);
});

test('a piano that cannot be opened is named, kept and offered as a file', async () => {
  const damaged = { ...PIANO, name: '<b>Hall</b>', a4: 4415 };
  const page = await showPiano(await visit({ 2: entryOf(damaged), 3: '{"vers', 4: entryOf(PIANO, 2) }));
  const notice = (text: string) => page.locator('.notice', { hasText: text });
  await notice('A later version of Kalmonic saved it').waitFor();
  const hall = notice('“<b>Hall</b>” cannot be opened, and is left as it is. a4 must be');
  const { bytes } = await downloaded(page, hall.getByRole('button', { name: 'Download it' }));
  expect(JSON.parse(String(bytes))).toMatchObject(damaged);
  await page.setViewportSize({ width: 320, height: 568 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(320);
  expect(await axeViolations(page, (axe) => axe.include('.piano'))).toEqual([]);
  await notice('Its text is damaged').getByRole('button', { name: 'Discard it' }).click();
  expect([await stored(page, '2'), await stored(page, '3')]).toEqual([damaged, undefined]);
  expect(await notice('cannot be opened').count()).toBe(2);
});

test('persistent storage is asked for once there are keys, and without it Export is offered', async () => {
  const page = await visit({ 0: entryOf({ ...PIANO, name: 'Blank', keys: [] }) }, () => {
    navigator.storage.persist = async () => ((sessionStorage.asked = 'yes'), sessionStorage.grants === 'yes');
  });
  await showPiano(page);
  const offer = page.getByRole('button', { name: 'Export a copy' });
  expect([await offer.count(), await page.evaluate(() => sessionStorage.asked)]).toEqual([0, undefined]);
  await page.getByRole('combobox', { name: 'Piano' }).selectOption(name);
  expect(JSON.parse(String((await downloaded(page, offer)).bytes))).toMatchObject(PIANO);

  await page.evaluate(() => (sessionStorage.grants = 'yes'));
  await page.reload();
  await page.getByText('86 not heard').waitFor();
  await offer.waitFor({ state: 'hidden' });
});
