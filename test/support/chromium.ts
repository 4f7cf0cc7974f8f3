import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe'];
const INSTALLED = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--autoplay-policy=no-user-gesture-required',
];

/** The first of these programs that is on PATH. */
export function onPath(names: string[]) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

/** The Chrome in CHROME_PATH, else one that is installed, else the one on npm. */
async function findChrome() {
  const installed = process.env.CHROME_PATH || onPath(NAMES) || INSTALLED.find((path) => existsSync(path));
  return installed ?? (await import('@sparticuz/chromium')).default.executablePath();
}

/** Flags that grant a fake microphone, which plays a 44.1 kHz WAV file in a loop if one is given. */
export const fakeMicrophone = (wavPath?: string) => [
  '--use-fake-device-for-media-stream',
  '--use-fake-ui-for-media-stream',
  ...(wavPath ? [`--use-file-for-fake-audio-capture=${wavPath}`] : []),
];

/** Restores what a visitor's browser does: no sound before a click, unless a microphone is open. */
export const DEFAULT_AUTOPLAY = '--autoplay-policy=document-user-activation-required';

export async function launchChromium(flags: string[] = [], executablePath?: string) {
  return chromium.launch({ executablePath: executablePath ?? (await findChrome()), args: [...FLAGS, ...flags] });
}

/**
 * For tests that open a profile each. The headless shell, if it is installed, does that for a third of the CPU time.
 * It cannot grant or deny the microphone for each profile, nor check that a page is installable.
 */
export function launchForPages(flags: string[] = []) {
  const shell = process.env.CHROME_PATH ? undefined : onPath(['chromium-headless-shell', 'chrome-headless-shell']);
  return launchChromium(flags, shell);
}
