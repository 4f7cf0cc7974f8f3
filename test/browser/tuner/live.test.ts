import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { writeWav } from '../../bench/common/wav.js';
import { fakeMicrophone } from '../../support/chromium.js';
import { codeBlocks } from '../../support/docs.js';
import { eventually } from '../../support/eventually.js';
import { press, servePage } from '../../support/page.js';
import { tone, withNoise } from '../../support/signals.js';
import { textOf, tunerWith, useSite } from './harness.js';

const folder = mkdtempSync(join(tmpdir(), 'kalmonic-'));
afterAll(() => rmSync(folder, { recursive: true }));

// The microphone hears a guitar's A string at 109 Hz, which is 15.8 cents flat.
const { open, visit } = useSite(() => {
  const path = join(folder, 'string.wav');
  writeWav(path, 44100, withNoise(tone({ hz: 109, seconds: 10, sampleRate: 44100, stretch: 1e-4 }), 20));
  return fakeMicrophone(path);
});

/** Keeps every track, context and wake lock that the page opens, for the test to look at. */
const spy = (page) =>
  page.evaluate(() => {
    const opened = (window.opened = { tracks: [], contexts: [], locks: [] });
    const getUserMedia = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async (constraints) => {
      await window.permission?.();
      const stream = await getUserMedia(constraints);
      opened.tracks.push(...stream.getTracks());
      return stream;
    };
    window.AudioContext = new Proxy(AudioContext, {
      construct: (Context) => opened.contexts[opened.contexts.push(new Context()) - 1],
    });
    // A headless browser has no screen to keep awake.
    navigator.wakeLock.request = async () => {
      const lock = { state: 'held', release: () => (lock.state = 'released') };
      opened.locks.push(lock);
      return lock;
    };
  });
const states = (page) =>
  eventually(() =>
    page.evaluate(() => Object.values(window.opened).flatMap((all) => all.map((one) => one.readyState ?? one.state))),
  );

async function expectFlatA(page) {
  await textOf(page, '.note').toBe('A2');
  await textOf(page, '.cents').toMatch(/^−(16|15\.[789]\d?)$/);
  await textOf(page, '.verdict').toContain('Flat');
}

test('the manual’s two lines tune a string from the microphone, and release every resource on stopping', async () => {
  const page = await open(codeBlocks('docs/tuner.md', 'html')[0]);
  await spy(page);
  await press(page, 'Start tuning');
  await expectFlatA(page);
  await textOf(page, '.aim').toBe('String 5 · Target 110.00 Hz');
  await textOf(page, '.inharmonicity').toMatch(/B = 0\.000(09\d|1[01])$/);
  await states(page).toEqual(['live', 'running', 'held']);

  await page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
  await states(page).toEqual(['live', 'running', 'released', 'held']);
  await press(page, 'Stop listening');
  await states(page).toEqual(['ended', 'closed', 'released', 'released']);
  await textOf(page, '.verdict').toBe('Not listening');
});

test('a refused, unplugged or interrupted microphone is explained, and starts again', async () => {
  const page = await open(tunerWith());
  const alert = page.getByRole('alert');
  await spy(page);
  await page.evaluate(() => void (window.permission = () => Promise.reject(new DOMException('', 'NotAllowedError'))));
  await press(page, 'Start tuning');
  await alert.getByText('was denied').waitFor();

  await page.evaluate(() => delete window.permission);
  for (const [fault, message] of [
    [() => window.opened.tracks.at(-1).dispatchEvent(new Event('ended')), 'was disconnected'],
    [() => window.opened.contexts.at(-1).suspend(), 'interrupted'],
  ]) {
    await press(page, 'Start tuning');
    await textOf(page, '.note').toBe('A2');
    await page.evaluate(fault);
    await alert.getByText(message).waitFor();
    await textOf(page, '.note').toBe('–');
  }
});

test('removed while the permission prompt is open, it leaves no microphone on', async () => {
  const page = await open(tunerWith());
  await spy(page);
  await page.evaluate(() => void (window.permission = () => new Promise((resolve) => (window.allow = resolve))));
  await press(page, 'Start tuning');
  await page.locator('kalmonic-tuner').evaluate((tuner) => (tuner.remove(), window.allow()));
  await states(page).toEqual(['ended', 'closed']);
});

test('it follows the manual’s node, keeps to a locked string, and clears when the node falls silent', async () => {
  const script = `<script type="module">${codeBlocks('docs/tuner.md', 'js')[0]}; window.node = node</script>`;
  const page = await open(`<kalmonic-tuner instrument="guitar"></kalmonic-tuner>${script}`);
  await expectFlatA(page);
  expect(await page.getByRole('button', { name: 'Start tuning' }).count()).toBe(0);

  await press(page, 'String 6, E 2');
  await textOf(page, '.cents').toMatch(/^\+484(\.\d+)?$/);
  await textOf(page, '.aim').toBe('String 6, locked · Now near A2');
  await page.evaluate(() => window.node.context.suspend());
  await textOf(page, '.verdict').toBe('Not listening');
  await page.locator('kalmonic-tuner').evaluate((tuner) => (tuner.node = null));
  await page.getByRole('button', { name: 'Start tuning' }).waitFor();
});

test('the reference tone sounds at the note of the tuning, as the tuner itself measures it', async () => {
  const page = await open(tunerWith('a4="415" temperament="just" root="A" external'));
  await page.evaluate(`{
    const connect = AudioNode.prototype.connect;
    AudioNode.prototype.connect = function (target) {
      if (target instanceof AudioDestinationNode) window.output = this;
      return connect.call(this, target);
    };
  }`);
  await page.getByLabel('Reference note').selectOption('E4');
  await press(page, 'Play tone');
  await page.evaluate(`import('kalmonic').then(async ({ createKalmonicNode }) => {
    document.querySelector('kalmonic-tuner').node = output.connect(await createKalmonicNode(output.context, { mode: 'tuner' }));
  })`);
  await textOf(page, '.hz').toMatch(/^311\.250?$/);
  await textOf(page, '.verdict').toContain('In tune');
  await press(page, 'Play tone');
  await eventually(() => page.evaluate('output.context.state')).toBe('closed');
});

test('the page’s Tuner tab tunes from the microphone and keeps its settings', async () => {
  const server = await servePage();
  const page = await visit(`${server.url}#tuner`);
  await page.getByLabel('Instrument', { exact: true }).selectOption('Guitar, drop D');
  await page.reload();
  await page.getByRole('button', { name: 'String 6, D 2' }).waitFor();
  await press(page, 'Use my microphone');
  await expectFlatA(page);
  await press(page, 'Stop');
  await textOf(page, '.verdict').toBe('Not listening');
  await server.close();
});
