import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { sampleFormat, wavBlob } from '../../../host/page/audio/wav-blob.js';
import { press } from '../../support/page.js';
import { run } from '../../support/run.js';
import { decibels, joined, power, scaled, sum, tone, withNoise } from '../../support/signals.js';
import { eventually, hearsSound, message, saved, usePage } from './harness.js';

const open = usePage();

const wavOf = async (channels: Float32Array[], sampleRate: number, bits: 16 | 24 | 32 = 24) =>
  Buffer.from(
    await (
      await wavBlob([channels], { sampleRate, channels: channels.length, samples: sampleFormat(bits) })
    ).arrayBuffer(),
  );

const choose = (page: Page, name: string, buffer: Buffer) =>
  page.locator('.source-bar input[type=file]').setInputFiles({ name, buffer, mimeType: 'audio/wav' });

async function drop(page: Page, name: string, bytes: Buffer) {
  const dataTransfer = await page.evaluateHandle(
    ([fileName, base64]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], fileName));
      return transfer;
    },
    [name, bytes.toString('base64')],
  );
  await page.dispatchEvent('body', 'drop', { dataTransfer });
}

/** A note after a pause, in noise. Its length is odd, and more than one of the Worker's blocks at 48 kHz. */
const noisyNote = (sampleRate: number, seed: number) =>
  withNoise(joined(new Float32Array(sampleRate + 1), tone({ hz: 180, seconds: 2, sampleRate })), 10, seed);

const residualDb = (expected: Float32Array, actual: Float32Array) =>
  decibels(power(sum(expected, scaled(actual, -1))) / power(expected));

test('a dropped file plays, and is saved as the engine cleans it, with its own rate, channels and length', async () => {
  const page = await open();
  const channels = [noisyNote(48000, 1), noisyNote(48000, 2)];
  await drop(page, 'take 1.wav', await wavOf(channels, 48000));
  const cleaned = await saved(page, 'Cleaned');
  expect(cleaned).toMatchObject({ name: 'take 1-cleaned.wav', sampleRate: 48000, bits: 24 });
  expect(cleaned.channels.map(({ length }) => length)).toEqual(channels.map(({ length }) => length));
  const { aligned } = await run(channels, { sampleRate: 48000 });
  aligned.forEach((expected, index) => expect(residualDb(expected, cleaned.channels[index])).toBeLessThan(-50));
  const pause = (samples: Float32Array) => power(samples.subarray(30000, 45000));
  expect(decibels(pause(channels[0]) / pause(cleaned.channels[0]))).toBeGreaterThan(20);
  await hearsSound(page);
});

test('cleaning again takes up new settings, and lines up to the sample in every channel', async () => {
  const page = await open();
  // Float samples may lie past full scale.
  const channels = [1, 2, 3].map((seed) => scaled(noisyNote(22050, seed), 4));
  await choose(page, 'three.wav', await wavOf(channels, 22050, 32));
  await page.getByText('0:03, 22.05 kHz, 3 channels. Cleaned.').waitFor();
  await page.getByRole('slider', { name: 'Reduction' }).fill('0');
  await page.getByText('Cleaned with earlier settings.').waitFor();
  await press(page, 'Clean again');
  await page.getByText('channels. Cleaned.').waitFor();
  const cleaned = await saved(page, 'Cleaned');
  expect(cleaned.sampleRate).toBe(22050);
  channels.forEach((original, index) => expect(residualDb(original, cleaned.channels[index])).toBeLessThan(-100));
});

test('compressed files keep their rate, whatever they are called', async () => {
  const page = await open({
    // A device at another rate, to which the browser would resample.
    before: () =>
      void (window.AudioContext = class extends AudioContext {
        constructor() {
          super({ sampleRate: 32000 });
        }
      }),
  });
  for (const extension of ['flac', 'mp3', 'ogg']) {
    await choose(page, `${extension}.wav`, readFileSync(`node_modules/audio-lena/lena.${extension}`));
    await page.getByRole('region', { name: 'Cleaned file' }).getByText(`${extension}.wav`).waitFor();
    const { sampleRate, channels } = await saved(page, 'Cleaned');
    expect(sampleRate).toBe(44100);
    expect(channels[0].length / sampleRate).toBeCloseTo(12.27, 0);
  }
});

test('progress is shown, and cleaning can be cancelled', async () => {
  const page = await open({
    // Lets through the job and two blocks, so that the Worker is caught part of the way.
    before: () => {
      const post = Worker.prototype.postMessage as (...data: unknown[]) => void;
      let messages = 0;
      Worker.prototype.postMessage = function (...data: unknown[]) {
        if (++messages !== 4) post.apply(this, data);
      };
    },
  });
  await choose(page, 'talk.wav', readFileSync('node_modules/audio-lena/lena.wav'));
  const progress = () => page.getByRole('progressbar').evaluate((bar: HTMLProgressElement) => bar.position);
  await eventually(progress).toBeCloseTo(0.5, 1);
  await press(page, 'Cancel');
  await page.getByText('Not cleaned.').waitFor();
  await eventually(() => page.workers().length).toBe(0);
  await press(page, 'Clean again');
  await page.getByRole('link', { name: 'Save WAV: Cleaned' }).waitFor();
});

test('a bad file is named, as text, and leaves the open one as it was', async () => {
  const page = await open();
  const good = await wavOf([noisyNote(8000, 1)], 8000);
  await choose(page, 'good.wav', good);
  await page.getByText('8 kHz, mono. Cleaned.').waitFor();

  // A FLAC header holds the length in samples in its bytes 22 to 25.
  const endless = readFileSync('node_modules/audio-lena/lena.flac').fill(0x7f, 22, 26);
  const cases: [string, Buffer, string][] = [
    ['empty.wav', Buffer.alloc(0), 'is empty'],
    ['<img src=x>.wav', Buffer.from('Not audio, whatever the name says.'), 'is damaged, or not audio'],
    ['header.wav', good.subarray(0, 44), 'is damaged, or not audio'],
    ['long.flac', endless, 'is too long for the page, which takes 75 minutes'],
  ];
  for (const [name, bytes, cause] of cases) {
    await choose(page, name, bytes);
    await eventually(() => message(page)).toContain(`“${name}” ${cause}`);
  }
  await page.getByRole('button', { name: 'good.wav' }).waitFor();
  expect((await saved(page, 'Cleaned')).name).toBe('good-cleaned.wav');
  await hearsSound(page);
});
