import { expect, test } from 'vitest';
import { codeBlocks } from '../../support/docs.js';
import { eventually } from '../../support/eventually.js';
import { press } from '../../support/page.js';
import { detuned } from '../../support/readings.js';
import { play, settingsOf, textOf, tunerWith, useSite } from './harness.js';

const { open } = useSite();

async function openSettings(attributes = 'persist') {
  const page = await open(tunerWith(attributes));
  await page.getByText('Tuning settings').click();
  return page;
}

async function enterA4(page, text) {
  await page.getByLabel('A4, in Hz').fill(text);
  await page.keyboard.press('Enter');
}

async function importFile(page, name, buffer) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, 'Import a Scala file (.scl)')]);
  await chooser.setFiles({ name, mimeType: 'application/octet-stream', buffer });
}

test('466.16 Hz with B♭ transposition shows C5, and each way of naming follows', async () => {
  const page = await openSettings();
  await page.getByLabel('Transposition').selectOption('B♭ (+2): trumpet, clarinet');
  await play(page, 466.16);
  await textOf(page, '.note').toBe('C5');
  await textOf(page, '.standard').toContain('Written in B♭');
  for (const [choice, name] of [
    ['♭ Flats', 'B♭4'],
    ['German', 'B4'],
    ['Solfège', 'Si♭4'],
  ]) {
    await page.getByRole('radio', { name: choice }).check();
    await play(page, 415.3);
    await textOf(page, '.note').toBe(name);
  }
});

test('A4, temperament and root move the target, survive a reload and win over attributes', async () => {
  const page = await openSettings('persist a4="442"');
  await enterA4(page, '415,5');
  await page.getByLabel('Temperament').selectOption('Just');
  await page.getByLabel('Root').selectOption('A');
  await page.reload();
  await play(page, 415.5 * 1.25);
  await textOf(page, '.note').toBe('C♯5');
  await textOf(page, '.cents').toBe('0.00');
  const saved = JSON.parse(await page.evaluate(() => localStorage.getItem('kalmonic.tuner')));
  expect(saved).toEqual({ version: 2, settings: await settingsOf(page) });
});

test('an A4 out of range is explained and changes nothing', async () => {
  const page = await openSettings();
  await enterA4(page, '44');
  await page.getByRole('alert').getByText('A4 must be from 220 to 880 Hz').waitFor();
  expect((await settingsOf(page)).a4).toBe(440);
});

test.each([
  [codeBlocks('docs/tuner.md', 'json')[0], 415],
  ['{"version":1,"settings":{"a4":415,"instrument":"lute"}}', 440],
  ['{"version":1,"settings":{"a4":415}}', 415],
  ['{"version":3,"settings":{"a4":415}}', 440],
  ['{"version":1,"sett', 440],
])('the saved entry %s gives A4 = %i', async (entry, a4) => {
  const page = await open(tunerWith('persist="mine"'));
  await page.evaluate((text) => localStorage.setItem('kalmonic.tuner.mine', text), entry);
  await page.reload();
  await textOf(page, '.standard').toContain(`A4 = ${a4}`);
});

test('a Scala file is imported, its description is not parsed as HTML, and a bad one names its line and changes nothing', async () => {
  const page = await openSettings();
  await importFile(page, 'triad.scl', Buffer.from('\uFEFF<b>Größe</b>\r\n3\r\n5/4\r\n3/2 G\r\n2/1\r\n', 'utf16le'));
  await page.getByRole('alert').getByText('Imported triad.scl: <b>Größe</b>').waitFor();
  const before = await settingsOf(page);

  await importFile(page, '<i>.scl', Buffer.from('Bad\n2\n701,955\n2/1\n'));
  await page.getByRole('alert').getByText('<i>.scl was not imported. Line 3: expected a ratio').waitFor();
  await importFile(page, 'keys.KBM', Buffer.from('12\n0\n'));
  await page.getByRole('alert').getByText('keys.KBM was not imported. It is a keyboard mapping').waitFor();
  expect(await settingsOf(page)).toEqual(before);

  await page.getByLabel('Temperament').selectOption('Equal');
  await page.reload();
  await page.getByText('Tuning settings').click();
  await page.getByLabel('Temperament').selectOption('<b>Größe</b>');
  await play(page, 330);
  await textOf(page, '.aim').toBe('Degree 1 · Target 327.03 Hz');
});

test('a file that is not a scale leaves the saved scale unchanged, and an import can be undone', async () => {
  const page = await openSettings();
  await importFile(page, 'triad.scl', Buffer.from('Triad\n3\n5/4\n3/2\n2/1\n'));
  await page.getByText('Imported triad.scl').waitFor();
  const before = await settingsOf(page);
  await importFile(page, 'list.txt', Buffer.from('1\n2\n3\n4\n5\n'));
  await page.getByText('list.txt was not imported. It is only a list of numbers').waitFor();
  await importFile(page, 'none.scl', Buffer.from('! none.scl\nUnison\n0\n'));
  await page.getByText('none.scl was not imported. Its scale has no notes').waitFor();
  expect(await settingsOf(page)).toEqual(before);

  await importFile(page, 'untitled.scl', Buffer.from('\n2\n3/2\n2/1\n'));
  await page.getByText('Imported untitled.scl').waitFor();
  await press(page, 'Undo import');
  await page.reload();
  expect(await settingsOf(page)).toEqual(before);
});

test('an A4 that is typed but not entered survives a reload', async () => {
  const page = await openSettings();
  await page.getByLabel('A4, in Hz').fill('442');
  await page.reload();
  await textOf(page, '.standard').toContain('A4 = 442');
});

