// The page as an app, served under the Content Security Policy that its manual gives.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import type { Page } from 'playwright-core';
import { preview } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { fakeMicrophone } from '../../support/chromium.js';
import { codeBlocks } from '../../support/docs.js';
import { eventually } from '../../support/eventually.js';
import { press, servePage, startDemo } from '../../support/page.js';
import { serve } from '../../support/serve.js';
import {
  fileInput,
  fileRow,
  hearsSound,
  message,
  recordASecond,
  meter,
  saved,
  tryMicrophone,
  usePage,
  usePageWithPermissions,
} from './harness.js';

const [policy] = codeBlocks('docs/page.md', 'text');
const headers = { 'content-security-policy': policy.trim() };
const open = usePage(fakeMicrophone(), headers);
const openInFullBrowser = usePageWithPermissions([], headers);

const slider = (page: Page, name: string) => page.getByRole('slider', { name, exact: true });
const stored = (page: Page, name: string) =>
  page.evaluate((key) => JSON.parse(localStorage.getItem(key)!), `kalmonic.${name}`);

test('`vite preview` serves the built page on loopback only', async () => {
  const server = await preview({ logLevel: 'silent', preview: { port: 0 } });
  try {
    expect((server.httpServer.address() as AddressInfo).address).toBe('127.0.0.1');
    const served = await (await fetch(server.resolvedUrls!.local[0])).text();
    expect(served).toBe(readFileSync('dist/page/index.html', 'utf8'));
  } finally {
    await server.close();
  }
});

test('the page can be installed from a sub-path, and after one visit all of it works offline', async () => {
  const page = await openInFullBrowser({ serviceWorkers: 'allow', permissions: ['microphone'] });
  const { url: home, close } = await servePage(headers);
  onTestFinished(close);
  await page.goto(home);
  await page.waitForFunction(() => navigator.serviceWorker.controller?.state === 'activated');
  const devtools = await page.context().newCDPSession(page);
  const { manifest, errors } = await devtools.send('Page.getAppManifest');
  expect(errors).toEqual([]);
  expect(manifest).toMatchObject({ name: 'Kalmonic', startUrl: home, scope: home });
  const { installabilityErrors } = await devtools.send('Page.getInstallabilityErrors');
  // A test's profile is a private one, where nothing can be installed.
  expect(installabilityErrors.filter(({ errorId }) => errorId !== 'in-incognito')).toEqual([]);

  await devtools.send('Network.clearBrowserCache');
  await close();
  await page.goto(`${home}?from=bookmark`);
  await startDemo(page);
  await hearsSound(page);
  await tryMicrophone(page);
  await recordASecond(page);
  await press(page, 'Finish recording');
  await fileRow(page, 'Recording 1.wav').waitFor();
  await fileInput(page).setInputFiles('node_modules/audio-lena/lena.mp3');
  expect((await saved(page, 'lena.mp3')).sampleRate).toBe(44100);
  for (const name of ['Tuner', 'Piano', 'Practice', 'Lab']) {
    await page.getByRole('tab', { name }).click();
    await page.getByRole('tabpanel', { name }).getByRole('button').first().waitFor();
  }
});

test('a new version waits for the user, and then loads', async () => {
  const files: Record<string, string> = {};
  const server = await serve({ folders: { '/': 'dist/page' }, files });
  onTestFinished(server.close);
  const page = await open({ serviceWorkers: 'allow' });
  await page.goto(server.url);
  await page.waitForFunction(() => navigator.serviceWorker.controller?.state === 'activated');

  files['/index.html'] = readFileSync('dist/page/index.html', 'utf8').replace('<body>', '<body id="new">');
  files['/sw.js'] = readFileSync('dist/page/sw.js', 'utf8').replace(/(?<=index\.html.,revision:.)/, 'new');
  await page.reload();
  await eventually(() => message(page)).toMatch(/new version/);
  expect(await page.locator('#new').count()).toBe(0);
  await press(page, 'Reload');
  await page.locator('#new').waitFor();
});

