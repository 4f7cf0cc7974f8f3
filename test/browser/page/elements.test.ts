// The elements that the page shares with the DAW plugin, on a foreign page with a strict CSP and hostile styles.
import type { Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { bundleScript } from '../../../.config/bundle-script.js';
import { DEFAULTS, PARAMETERS } from '../../../worklet/parameters.js';
import { withChanges } from '../../../worklet/validation.js';
import { launchForPages } from '../../support/chromium.js';
import { eventually } from '../../support/eventually.js';
import { newPage } from '../../support/page.js';
import { serve } from '../../support/serve.js';
import { meter } from './harness.js';

const HTML = `<!doctype html><link rel="stylesheet" href="host.css"><link rel="icon" href="host.css">
<script src="ui.js"></script><script src="ui.js?again"></script><body></body>`;

let browser: Awaited<ReturnType<typeof launchForPages>>;
let server: Awaited<ReturnType<typeof serve>>;
let page: Page;
let errors: string[];

beforeAll(async () => {
  const script = await bundleScript('test/browser/page/elements-fixture.ts');
  server = await serve({
    files: { '/index.html': HTML, '/ui.js': script, '/host.css': 'div, label, .track { display: none !important }' },
    headers: { 'content-security-policy': "default-src 'self'; require-trusted-types-for 'script'" },
  });
  browser = await launchForPages();
  ({ page, errors } = await newPage(browser));
});
beforeEach(() => page.goto(server.url));
afterEach(() => expect(errors).toEqual([]));
afterAll(() => Promise.all([browser?.close(), server?.close()]));

test('the elements can be imported on a server', async () => {
  await import('./elements-fixture.js');
  expect(copies[0].LevelMeter).toBeTypeOf('function');
});

test('two copies of the meter work side by side, each showing its level to scale', async () => {
  await page.evaluate(() =>
    copies.forEach(({ LevelMeter }, copy) => {
      document.body.appendChild(new LevelMeter(`Copy ${copy}`)).show(-20 * (copy + 1), -copy);
    }),
  );
  await eventually(() => Promise.all([meter(page, 'Copy 0'), meter(page, 'Copy 1')])).toEqual([-20, -40]);
  const shares = await page.locator('.bar').evaluateAll((bars) =>
    bars.map((bar) => {
      const track = bar.parentElement!.getBoundingClientRect();
      return (bar.getBoundingClientRect().right - track.left) / track.width;
    }),
  );
  expect(shares).toEqual([expect.closeTo(0.75), expect.closeTo(0.5)]);
  expect(await page.getByRole('meter').allInnerTexts()).toEqual(['Copy 0\nClipping, −20 dB', 'Copy 1\n−40 dB']);
});

test('the readout names the note, and clears', async () => {
  const readout = await page.evaluateHandle(() => document.body.appendChild(new copies[0].PitchReadout()));
  const text = async () => (await page.getByRole('group').innerText()).trim().split('\n');
  await readout.evaluate((element) => element.show(440 * 2 ** (-112 / 1200)));
  await eventually(text).toEqual(['G♯4', '412.4 Hz', '−12 cents']);
  await readout.evaluate((element) => element.show());
  await eventually(text).toEqual(['–', 'No pitch']);
});

test.each(['display: none', 'visibility: hidden', 'margin-top: 300vh'])('nothing is drawn with %s', async (hiding) => {
  const changes = await page.evaluate(async (style) => {
    const { HarmonicBars, LevelMeter, PitchReadout } = copies[0];
    const [bars, level, pitch] = [new HarmonicBars(), new LevelMeter(), new PitchReadout()];
    document.body.append(bars, level, pitch);
    let count = 0;
    const observer = new MutationObserver((records) => (count += records.length));
    for (const { shadowRoot } of [bars, level, pitch]) {
      observer.observe(shadowRoot!, { subtree: true, childList: true, attributes: true });
    }
    const changesOverFrames = async () => {
      count = 0;
      for (let frame = 1; frame <= 20; frame++) {
        bars.show([-frame]);
        level.show(-frame);
        pitch.show(100 * frame);
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      }
      return count;
    };
    document.body.style.cssText = style;
    const hidden = await changesOverFrames();
    document.body.style.cssText = '';
    return { hidden, shown: await changesOverFrames() };
  }, hiding);
  expect(changes.hidden).toBe(0);
  expect(changes.shown).toBeGreaterThan(20);
});

test('every parameter has a control that spans its range, and every change is valid', async () => {
  const changes = await page.evaluateHandle(() => {
    const seen: object[] = [];
    document.body.append(new copies[0].ParameterControls({ onChange: (change) => seen.push(change) }));
    return seen;
  });
  const expected: object[] = [];
  for (const parameter of PARAMETERS) {
    const { name, label, kind } = parameter;
    const control = page.getByLabel(label, { exact: true }).and(page.locator(':not([type=radio])'));
    if (kind === 'switch') {
      await control.click();
      expected.push({ [name]: !parameter.default });
    } else if (kind === 'choice') {
      const index = parameter.choices.length - 1;
      const radios = control.getByRole('radio');
      await ((await radios.count()) > 0 ? radios.nth(index).check() : control.selectOption({ index }));
      expected.push({ [name]: parameter.choices[index] });
    } else if (name !== 'minPitch' && name !== 'maxPitch') {
      for (const key of ['Home', 'End']) await control.press(key);
      if (parameter.default !== parameter.min) expected.push({ [name]: parameter.min });
      expected.push({ [name]: parameter.max });
    }
  }
  expect(await changes.jsonValue()).toEqual(expected);

  await page.getByLabel('Lowest pitch').fill('150');
  await page.getByLabel('Highest pitch').press('Home');
  await page.getByLabel('Lowest pitch').press('End');
  const { minPitch, maxPitch } = (await changes.jsonValue()).reduce<typeof DEFAULTS>(withChanges, DEFAULTS);
  expect(minPitch).toBeGreaterThan(1000);
  expect(maxPitch).toBe(DEFAULTS.maxPitch);
});
