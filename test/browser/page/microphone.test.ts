// End to end: a real recording in noise is the microphone, and everything is read from the page as a user would.
import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { quantile, rms } from '../../bench/common/stats.js';
import { readWav, writeWav } from '../../bench/common/wav.js';
import { siSdr } from '../../bench/speech/metrics.js';
import { fakeMicrophone } from '../../support/chromium.js';
import { eventually } from '../../support/eventually.js';
import { press } from '../../support/page.js';
import { cents, decibels, fromDecibels, joined, power, scaled, sum, whiteNoise } from '../../support/signals.js';
import { meter, saved, tryMicrophone, useFolder, usePage } from './harness.js';

const RATE = 44100;
const NOISE_DB = -40;
const SOUND_DB = -25;
const FRAME_SECONDS = 0.1;

/** Writes 1.5 s of pause and then part of a recording, all in white noise. The fake microphone loops it. */
function noisyTake(path: string, recording: string, from: number, to: number) {
  const sound = readWav(`node_modules/${recording}`).samples.subarray(from * RATE, to * RATE);
  const clean = joined(new Float32Array(1.5 * RATE), scaled(sound, fromDecibels(SOUND_DB) / rms(sound)));
  writeWav(path, RATE, sum(clean, whiteNoise(clean.length, fromDecibels(NOISE_DB))));
  return path;
}

/** Records a pair through the page, and cuts it into frames. The measures tolerate a dropout on a busy machine. */
async function recordFrames(page: Page, seconds: number) {
  await press(page, 'Record');
  const elapsed = async () => parseInt((await page.getByText(/^Recording: /).innerText()).split(' ')[1]);
  await eventually(elapsed).toBeGreaterThanOrEqual(seconds);
  await press(page, 'Finish recording');
  const [before, after] = [await saved(page, 'Recording 1.wav', 'original'), await saved(page, 'Recording 1.wav')];
  expect([before.name, after.name]).toEqual(['Recording 1.wav', 'Recording 1-cleaned.wav']);
  expect(after.channels.map(({ length }) => length)).toEqual([before.channels[0].length]);

  const length = Math.round(FRAME_SECONDS * before.sampleRate);
  const frames = Array.from({ length: Math.floor(before.channels[0].length / length) }, (_, index) => {
    const [dry, wet] = [before, after].map(({ channels }) =>
      channels[0].subarray(index * length, (index + 1) * length),
    );
    return { level: decibels(power(dry)), drop: decibels(power(dry) / power(wet)), likeness: siSdr(dry, wet) };
  });
  const medians = (chosen: typeof frames) => {
    expect(chosen.length).toBeGreaterThanOrEqual(5);
    const median = (key: 'drop' | 'likeness') =>
      quantile(
        chosen.map((frame) => frame[key]),
        0.5,
      );
    return { drop: median('drop'), likeness: median('likeness') };
  };
  return {
    pauses: medians(frames.filter(({ level }) => Math.abs(level - NOISE_DB) < 1)),
    sound: medians(frames.filter(({ level }) => level > SOUND_DB - 3)),
  };
}

async function expectNoiseRemoved(page: Page) {
  const { pauses, sound } = await recordFrames(page, 5);
  expect(pauses.drop).toBeGreaterThan(20);
  expect(Math.abs(sound.drop)).toBeLessThan(1);
  // Only an aligned pair reaches 10 dB of SI-SDR. Far above the input's 15 dB SNR, the noise would still be there.
  expect(sound.likeness).toBeGreaterThan(10);
  expect(sound.likeness).toBeLessThan(22);
}

const path = useFolder();

describe('a trumpet playing A3 in noise', () => {
  const open = usePage(fakeMicrophone(noisyTake(path('a3.wav'), 'tonejs-instrument-trumpet-wav/A3.wav', 0, 2.5)));

  test('shows its pitch and harmonics, and loses the noise', async () => {
    const page = await open();
    await page.getByRole('radio', { name: 'Music' }).check();
    await tryMicrophone(page);

    const shown: string[] = [];
    await eventually(async () => {
      const text = await page.getByRole('group', { name: 'Pitch' }).innerText();
      return text.includes('Hz') ? shown.push(text) : 0;
    }).toBeGreaterThanOrEqual(20);
    const right = shown.filter((text) => text.startsWith('A3'));
    expect(right.length / shown.length).toBeGreaterThanOrEqual(0.9);
    const errors = right.map((text) => Math.abs(cents(Number(text.match(/([\d.]+) Hz/)![1]), 220)));
    // The player stays within 7 cents of 220 Hz after the attack.
    expect(quantile(errors, 0.5)).toBeLessThan(10);
    await page.getByRole('img', { name: /Harmonic levels: number \d+ of \d+ is the strongest/ }).waitFor();

    await expectNoiseRemoved(page);
  });
});

describe('speech in noise', () => {
  const open = usePage(fakeMicrophone(noisyTake(path('speech.wav'), 'audio-lena/lena.wav', 0, 3)));

  test('loses the noise with default settings, and has it back on A', async () => {
    const page = await open();
    await tryMicrophone(page);
    await eventually(() => meter(page, 'Reduction now')).toBeGreaterThan(20);
    await eventually(async () => Math.abs((await meter(page, 'Noise floor')) - NOISE_DB)).toBeLessThanOrEqual(2);
    const delay = parseFloat(await page.getByText(/^[\d.]+ ms$/).innerText());
    expect(delay).toBeGreaterThan(0);
    expect(delay).toBeLessThanOrEqual(8);
    await expectNoiseRemoved(page);

    // The recording has taken the microphone's place.
    await press(page, 'Play');
    const pauseOutput = async () => {
      const [input, output] = await Promise.all([meter(page, 'Input'), meter(page, 'Output')]);
      return Math.abs(input - NOISE_DB) <= 1 ? output : NaN;
    };
    await page.keyboard.press('a');
    await eventually(async () => Math.abs((await pauseOutput()) - NOISE_DB)).toBeLessThanOrEqual(1);
    await page.keyboard.press('b');
    await page.getByRole('slider', { name: 'Reduction' }).fill('10');
    await eventually(async () => Math.abs((await pauseOutput()) - (NOISE_DB - 10))).toBeLessThanOrEqual(1);
  });
});