test('each tab gets a demo that suits it, and the denoiser gets its settings back', async () => {
  const page = await open();
  await slider(page, 'Reduction').fill('12');
  await startDemo(page);
  await page.getByRole('img', { name: /is the strongest/ }).waitFor();
  await page.getByRole('tab', { name: 'Tuner' }).click();
  // The guitar starts on its A string, in tune.
  await page
    .getByRole('tabpanel')
    .getByText(/^(109\.9|110\.0)\d* Hz/)
    .first()
    .waitFor();
  await page.getByRole('tab', { name: 'Denoise' }).click();
  await eventually(async () => Math.abs((await meter(page, 'Reduction now')) - 12)).toBeLessThanOrEqual(1);
});

test('the demo’s recordings take at most 400 KB', () => {
  const sounds = readdirSync('dist/page/assets').filter((name) => name.endsWith('.wav'));
  expect(sounds).toHaveLength(2);
  expect(sounds.reduce((bytes, name) => bytes + statSync(`dist/page/assets/${name}`).size, 0)).toBeLessThan(400_000);
});

test("the demo's noise is at the level that its slider says", async () => {
  const page = await open();
  await page.getByRole('radio', { name: 'Music' }).check();
  await startDemo(page);
  await page.getByText(/Versilian Studios.*CC BY 3.0/).waitFor();
  for (const db of [-30, -55]) {
    await slider(page, 'Noise').fill(String(db));
    await eventually(async () => Math.abs((await meter(page, 'Noise floor')) - db)).toBeLessThanOrEqual(2);
  }
});

test('settings persist with a format version, but the A/B switch does not', async () => {
  const page = await open();
  await startDemo(page);
  await slider(page, 'Noise').fill('-50');
  await slider(page, 'Reduction').fill('18');
  await page.getByRole('radio', { name: 'A · Original' }).check();
  await page.getByText('More settings').click();
  await page.getByRole('radio', { name: '60 Hz' }).check();
  await page.getByRole('tab', { name: 'Tuner' }).click();
  expect(await stored(page, 'denoise')).toEqual({ version: 1, settings: { reduction: 18, hum: '60' } });

  await page.goto(new URL('.', page.url()).href);
  await page.getByRole('tab', { name: 'Tuner', selected: true }).waitFor();
  await page.goto(`${page.url().split('#')[0]}#denoise`);
  await startDemo(page);
  expect(await slider(page, 'Reduction').inputValue()).toBe('18');
  expect(await slider(page, 'Noise').inputValue()).toBe('-50');
  expect(await page.getByRole('radio', { name: 'B · Cleaned' }).isChecked()).toBe(true);

  await page.getByText('More settings').click();
  await press(page, 'Restore defaults');
  expect(await stored(page, 'denoise')).toEqual({ version: 1, settings: {} });
});

test("damaged settings give the defaults, and a newer version's are left alone", async () => {
  const page = await open();
  const initial = await slider(page, 'Reduction').inputValue();
  const newer = { version: 2, settings: { reduction: 5 } };
  const texts = ['{"vers', 'null', '{"version":1}', '{"version":1,"settings":{"reduction":900,"noiseDb":"loud"}}'];
  for (const text of [...texts, JSON.stringify(newer)]) {
    await page.evaluate(
      (value) => ['page', 'denoise'].forEach((key) => (localStorage[`kalmonic.${key}`] = value)),
      text,
    );
    await page.reload();
    expect(await slider(page, 'Reduction').inputValue()).toBe(initial);
  }
  await slider(page, 'Reduction').fill('7');
  expect(await stored(page, 'denoise')).toEqual(newer);
});

test('the page works where storage is forbidden', async () => {
  const page = await open({
    before: () =>
      void Object.defineProperty(window, 'localStorage', {
        get() {
          throw new DOMException('Access is denied', 'SecurityError');
        },
      }),
  });
  await slider(page, 'Reduction').fill('7');
  await startDemo(page);
  await hearsSound(page);
});
