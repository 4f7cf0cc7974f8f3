import { readFileSync, writeFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { eventually } from '../../support/eventually.js';
import { press } from '../../support/page.js';
import { decibels, joined, power, scaled, sum, tone, withNoise } from '../../support/signals.js';
import { cleaned as cleanedInNode } from '../../unit/audio/cleaned.js';
import { HAS_FFMPEG, ON_CLOCK, tools } from '../../unit/cli/ffmpeg.js';
import { bytes as joinBytes, le, wav } from '../../unit/cli/files.js';
import {
  choose,
  hush,
  savedBytes,
  fileInput,
  fileRow,
  hearsSound,
  message,
  meter,
  saved,
  useFolder,
  usePage,
  wavOf,
} from './harness.js';

const visit = usePage();
/** In a window this small the spectrograms are out of sight, and cost nothing. */
const open: typeof visit = (options) => visit({ viewport: { width: 600, height: 400 }, ...options });
const inFolder = useFolder();

async function drop(page: Page, files: Record<string, Buffer>) {
  const dataTransfer = await page.evaluateHandle(
    (entries) => {
      const transfer = new DataTransfer();
      for (const [name, base64] of entries) {
        const text = atob(base64);
        const bytes = new Uint8Array(text.length);
        for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
        transfer.items.add(new File([bytes], name));
      }
      return transfer;
    },
    Object.entries(files).map(([name, bytes]) => [name, bytes.toString('base64')]),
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
  await drop(page, { 'take 1.wav': await wavOf(channels, 48000) });
  await hearsSound(page);
  const cleaned = await saved(page, 'take 1.wav');
  expect(cleaned).toMatchObject({ name: 'take 1-cleaned.wav', sampleRate: 48000, bits: 24 });
  expect(cleaned.channels.map(({ length }) => length)).toEqual(channels.map(({ length }) => length));
  const aligned = await cleanedInNode(channels, 48000);
  aligned.forEach((expected, index) => expect(residualDb(expected, cleaned.channels[index])).toBeLessThan(-50));
  const pause = (samples: Float32Array) => power(samples.subarray(0, 15000));
  expect(decibels(pause(channels[0]) / pause(cleaned.channels[0]))).toBeGreaterThan(20);
});

test('Save, pressed at once, has the new settings and lines up to the sample in every channel', async () => {
  const page = await open();
  // Float samples may lie past full scale.
  const channels = [1, 2, 3].map((seed) => scaled(noisyNote(22050, seed), 4));
  await choose(page, 'three.wav', await wavOf(channels, 22050, 32));
  await hush(page, 'three.wav');
  await page.getByText('0:03, 22.05 kHz, 3 channels. Cleaned.').waitFor();
  await page.getByRole('slider', { name: 'Reduction' }).fill('0');
  const cleaned = await saved(page, 'three.wav');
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
    const { sampleRate, channels } = await saved(page, `${extension}.wav`);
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
    const { sampleRate, bits, channels } = await saved(page, `${name}.wav`);
    expect([name, sampleRate, bits, channels[0].length]).toEqual([name, 96000, 24, sound[0].length]);
  }
});

test('a WAV file keeps its metadata', async () => {
  const page = await open();
  const plain = wav([tone({ hz: 180, seconds: 0.2 })], { rate: 48000, bits: 16 });
  const marked = joinBytes(plain.subarray(8), 'iXML', le(4, 8), '<SCENE/>');
  await choose(page, 'take.wav', joinBytes('RIFF', le(4, marked.length), marked));
  expect((await saved(page, 'take.wav')).bytes.includes('iXML\x08\0\0\0<SCENE/>')).toBe(true);
});

test('several dropped files are all cleaned, and a bad one among them is named', async () => {
  const page = await open();
  const [one, two] = await Promise.all([8000, 11025].map((rate) => wavOf([noisyNote(rate, 1)], rate)));
  await drop(page, { 'notes.txt': Buffer.alloc(0), 'one.wav': one, 'two.wav': two });
  await hush(page, 'two.wav');
  await eventually(() => page.getByText('mono. Cleaned.').count()).toBe(2);
  expect(await message(page)).toContain('“notes.txt” is empty');
  const names: string[] = [];
  page.on('download', (download) => names.push(download.suggestedFilename()));
  await press(page, 'Save all');
  await eventually(() => names.toSorted()).toEqual(['one-cleaned.wav', 'two-cleaned.wav']);
  await fileRow(page, 'one.wav').getByRole('button', { name: 'Remove' }).click();
  expect(await page.getByRole('button', { name: 'two.wav' }).getAttribute('aria-current')).toBe('true');
});

