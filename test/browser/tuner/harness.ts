import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchForPages } from '../../support/chromium.js';
import { eventually } from '../../support/eventually.js';
import { newPage } from '../../support/page.js';
import { readingsOf } from '../../support/readings.js';
import { serve } from '../../support/serve.js';

const DIST = '/node_modules/kalmonic/dist/';
const imports = { kalmonic: `${DIST}index.js`, 'kalmonic/tuner': `${DIST}tuner.js` };
const HEAD = `<!doctype html><html lang="en"><title>A site</title><link rel="icon" href="data:,">
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<script type="importmap">${JSON.stringify({ imports })}</script><main><h1>A site</h1>`;

export const tunerWith = (attributes = '') =>
  `<script type="module">import 'kalmonic/tuner'</script><kalmonic-tuner ${attributes}></kalmonic-tuner>`;

/** Another site, with the built package installed. Each test fails on any error that its pages leave uncaught. */
export function useSite(flags: () => string[] = () => []) {
  const files = {};
  const pages: Awaited<ReturnType<typeof newPage>>[] = [];
  let browser: Browser;
  let server: Awaited<ReturnType<typeof serve>>;
  beforeAll(async () => {
    [browser, server] = await Promise.all([launchForPages(flags()), serve({ folders: { [DIST]: 'dist' }, files })]);
  });
  afterEach(async () => {
    const opened = pages.splice(0);
    for (const { page } of opened) await page.context().close();
    expect(opened.flatMap(({ errors }) => errors)).toEqual([]);
  });
  afterAll(() => Promise.all([browser.close(), server.close()]));

  const visit = async (url: string, options?: BrowserContextOptions) => {
    const opened = await newPage(browser, options);
    pages.push(opened);
    await opened.page.goto(url);
    return opened.page;
  };
  const open = (body: string, options?: BrowserContextOptions) => {
    files['/index.html'] = `${HEAD}${body}</main>`;
    return visit(server.url, options);
  };
  return { open, visit };
}

export const textOf = (page: Page, selector: string) =>
  eventually(() => page.locator(`kalmonic-tuner ${selector}`).textContent());
export const settingsOf = (page: Page) => page.locator('kalmonic-tuner').evaluate((tuner) => tuner.settings);

let clock = 0;

/** Feeds the tuner readings at once, on a clock that runs on from the last. */
export function play(page: Page, hz: Parameters<typeof readingsOf>[0]['hz'], seconds = 1, more = {}) {
  const readings = readingsOf({ hz, seconds, start: clock, ...more });
  clock += seconds;
  return page.locator('kalmonic-tuner').evaluate((tuner, all) => all.forEach((one) => tuner.show(one)), readings);
}
