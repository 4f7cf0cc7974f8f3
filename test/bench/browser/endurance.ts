import { setTimeout as delay } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { launchChromium } from '../../support/chromium.js';
import { newPage, servePage, startDemo } from '../../support/page.js';
import { fixed, table } from '../common/table.js';

const SETTLE_MS = 3000;

// The page's context is wrapped by standardized-audio-context, which hides `playbackStats`.
const KEEP_CONTEXTS = `window.contexts = [];
window.AudioContext = class extends AudioContext { constructor(...args) { super(...args); contexts.push(this); } };`;
const BARE_OSCILLATOR = `{ const source = new OscillatorNode(new AudioContext());
source.connect(source.context.destination); source.start(); }`;
const STATS = `{ const { currentTime, playbackStats } = contexts.findLast(({ state }) => state === 'running');
[currentTime, playbackStats.underrunEvents, playbackStats.underrunDuration] }`;

async function watch(label: string, minutes: number, start: (page: Page) => Promise<unknown>) {
  const browser = await launchChromium();
  try {
    const { page, errors } = await newPage(browser);
    await page.addInitScript(KEEP_CONTEXTS);
    await start(page);
    await page.waitForFunction('contexts.some(({ currentTime }) => currentTime > 1)');
    await delay(SETTLE_MS);
    const before = await page.evaluate<number[]>(STATS);
    await delay(60_000 * minutes);
    const [seconds, underruns, lost] = (await page.evaluate<number[]>(STATS)).map((value, i) => value - before[i]);
    if (errors.length > 0) throw new Error(`The page reported: ${errors.join('; ')}`);
    return { playing: label, seconds: fixed(seconds, 0), underruns, 'ms lost': fixed(1000 * lost, 0) };
  } finally {
    await browser.close();
  }
}

/** The page plays its demo with the meters on. A second browser shows what the machine drops by itself meanwhile. */
export async function enduranceTable(minutes: number) {
  const site = await servePage();
  const rows = await Promise.all([
    watch('The page, denoising', minutes, (page) => page.goto(`${site.url}#denoise`).then(() => startDemo(page))),
    watch('A bare oscillator', minutes, (page) => page.goto('about:blank').then(() => page.evaluate(BARE_OSCILLATOR))),
  ]).finally(site.close);
  return table('Underruns in live play', rows);
}