test('a second window follows the first, even from outside the document, and erases nothing', async () => {
  const first = await openSettings();
  const second = await first.context().newPage();
  await second.goto(first.url());
  await enterA4(first, '415');
  await textOf(second, '.standard').toContain('A4 = 415');

  const removed = await second.locator('kalmonic-tuner').evaluateHandle((tuner) => (tuner.remove(), tuner));
  await first.getByLabel('Temperament').selectOption('Just');
  await second.waitForFunction(() => localStorage.getItem('kalmonic.tuner').includes('just'));
  await removed.evaluate((tuner) => document.body.append(tuner));
  await second.getByLabel('Instrument').selectOption('Custom');
  for (const page of [first, second]) {
    await eventually(() => settingsOf(page)).toMatchObject({ a4: 415, temperament: 'just', instrument: 'custom' });
  }
});

test('custom strings are edited, detected and ticked off, and each change is an event', async () => {
  const page = await open(tunerWith());
  await page.evaluate(() => addEventListener('change', () => (window.changes = (window.changes ?? 0) + 1)));
  await page.getByLabel('Instrument').selectOption('Custom');
  await press(page, 'Remove string');
  await page.getByRole('combobox', { name: 'String 5' }).selectOption('C♯2');
  await press(page, 'Add string');
  expect((await settingsOf(page)).customStrings).toEqual(['C♯2', 'A2', 'D3', 'G3', 'B3', 'E4']);
  expect(await page.evaluate('[changes, localStorage.length]')).toEqual([4, 0]);

  await play(page, 69.3);
  await play(page, detuned(110, 30));
  await textOf(page, '[aria-current=true]').toBe('A25');
  await page.getByRole('button', { name: 'String 6, C sharp 2, tuned' }).waitFor();
  await play(page, detuned(69.3, -20));
  await textOf(page, '[aria-current=true]').toBe('C♯26');
});

test('the in-tune tolerance is a setting, and its label for 1 cent is singular', async () => {
  const page = await openSettings();
  await play(page, detuned(440, 1.2), 1, { uncertainty: 0.3 });
  await textOf(page, '.verdict').toBe('✓ In tune');
  await page.getByRole('radio', { name: '±0.5' }).check();
  await play(page, detuned(440, 1.2), 1, { uncertainty: 0.3 });
  await textOf(page, '.verdict').toContain('Sharp');
  await textOf(page, '.figure:has(.cents)').toBe('+1 cent');
});

test('meantone shows its own spelling, and its roots by their usual names', async () => {
  const page = await openSettings('temperament="meantone"');
  await play(page, 314.8);
  await textOf(page, '.note').toBe('E♭4');
  await page.getByLabel('Root').selectOption('B♭');
  await textOf(page, '.standard').toContain('on B♭');
});

test('the meter says when the sound clips or is too quiet', async () => {
  const page = await open(tunerWith());
  await play(page, 440, 1, { peak: 0 });
  await textOf(page, '.advice').toMatch(/^Clipping/);
  await play(page, 440, 4, { peak: -20 });
  await textOf(page, '.advice').toBe('');
  await play(page, 440, 6, { peak: -62 });
  await textOf(page, '.advice').toMatch(/^Too quiet/);
});

test('a given node follows the instrument only with `steer`', async () => {
  const page = await open(tunerWith('instrument="violin"'));
  const ranges = await page.evaluate(`(async () => {
    const tuner = document.querySelector('kalmonic-tuner');
    const { createKalmonicNode } = await import('kalmonic');
    const node = (tuner.node = await createKalmonicNode(new AudioContext(), { mode: 'tuner' }));
    const steps = [() => {}, () => tuner.toggleAttribute('steer'), () => tuner.set({ instrument: 'chromatic' })];
    return steps.map((step) => (step(), [node.settings.minPitch, node.settings.maxPitch].map(Math.round)));
  })()`);
  expect(ranges).toEqual([
    [25, 4500],
    [127, 2960],
    [25, 4500],
  ]);
});

test('the sensitivity slider sets the engine’s, and is shown only while the tuner controls the node', async () => {
  const page = await open(tunerWith('steer'));
  await page.evaluate(`import('kalmonic').then(async ({ createKalmonicNode }) => {
    document.querySelector('kalmonic-tuner').node = await createKalmonicNode(new OfflineAudioContext(1, 128, 48000));
  })`);
  const [tuner, slider] = [page.locator('kalmonic-tuner'), page.getByRole('slider', { name: 'Sensitivity' })];
  await slider.fill('0.8');
  expect(await tuner.evaluate(({ node }) => node.settings.sensitivity)).toBe(0.8);
  await tuner.evaluate((element) => element.removeAttribute('steer'));
  expect(await slider.count()).toBe(0);
});

test('invalid properties throw clear errors, and a node set before the element is defined is used', async () => {
  const page = await open('<kalmonic-tuner></kalmonic-tuner>');
  const outcome = await page.evaluate(`(async () => {
    const tuner = document.querySelector('kalmonic-tuner');
    const { createKalmonicNode } = await import('kalmonic');
    tuner.node = await createKalmonicNode(new AudioContext(), { mode: 'tuner' });
    await import('kalmonic/tuner');
    const mistakes = [() => tuner.set({ a4: 442, root: 'X' }), () => tuner.show(440), () => (tuner.node = {})];
    return mistakes.map((mistake) => { try { mistake() } catch ({ message }) { return message.split(' must ')[0] } });
  })()`);
  expect(outcome).toEqual(['root', 'reading', 'node']);
  expect((await settingsOf(page)).a4).toBe(440);
  await textOf(page, '.verdict').toBe('Play a note');
});
