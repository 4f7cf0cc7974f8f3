import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from '../../support/chromium.js';
import { newPage, press, servePage } from '../../support/page.js';
import { decode } from '../../unit/cli/decode.js';

/** A fake microphone that, like a real one, needs the user's permission. */
export const GUARDED_MICROPHONE = ['--use-fake-device-for-media-stream'];

interface Visit extends BrowserContextOptions {
  /** Runs in the page before its own scripts. */
  before?: () => void;
}

/** One browser and server for a test file. The returned function opens the page, which must then log no error. */
export function usePage(flags: string[] = [], headers: Record<string, string> = {}) {
  let browser: Browser;
  let server: Awaited<ReturnType<typeof servePage>>;
  beforeAll(async () => {
    [browser, server] = await Promise.all([launchChromium(flags), servePage(headers)]);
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

export function useFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'kalmonic-page-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name: string) => join(folder, name);
}

export const eventually = <T>(read: () => T) => expect.poll(read, { timeout: 60_000 });

export const message = (page: Page) => page.getByRole('alert').innerText();

/** What a meter shows in dB, or NaN while it is at rest. */
export async function meter(page: Page, name: string) {
  const text = await page.getByRole('meter', { name, exact: true }).getAttribute('aria-valuetext');
  return Number(text!.replace('−', '-').match(/-?\d+/)?.[0]);
}

export const hearsSound = (page: Page) => eventually(() => meter(page, 'Input')).toBeGreaterThan(-70);

/** Starts a recording, and leaves it running. */
export async function recordASecond(page: Page) {
  await press(page, 'Record');
  await page.getByText(/^Recording: [1-9]/).waitFor();
}

/** Saves a clip through its link, and reads the file. */
export async function saved(page: Page, label: string) {
  const link = page.getByRole('link', { name: `Save WAV: ${label}` });
  const [download] = await Promise.all([page.waitForEvent('download'), link.click()]);
  const { format, channels, warnings } = await decode(readFileSync(await download.path()));
  expect(warnings).toEqual([]);
  return { name: download.suggestedFilename(), sampleRate: format.sampleRate, bits: format.samples.bits, channels };
}
