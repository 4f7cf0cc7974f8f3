import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { sampleFormat, wavBlob } from '../../../host/page/audio/wav-blob.js';
import { launchChromium, launchForPages } from '../../support/chromium.js';
import { eventually } from '../../support/eventually.js';
import { newPage, press, servePage } from '../../support/page.js';
import { decode } from '../../unit/cli/decode.js';

interface Visit extends BrowserContextOptions {
  /** Runs in the page before its own scripts. */
  before?: () => void;
}

/** One browser and server for a test file. The returned function opens the page, which must then log no error. */
export function usePage(flags: string[] = [], headers: Record<string, string> = {}, launch = launchForPages) {
  let browser: Browser;
  let server: Awaited<ReturnType<typeof servePage>>;
  beforeAll(async () => {
    [browser, server] = await Promise.all([launch(flags), servePage(headers)]);
  });
  afterAll(() => Promise.all([browser?.close(), server?.close()]));
  return async ({ before, ...options }: Visit = {}) => {
    const { page, errors } = await newPage(browser, options);
    onTestFinished(async () => {
      await page.context().close();
      expect(errors).toEqual([]);
    });
    if (before) await page.addInitScript(before);
    await page.goto(server.url);
    await page.getByText('More settings').waitFor();
    return page;
  };
}

/** As `usePage`, in the full browser, with a fake microphone that needs the `microphone` permission. */
export const usePageWithPermissions = (flags: string[] = [], headers: Record<string, string> = {}) =>
  usePage(['--use-fake-device-for-media-stream', ...flags], headers, launchChromium);

export function useFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'kalmonic-page-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name: string) => join(folder, name);
}

export const message = (page: Page) => page.locator('.messages[role=alert]').innerText();

/** What a meter shows in dB, or NaN while it is at rest. */
export async function meter(page: Page, name: string) {
  // A meter that cannot be seen is not drawn.
  const text = await page.getByRole('meter', { name, exact: true }).evaluate((element) => {
    element.scrollIntoView({ block: 'nearest' });
    return element.ariaValueText;
  });
  return Number(text!.replace('−', '-').match(/-?\d+/)?.[0]);
}

export const hearsSound = (page: Page) => eventually(() => meter(page, 'Input')).toBeGreaterThan(-70);

/** Starts a recording, and leaves it running. */
export async function recordASecond(page: Page) {
  await press(page, 'Record');
  await page.getByText(/^Recording: [1-9]/).waitFor();
}

export const tryMicrophone = (page: Page) => press(page, 'Try my microphone');
export const fileInput = (page: Page) => page.locator('.source-bar input[type=file]');
export const fileRow = (page: Page, name: string) => page.getByRole('group', { name, exact: true });

/** What pressing a button downloads. */
export async function downloaded(page: Page, button: Locator) {
  const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

/** Pauses a file, if it is playing, which leaves a slow machine its time for the Worker. */
export async function hush(page: Page, file: string) {
  await fileRow(page, file).waitFor();
  await page.locator('.pauses').evaluate((button: HTMLElement) => button.textContent === 'Pause' && button.click());
}

export async function savedBytes(page: Page, file: string, side = 'cleaned') {
  await hush(page, file);
  return downloaded(page, fileRow(page, file).getByRole('button', { name: `Save ${side}` }));
}

/** Saves an open file, and reads the WAV. */
export async function saved(page: Page, file: string, side?: string) {
  const { name, bytes } = await savedBytes(page, file, side);
  const { format, channels, warnings } = await decode(bytes);
  expect(warnings).toEqual([]);
  return { name, bytes, sampleRate: format.sampleRate, bits: format.samples.bits, channels };
}

export const wavOf = async (channels: Float32Array[], sampleRate: number, bits: 16 | 24 | 32 = 24) => {
  const wav = await wavBlob([channels], { sampleRate, channels: channels.length, samples: sampleFormat(bits) });
  return Buffer.from(await wav.arrayBuffer());
};

/** Playwright takes about a second for each megabyte of a buffer, so larger files go through the disk. */
const MAX_BUFFER_BYTES = 50_000;

/** Picks a file in the page's file input. */
export function choose(page: Page, name: string, buffer: Buffer) {
  if (buffer.length <= MAX_BUFFER_BYTES) {
    return fileInput(page).setInputFiles({ name, buffer, mimeType: 'application/octet-stream' });
  }
  const folder = mkdtempSync(join(tmpdir(), 'kalmonic-page-'));
  page.once('close', () => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), buffer);
  return fileInput(page).setInputFiles(join(folder, name));
}
