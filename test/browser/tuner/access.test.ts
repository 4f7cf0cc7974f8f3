import { expect, test } from 'vitest';
import { axeViolations } from '../../support/axe.js';
import { eventually } from '../../support/eventually.js';
import { detuned } from '../../support/readings.js';
import { play, settingsOf, textOf, tunerWith, useSite } from './harness.js';

const { open } = useSite();

test.each([
  ['a small phone, light', 320, 568, 'light', 110, '✓ In tune'],
  ['a phone at 200 % zoom, dark', 195, 422, 'dark', 190, '▲ Flat: tune up'],
  ['a desktop, light', 1280, 800, 'light', 200, '▼ Sharp: tune down'],
])('on %s it fits the width and axe finds no fault', async (_, width, height, colorScheme, hz, verdict) => {
  const attributes = 'instrument="custom" names="solfege" temperament="meantone" transposition="1"';
  const page = await open(tunerWith(attributes), { viewport: { width, height }, colorScheme });
  await play(page, hz);
  await textOf(page, '.verdict').toBe(verdict);
  await page.getByText('Tuning settings').click();
  expect(await axeViolations(page)).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
});

test('on a phone held sideways, the note and its cents are in view', async () => {
  const page = await open(tunerWith('instrument="guitar"'), { viewport: { width: 667, height: 331 } });
  await play(page, 111);
  await textOf(page, '.note').toBe('A2');
  for (const part of ['.note', '.cents']) {
    const { y, height } = await page.locator(part).boundingBox();
    expect(y + height).toBeLessThan(331);
  }
});

test('the keyboard alone chooses an instrument, locks a string and changes A4', async () => {
  const page = await open(tunerWith('external'));
  const keys = async (...all) => {
    for (const key of all) await page.keyboard.press(key);
  };
  await keys('Tab', 'ArrowDown', 'Tab', 'Tab', 'Space');
  await textOf(page, '.strings [aria-pressed=true]').toBe('A25');
  await keys(...Array(7).fill('Tab'), 'Enter', 'Tab', 'ArrowUp', 'Tab');
  expect(await settingsOf(page)).toMatchObject({ instrument: 'guitar', a4: 441 });
  await textOf(page, '.aim').toBe('String 5, locked · Target 110.25 Hz');
});

test('a screen reader hears the note in words, at most every two seconds', async () => {
  const page = await open(tunerWith());
  await page.getByRole('status').evaluate((region) => {
    window.spoken = [];
    const record = (changes) => window.spoken.push(...changes.map(({ addedNodes }) => addedNodes[0].textContent));
    new MutationObserver(record).observe(region, { childList: true });
  });
  await play(page, (time) => detuned(277.183, Math.min(0, -30 + 10 * time)), 9);
  expect(await page.evaluate('spoken')).toEqual([
    expect.stringMatching(/^C sharp 4, 2\d cents flat$/),
    expect.stringMatching(/^C sharp 4, \d cents flat$/),
    'C sharp 4, in tune',
  ]);
});

test('the needle leans the way of the error, and the strobe moves only when the note is off', async () => {
  const page = await open(tunerWith());
  const lean = () =>
    page.locator('.needle').evaluate((needle) => Math.sign(Math.round(parseFloat(needle.style.rotate))));
  /** Where the first stripe starts, as a share of the width, once the picture is at rest. */
  const stripe = () =>
    page.locator('.strobe canvas').evaluate((canvas) => {
      const { data } = canvas.getContext('2d').getImageData(0, 2, canvas.width, 1);
      const alphas = data.filter((_, index) => index % 4 === 3);
      return alphas.findIndex((alpha, x) => alpha > 200 && alphas[x - 1] <= 200) / canvas.width;
    });
  // Half a beat a second for one second is half a stripe, and there are four stripes.
  await play(page, (time) => (time > 0.19 && time < 1.19 ? 110.5 : 110), 3);
  await eventually(stripe).toBeCloseTo(1 / 8, 2);
  expect(await lean()).toBe(0);
  for (const side of [1, -1]) {
    await play(page, 110 + side);
    await eventually(lean).toBe(side);
  }
});

test('with reduced motion the needle does not glide, and the strobe is off until asked for', async () => {
  const page = await open(tunerWith(), { reducedMotion: 'reduce' });
  const strobe = page.getByRole('img', { name: 'Strobe' });
  await play(page, 441);
  await textOf(page, '.note').toBe('A4');
  expect(await strobe.isVisible()).toBe(false);
  expect(await page.locator('.needle').evaluate((needle) => getComputedStyle(needle).transitionDuration)).toBe('0s');
  await page.getByText('Tuning settings').click();
  await page.getByRole('radio', { name: 'On', exact: true }).check();
  await strobe.waitFor();
});
