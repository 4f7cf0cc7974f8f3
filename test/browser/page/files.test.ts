import { readFileSync, writeFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { sampleFormat, wavBlob } from '../../../host/page/audio/wav-blob.js';
import { press } from '../../support/page.js';
import { decibels, joined, power, scaled, sum, tone, withNoise } from '../../support/signals.js';
import { cleaned as cleanedInNode } from '../../unit/audio/cleaned.js';
import { workspace } from '../../unit/cli/command.js';
import { HAS_FFMPEG, tools } from '../../unit/cli/ffmpeg.js';
import { bytes as joinBytes, le, wav } from '../../unit/cli/files.js';
import { eventually, hearsSound, message, saved, useFolder, usePage } from './harness.js';

const open = usePage();
const inFolder = useFolder();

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
  const aligned = await cleanedInNode(channels, 48000);
  aligned.forEach((expected, index) => expect(residualDb(expected, cleaned.channels[index])).toBeLessThan(-50));
  const pause = (samples: Float32Array) => power(samples.subarray(0, 15000));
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

test('a WAV file keeps its rate and depth in every form, and an interrupted one gives the sound that it holds', async () => {
  const page = await open();
  const sound = [tone({ hz: 180, seconds: 0.2, sampleRate: 96000 })];
  const options = { rate: 96000, bits: 24 };
  const plain = wav(sound, options);
  const zeros = Buffer.alloc(8e6);
  const forms = {
    rf64: wav(sound, { ...options, container: 'RF64' }),
    rifx: wav(sound, { ...options, container: 'RIFX', speakers: 4 }),
    gap: joinBytes(plain.subarray(0, 36), zeros, plain.subarray(36)),
    tail: Buffer.concat([joinBytes('RIFF', le(4, 0), plain.subarray(8)), zeros]),
    promising: wav(sound, { ...options, dataSize: 3e9 }),
  };
  for (const [name, file] of Object.entries(forms)) {
    await choose(page, `${name}.wav`, file);
    await page.getByRole('region', { name: 'Cleaned file' }).getByText(`${name}.wav`).waitFor();
    const { sampleRate, bits, channels } = await saved(page, 'Cleaned');
    expect([name, sampleRate, bits, channels[0].length]).toEqual([name, 96000, 24, sound[0].length]);
  }
});

test.runIf(HAS_FFMPEG)('the length limit holds for files that state no length, and short ones open', async () => {
  const page = await open();
  const { output } = tools(inFolder(''));
  // 131 s of eight channels at 192 kHz is just over the limit, and silence packs small. A pipe leaves the length out.
  const flac = output(
    '-f lavfi -i anullsrc=r=192000:cl=7.1:n=32768 -t 131 -frame_size 32768 -compression_level 0 -f flac -',
  );
  const copied = (format: string) => {
    writeFileSync(inFolder('long.flac'), flac);
    return output(`-i long.flac -c copy -f ${format} -`);
  };
  const link = output('-f lavfi -i anullsrc=r=48000:cl=7.1 -t 20 -compression_level 0 -frame_duration 120 -f opus -');
  const long = {
    flac,
    'in Ogg': copied('ogg'),
    'in Matroska': copied('matroska'),
    chained: Buffer.concat(Array(27).fill(link)),
  };
  for (const [name, file] of Object.entries(long)) {
    await choose(page, name, file);
    await eventually(() => message(page)).toContain(`“${name}” is too long for the page`);
  }
  const short = {
    webm: ['-ar 24000 -c libvorbis -f webm', 24000, 16],
    mp4: ['-ar 96000 -c flac -sample_fmt s32 -strict -2 -movflags empty_moov -f mp4', 96000, 24],
  };
  for (const [name, [flags, sampleRate, bits]] of Object.entries(short)) {
    await choose(page, `short.${name}`, output(`-f lavfi -i sine=d=0.5 ${flags} -`));
    await page.getByRole('region', { name: 'Cleaned file' }).getByText(`short.${name}`).waitFor();
    expect(await saved(page, 'Cleaned')).toMatchObject({ sampleRate, bits });
  }
});

test.runIf(HAS_FFMPEG)("the command reads MediaRecorder's video, and puts the sound back where it was", async () => {
  const page = await open();
  await page.getByText('More settings').click();
  const recorded = await page.evaluate(async () => {
    const context = new AudioContext({ sampleRate: 48000 });
    const [oscillator, destination] = [context.createOscillator(), context.createMediaStreamDestination()];
    oscillator.connect(destination);
    oscillator.start();
    const canvas = document.createElement('canvas');
    setInterval(() => canvas.getContext('2d')!.fillRect(0, 0, 99 * Math.random(), 9), 40);
    const recorder = new MediaRecorder(
      new MediaStream([...canvas.captureStream().getTracks(), ...destination.stream.getTracks()]),
    );
    const parts: Blob[] = [];
    recorder.ondataavailable = ({ data }) => parts.push(data) === 8 && recorder.stop();
    recorder.start(200);
    await new Promise((done) => (recorder.onstop = done));
    return [...new Uint8Array(await new Blob(parts).arrayBuffer())];
  });
  const { run, folder } = workspace({ 'in.webm': Uint8Array.from(recorded) });
  expect(await run(['denoise', 'in.webm', 'out.webm', '--bypass'])).toMatchObject({ status: 0, stderr: '' });
  const onClock = '-copyts -ac 1 -af aresample=async=1:min_hard_comp=0.019:first_pts=0';
  const [[before], [after]] = ['in.webm', 'out.webm'].map((name) => tools(folder).decoded(name, 1, onClock));
  expect(after.length).toBe(before.length);
  expect(residualDb(before, after)).toBeLessThan(-15);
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
