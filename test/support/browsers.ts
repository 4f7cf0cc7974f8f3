// Chromium, Firefox and WebKit behind one small interface.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { launchChromium, onPath } from './chromium.js';

export interface Driver {
  goto(url: string): Promise<unknown>;
  /** Evaluates an expression in the page, and awaits its value. */
  evaluate(expression: string): Promise<unknown>;
  close(): Promise<unknown>;
}

const PATIENCE_MS = 120_000;
const firefoxPath = process.env.FIREFOX_PATH || onPath(['firefox-esr', 'firefox']);
const pulseAudio = onPath(['pulseaudio']);

/** Those named in BROWSERS, else Chromium and any Firefox that is installed. */
export const BROWSERS = process.env.BROWSERS?.split(',') ?? ['chromium', ...(firefoxPath ? ['firefox'] : [])];

/** Only Chromium runs a live context with no sound card. On Linux the others are given PulseAudio's null sink. */
export const playsLive = (browser: string) => browser === 'chromium' || process.platform !== 'linux' || !!pulseAudio;

/** Starts a program, waits until it is ready, and returns a function that ends it. */
async function startProgram(command: string, args: string[], env: object, isReady: () => Promise<boolean> | boolean) {
  const child = spawn(command, args, { env: { ...process.env, ...env }, stdio: 'ignore' });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  while (!(await isReady())) {
    if (child.exitCode !== null) throw new Error(`${command} ended with code ${child.exitCode}`);
    await delay(50);
  }
  return () => (child.kill(), exited);
}

/** A private sound server that plays into nothing. */
async function startNullSink() {
  if (!pulseAudio) return { env: {}, stop: async () => {} };
  const folder = mkdtempSync(join(tmpdir(), 'kalmonic-'));
  const socket = join(folder, 'socket');
  const modules = [
    'module-null-sink rate=48000 norewinds=1',
    `module-native-protocol-unix auth-anonymous=1 socket=${socket}`,
  ];
  const args = ['-n', '--exit-idle-time=-1', '--use-pid-file=no', ...modules.map((module) => `--load=${module}`)];
  const end = await startProgram(pulseAudio, args, { HOME: folder, XDG_RUNTIME_DIR: folder }, () => existsSync(socket));
  return { env: { PULSE_SERVER: `unix:${socket}` }, stop: () => end().then(() => rmSync(folder, { recursive: true })) };
}

export async function driveChromium(flags: string[] = []) {
  const browser = await launchChromium(flags);
  const page = await (await browser.newContext()).newPage();
  return {
    page,
    goto: (url: string) => page.goto(url),
    evaluate: (expression: string) => page.evaluate(expression),
    close: () => browser.close(),
  };
}

async function driveFirefox(env: object): Promise<Driver> {
  const { launch } = await import('puppeteer-core');
  const browser = await launch({
    browser: 'firefox',
    executablePath: firefoxPath,
    env: { ...process.env, ...env },
    timeout: PATIENCE_MS,
    extraPrefsFirefox: { 'media.autoplay.default': 0, 'media.autoplay.block-webaudio': false },
  });
  const page = await browser.newPage();
  return {
    goto: (url) => page.goto(url),
    evaluate: (expression) => page.evaluate(expression),
    close: () => browser.close(),
  };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** WebKitGTK's MiniBrowser, over WebDriver. It needs a display. */
async function driveWebKit(env: object): Promise<Driver> {
  const port = await freePort();
  const request = async (method: string, path: string, body?: object) => {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`);
    return value;
  };
  const isListening = () => request('GET', '/status').then(Boolean, () => false);
  const stop = await startProgram('WebKitWebDriver', ['--host=127.0.0.1', `--port=${port}`], env, isListening);
  const alwaysMatch = {
    timeouts: { script: PATIENCE_MS },
    'webkitgtk:browserOptions': { args: ['--automation', '--autoplay-policy=allow'] },
  };
  const { sessionId } = await request('POST', '/session', { capabilities: { alwaysMatch } }).catch(async (error) => {
    await stop();
    throw error;
  });
  const session = `/session/${sessionId}`;
  return {
    goto: (url) => request('POST', `${session}/url`, { url }),
    evaluate: (expression) => request('POST', `${session}/execute/sync`, { script: `return ${expression}`, args: [] }),
    close: () => request('DELETE', session).finally(stop),
  };
}

export async function drive(browser: string): Promise<Driver> {
  if (browser === 'chromium') return driveChromium();
  const launch = { firefox: driveFirefox, webkit: driveWebKit }[browser];
  if (!launch) throw new Error(`BROWSERS may name chromium, firefox and webkit, not "${browser}"`);
  const sink = await startNullSink();
  const driver = await launch(sink.env).catch(async (error) => {
    await sink.stop();
    throw error;
  });
  return { ...driver, close: () => driver.close().finally(sink.stop) };
}