test('the waveform is thinner after than before in a pause, and its playhead seeks by pointer and key', async () => {
  const page = await open();
  const sound = withNoise(joined(new Float32Array(8000 * 30), tone({ hz: 180, seconds: 10, sampleRate: 8000 })), 20);
  await choose(page, 'late.wav', await wavOf([sound], 8000));
  await press(page, 'Pause');
  await page.getByText('mono. Cleaned.').waitFor();
  const thickness = page.locator('.waveform .uplot canvas').evaluate((canvas: HTMLCanvasElement) =>
    [0, 0.5].map((top) => {
      const { data } = canvas
        .getContext('2d')!
        .getImageData(canvas.width / 2, top * canvas.height, 1, canvas.height / 2);
      return data.filter((alpha, at) => at % 4 === 3 && alpha > 128).length;
    }),
  );
  const [before, after] = await thickness;
  expect(before).toBeGreaterThan(3 * after);

  const playhead = page.getByRole('slider', { name: 'Position' });
  const { width } = (await playhead.boundingBox())!;
  await playhead.click({ position: { x: (30.5 / 40) * width, y: 20 } });
  await page.keyboard.press('ArrowRight');
  expect(await playhead.getAttribute('aria-valuetext')).toBe('0:32 of 0:40');
  await page.keyboard.press('Space');
  await page.getByRole('button', { name: 'Pause' }).waitFor();
  await eventually(async () => Number(await playhead.inputValue())).toBeGreaterThan(32.7);
  await eventually(() => meter(page, 'Input')).toBeGreaterThan(-20);
});

describe.runIf(HAS_FFMPEG)('other kinds of file', () => {
  const { output, decoded } = tools(inFolder(''));
  const PICTURE = '-f lavfi -i testsrc=s=64x48:r=10:d=2';
  const CHIRP = '-f lavfi -i aevalsrc=0.3*sin(3000*t*t+3000*t):s=48000:d=2';
  const pictureOf = (name: string) => String(output(`-i ${name} -map 0:v -c copy -f streamhash -`));

  test('are saved in their own format, in sync and with the same video, or else as WAV', async () => {
    const page = await open();
    await page.getByRole('slider', { name: 'Reduction' }).fill('0');
    const kinds = [
      ['a.webm', `${PICTURE} ${CHIRP} -c:v libvpx -c:a libopus`, '.webm'],
      ['b.mp4', `${PICTURE} ${CHIRP} -c:v libx264 -pix_fmt yuv420p -c:a aac -ar 44100`, '.mp4'],
      ['c.MOV', `${PICTURE} ${CHIRP} -c:v libx264 -pix_fmt yuv420p -c:a pcm_s24le -f mov`, '.MOV'],
      ['d.opus', CHIRP, '.opus'],
      ['e.mp3', CHIRP, '.wav'],
    ];
    for (const [name, flags, extension] of kinds) {
      output(`${flags} ${name}`);
      await fileInput(page).setInputFiles(inFolder(name));
      const back = await savedBytes(page, name);
      expect(back.name).toBe(`${name[0]}-cleaned${extension}`);
      writeFileSync(inFolder(back.name), back.bytes);
      const clock = extension === '.wav' ? '' : ` ${ON_CLOCK}`;
      const [[before], [after]] = [name, back.name].map((file) => decoded(file, 1, `-ar 48000${clock}`));
      expect.soft(Math.abs(after.length - before.length), name).toBeLessThanOrEqual(clock ? 0.03 * 48000 : 0);
      // An encoder that has to resample may be up to a millisecond late. Otherwise a slip of one sample shows.
      const lags = Array.from({ length: flags.includes('44100') ? 48 : 1 }, (_, lag) => lag);
      const residuals = lags.map((lag) => residualDb(before.subarray(4800, -4800), after.subarray(4800 + lag)));
      expect.soft(Math.min(...residuals), name).toBeLessThan(-20);
      if (flags.startsWith(PICTURE)) expect(pictureOf(back.name)).toBe(pictureOf(name));
    }
    await page.getByText('This browser cannot write its kind of file, so it is a WAV.').waitFor();
  });

  test('that cannot be streamed are decoded whole, up to a limit that holds where no length is stated', async () => {
    const page = await open();
    const link = output('-f lavfi -i sine=d=1.5 -f opus -');
    await choose(page, 'chained', Buffer.concat([link, output('-f lavfi -i sine=d=1.5:f=300 -f opus -')]));
    expect((await saved(page, 'chained')).channels[0].length / 48000).toBeCloseTo(3, 1);
    // 540 s of eight channels are just over the limit, and silence packs small.
    const wide = output('-f lavfi -i anullsrc=r=48000:cl=7.1 -t 20 -compression_level 0 -frame_duration 120 -f opus -');
    await choose(page, 'long', Buffer.concat(Array(27).fill(wide)));
    await eventually(() => message(page)).toContain('“long” is too long for the page, which takes 8 minutes');
  });

  test('keep their rate and depth as WAV, with or without WebCodecs', async () => {
    const short = {
      webm: ['-ar 24000 -c libvorbis -f webm', 24000, 16],
      mp4: ['-ar 96000 -c flac -sample_fmt s32 -strict -2 -movflags empty_moov -f mp4', 96000, 24],
    };
    for (const before of [undefined, () => void Reflect.deleteProperty(window, 'AudioDecoder')]) {
      const page = await open({ before });
      for (const [name, [flags, sampleRate, bits]] of Object.entries(short)) {
        await choose(page, `short.${name}`, output(`-f lavfi -i sine=d=0.5 ${flags} -`));
        expect(await saved(page, `short.${name}`)).toMatchObject({ sampleRate, bits });
      }
    }
  });
});

