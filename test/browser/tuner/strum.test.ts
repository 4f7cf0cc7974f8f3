// Several strings at once, through a real node and the Worker.
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { axeViolations } from '../../support/axe.js';
import { eventually } from '../../support/eventually.js';
import { press, servePage, startDemo } from '../../support/page.js';
import { detuned } from '../../support/readings.js';
import { atRms, sum, tone } from '../../support/signals.js';
import { GUITAR_HZ, offBy, played } from '../../support/strums.js';
import { play, textOf, tunerWith, useSite } from './harness.js';

const { open, visit } = useSite();
const RATE = 16000;

/** Loops a sound into the tuner's node, in place of the last. */
const loop = (page: Page, samples: Float32Array) =>
  page.evaluate(`(async () => {
    const tuner = document.querySelector('kalmonic-tuner');
    const { createKalmonicNode } = await import('kalmonic');
    tuner.node ??= await createKalmonicNode(new AudioContext(), { mode: 'tuner' });
    const buffer = new AudioBuffer({ length: ${samples.length}, sampleRate: ${RATE} });
    buffer.getChannelData(0).set([${samples}]);
    window.source?.stop();
    window.source = new AudioBufferSourceNode(tuner.node.context, { buffer, loop: true });
    source.connect(tuner.node);
    source.start();
  })()`);
const stroke = (strings: number[]) => played([{ at: 0.4, strings }], 3.5, { sampleRate: RATE });
const figures = (page: Page) =>
  eventually(async () => (await page.locator('.chord li > b:visible').allTextContents()).join(' '));
const ticked = (page: Page) =>
  eventually(async () => (await page.locator('.strings .tuned span').allTextContents()).join(' '));

test('a strum shows every string from a Worker, and a pluck brings the needle back', async () => {
  const page = await open(tunerWith('external'));
  const fetched = () =>
    page.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .map(({ name }) => name)
        .join(),
    );
  await loop(page, stroke(offBy(GUITAR_HZ, [-12, 0, 20, 0, 14, -8])));
  await textOf(page, '.verdict').not.toBe('Not listening');
  expect(await fetched()).not.toContain('background-reader');

  await page.getByLabel('Instrument').selectOption('Guitar');
  await figures(page).toBe('−12 0 +20 0 +14 −8');
  await ticked(page).toBe('A2 G3');
  await textOf(page, '.chord [role=status]').toMatch(/^String 6, E 2, −12 cents\. String 4, D 3, \+20 cents\./);
  expect(await fetched()).toContain('background-reader');
  expect([page.workers().length, await page.locator('.note').isVisible()]).toEqual([1, false]);
  expect(await axeViolations(page)).toEqual([]);

  await loop(page, stroke([detuned(GUITAR_HZ[2], 20)]));
  await page.locator('.note', { hasText: 'D3' }).waitFor();
  await press(page, 'Clear ticks');
  await ticked(page).toBe('');
  await page.locator('kalmonic-tuner').evaluate((tuner) => tuner.remove());
  await eventually(() => page.workers().length).toBe(0);
});

test('a mandolin course shows its beat and is ticked only once the beat stops, with no Worker under a strict CSP', async () => {
  const page = await open(tunerWith('instrument="mandolin" tolerance="5" worklet-url="/worklet.js"'));
  await loop(page, stroke(offBy([440, 440], [-4, 4])));
  await figures(page).toBe('−4 +4');
  await textOf(page, '.chord [role=status]').toBe('A4: 2.0 beats a second');
  await ticked(page).toBe('');
  await loop(page, stroke([440, 440]));
  await ticked(page).toBe('A4');
  await figures(page).toBe('');
  expect(page.workers()).toEqual([]);
});

test('while its reference tone plays it reads the player, and ticks strings', async () => {
  const page = await open(tunerWith('instrument="violin" steer'));
  const voice = (hz: number, rms: number) => atRms(tone({ hz, seconds: 2, sampleRate: RATE }), rms);
  await loop(page, voice(440, 0.1));
  await textOf(page, '.verdict').toContain('In tune');
  await press(page, 'Play tone');
  await textOf(page, '.verdict').toBe('Play a note');
  await loop(page, sum(voice(440, 0.1), voice(432.5, 0.03)));
  await textOf(page, '.cents').toMatch(/^−(29|30)/);
  await loop(page, sum(voice(440, 0.1), voice(196, 0.03)));
  await ticked(page).toContain('G3');
});

test('it names a harmonic, and says which way to move a saddle', async () => {
  const page = await open(tunerWith('instrument="guitar"'));
  await page.getByText('Intonation').click();
  const peak = (time: number) => (time < 0.1 ? -70 : -10 - 8 * time);
  for (const hz of [82.407, detuned(164.814, 6)].flatMap((one) => [one, one, one])) await play(page, hz, 1.5, { peak });
  await textOf(page, '.aim').toBe('String 6, harmonic 2 · Retuning D3?');
  await textOf(page, '.saddle').toMatch(/^The 12th fret is at \+6\.0 cents\. Move the saddle away from the neck/);
  await press(page, 'Measure again');
  await textOf(page, '.saddle').toBe('Open: 0 of 3 · 12th fret: 0 of 3');
});

test("the page's demo has a strum, whose strings stay in view on small screens and whose ticks clear when the source changes", async () => {
  const server = await servePage();
  const page = await visit(`${server.url}#tuner`);
  await page.getByLabel('Instrument', { exact: true }).selectOption('Guitar');
  await startDemo(page);
  await figures(page).toMatch(/^(0|\+1) 0 −14 \+7 −3 \+22$/);
  await ticked(page).toContain('A2');
  for (const size of [
    { width: 375, height: 553 },
    { width: 844, height: 390 },
  ]) {
    await page.setViewportSize(size);
    await page.evaluate(() => scrollTo(0, 0));
    const { y, height } = await page.getByRole('group', { name: 'Strings', exact: true }).boundingBox();
    expect(y + height).toBeLessThanOrEqual(size.height);
  }
  await page.evaluate(() => {
    navigator.mediaDevices.getUserMedia = async () => new AudioContext().createMediaStreamDestination().stream;
  });
  await page.locator('.action.microphone').click();
  await ticked(page).toBe('');
  await server.close();
});