test('progress is shown, and cleaning can be cancelled', async () => {
  const page = await open({
    // Lets through the first Worker's first two replies, so that it is caught part of the way.
    before: () => {
      let workers = 0;
      window.Worker = class extends Worker {
        constructor(url: URL, options: WorkerOptions) {
          super(url, options);
          let replies = workers++ === 0 ? 0 : -Infinity;
          this.addEventListener('message', (event) => ++replies > 2 && event.stopImmediatePropagation());
        }
      };
    },
  });
  await choose(page, 'talk.wav', readFileSync('node_modules/audio-lena/lena.wav'));
  await hush(page, 'talk.wav');
  const progress = () => page.getByRole('progressbar').evaluate((bar: HTMLProgressElement) => bar.position);
  await eventually(progress).toBeGreaterThan(0.4);
  expect(await progress()).toBeLessThan(0.9);
  await press(page, 'Cancel');
  await page.getByText('Cancelled.').waitFor();
  await eventually(() => page.workers().length).toBe(0);
  expect((await saved(page, 'talk.wav')).channels[0]).toHaveLength(541184);
});

test('a bad file is reported with its name escaped, and the open file is unaffected', async () => {
  const page = await open();
  const good = await wavOf([noisyNote(8000, 1)], 8000);
  await choose(page, 'good.wav', good);
  await page.getByText('8 kHz, mono. Cleaned.').waitFor();

  // A FLAC header holds the length in samples in its bytes 22 to 25.
  const endless = readFileSync('node_modules/audio-lena/lena.flac').fill(0x7f, 22, 26);
  const cases: [string, Buffer, string][] = [
    ['empty.wav', Buffer.alloc(0), 'is empty'],
    ['<img src=x>.wav', Buffer.from('Not audio, whatever the name says.'), 'is not audio that the page can read'],
    ['header.wav', good.subarray(0, 44), 'is cut short: the header promises'],
    ['long.flac', endless, 'is too long for the page, which takes 566 minutes'],
  ];
  for (const [name, bytes, cause] of cases) {
    await choose(page, name, bytes);
    await eventually(() => message(page)).toContain(`“${name}” ${cause}`);
  }
  await page.getByRole('button', { name: 'good.wav' }).waitFor();
  await hearsSound(page);
  expect((await saved(page, 'good.wav')).name).toBe('good-cleaned.wav');
});
