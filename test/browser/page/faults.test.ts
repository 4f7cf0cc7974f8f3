import { readFileSync, writeFileSync } from 'node:fs';
import * as media from 'mediabunny';
import type { Page } from 'playwright-core';
import { describe, expect, test } from 'vitest';
import { fakeMicrophone } from '../../support/chromium.js';
import { eventually } from '../../support/eventually.js';
import { press } from '../../support/page.js';
import { snr, tone } from '../../support/signals.js';
import { cutShort, jump, overwritten } from '../../unit/cli/faulty.js';
import { HAS_FFMPEG, tools } from '../../unit/cli/ffmpeg.js';
import { choose, fileRow, hush, message, recordASecond, savedBytes, tryMicrophone } from './harness.js';
import { useFolder, usePage, wavOf } from './harness.js';

const visit = usePage(fakeMicrophone());
const open: typeof visit = (options) => visit({ viewport: { width: 600, height: 400 }, ...options });
const inFolder = useFolder();

const read = (file: Buffer) => new media.Input({ formats: [media.MATROSKA], source: new media.BufferSource(file) });

/** An MKV file that is to be shown turned by 90 degrees, which ffmpeg 5.1 does not write. */
async function rotated(file: Buffer) {
  const format = new media.MkvOutputFormat();
  Object.defineProperty(format, 'supportsVideoTransformationMetadata', { value: true });
  const output = new media.Output({ format, target: new media.BufferTarget() });
  const options = { video: { rotate: 90 }, copy: { mode: 'forced' } } as const;
  await (await media.Conversion.init({ input: read(file), output, ...options })).execute();
  return Buffer.from(output.target.buffer!);
}

describe.runIf(HAS_FFMPEG)('a file', () => {
  const { ffmpeg, output, decoded, probe } = tools(inFolder(''));
  const PICTURE = '-f lavfi -i testsrc=s=64x48:r=10:d=2';
  const chirp = (hz = 3000) => `-f lavfi -i aevalsrc=0.3*sin(3000*t*t+${hz}*t):s=48000:d=2`;
  const VIDEO = `${PICTURE} ${chirp()} -pix_fmt yuv420p`;
  /** Has ffmpeg put each sample where the file's timestamps say. */
  const ON_CLOCK = '-copyts -af aresample=async=1:min_hard_comp=0.019:first_pts=0';
  const secondsOf = (name: string) => decoded(name, 1, '-map 0:a:0 -ac 1 -ar 8000')[0].length / 8000;
  const hashOf = (name: string, stream: string) => String(output(`-i ${name} -map 0:${stream} -c copy -f md5 -`));

  /** Makes a file with ffmpeg, spoils it, and gives it to the page. */
  async function give(page: Page, name: string, flags: string, spoil = (file: Buffer) => file) {
    ffmpeg(`${flags} ${name}`);
    writeFileSync(inFolder(name), spoil(readFileSync(inFolder(name))));
    await choose(page, name, readFileSync(inFolder(name)));
  }
  async function save(page: Page, name: string) {
    const back = await savedBytes(page, name);
    writeFileSync(inFolder(back.name), back.bytes);
    return back.name;
  }

  test('that is cut short says so, and is saved with all the sound and picture that it holds', async () => {
    const page = await open();
    for (const [name, flags, share] of [
      ['a.m4a', `${chirp()} -movflags faststart`, 0.5],
      ['b.mp4', `${VIDEO} -movflags faststart`, 0.99],
      ['c.webm', `${VIDEO} -c:v libvpx -cluster_time_limit 200`, 0.6],
      ['d.wav', chirp(), 0.6],
      ['e.mp3', chirp(), 0.6],
      ['f.flac', chirp(), 0.6],
    ] as const) {
      await give(page, name, flags, (file) => cutShort(file, share));
      const back = await save(page, name);
      expect.soft(await fileRow(page, name).innerText(), name).toContain('It is cut short');
      expect.soft(Math.abs(secondsOf(back) - secondsOf(name)), name).toBeLessThan(0.11);
      if (flags.startsWith(PICTURE)) expect.soft(probe(back).streams, name).toHaveLength(2);
    }
  });

  test('with stray data, a bad packet or a gap is saved with a note', async () => {
    const page = await open();
    await give(page, 'stray.mp3', `${chirp()} -b:a 128k`, (file) => overwritten(file, 8000));
    expect(Math.abs(secondsOf(await save(page, 'stray.mp3')) - secondsOf('stray.mp3'))).toBeLessThan(0.11);
    expect(await fileRow(page, 'stray.mp3').innerText()).toMatch(/Data at 1.0\d s is not MP3, and is skipped./);
    await give(page, 'bad.m4a', chirp(), (file) => overwritten(file, 1000));
    expect(secondsOf(await save(page, 'bad.m4a'))).toBeCloseTo(2, 1);
    expect(await fileRow(page, 'bad.m4a').innerText()).toContain('Some of its sound cannot be decoded');
    await give(page, 'gap.webm', `${chirp()} ${jump(2)}`);
    expect(secondsOf(await save(page, 'gap.webm'))).toBeCloseTo(4, 1);
    expect(await fileRow(page, 'gap.webm').innerText()).toMatch(/Its sound has a gap of 2.0\d s at 0.5\d s/);
  });

  test('whose sound has a gap stays in sync with its video after the gap', async () => {
    const page = await open();
    await page.getByRole('slider', { name: 'Reduction' }).fill('0');
    // A clapperboard at 1.5 s of the sound.
    const clap = '-f lavfi -i aevalsrc=0.8*exp(-pow((t-1.5)*8000\\,2)):s=48000:d=2';
    const clapTime = (name: string) => {
      const [sound] = decoded(name, 1, ON_CLOCK);
      return sound.reduce((best, sample, at) => (sample > sound[best] ? at : best), 0) / 48000;
    };
    for (const name of ['late.mp4', 'late.mkv']) {
      await give(page, name, `${PICTURE} ${clap} -pix_fmt yuv420p ${jump(0.3)}`);
      expect.soft(Math.abs(clapTime(await save(page, name)) - clapTime(name)), name).toBeLessThan(0.002);
    }
  });

  test('that cannot be opened is named with the real cause', async () => {
    const page = await open();
    const cases: [string, string, string, ((file: Buffer) => Buffer)?][] = [
      ['mute.mp4', PICTURE, 'has nothing to clean: it has no sound track.'],
      ['alac.m4a', `${chirp()} -c alac`, 'has ALAC sound, which this browser cannot decode.'],
      ['film.mkv', `${VIDEO} -c:a ac3`, 'has AC-3 sound, which this browser cannot decode.'],
      ['bare.ac3', chirp(), 'is AC-3, which this browser cannot decode.'],
      ['old.aiff', chirp(), 'is AIFF, which this browser cannot decode.'],
      ['ima.wav', `${chirp()} -c adpcm_ima_wav`, 'is WAV with IMA ADPCM encoding, which this browser cannot decode.'],
      ['unindexed.m4a', chirp(), 'is cut short: its list of tracks is missing', cutShort],
      ['burst.mka', `${chirp()} -c flac`, 'is damaged: the FLAC frame at', overwritten],
      ['jump.webm', `${chirp()} ${jump(100000)}`, 'is damaged: its timestamps jump by 100000 s'],
    ];
    for (const [name, flags, cause, spoil] of cases) {
      await give(page, name, flags, spoil);
      await eventually(() => message(page)).toContain(`“${name}”`);
      expect.soft(await message(page)).toContain(`“${name}” ${cause}`);
    }
  });

  test('keeps its picture, its rotation and its date, and MOV never gets Opus', async () => {
    const page = await open();
    const DATE = '2020-01-02T03:04:05.000000Z';
    for (const name of ['dated.mp4', 'dated.mov']) {
      await give(page, name, `${VIDEO} -metadata creation_time=${DATE}`);
      const { format, streams } = probe(await save(page, name));
      expect(format.tags?.creation_time).toBe(DATE);
      if (name.endsWith('mov')) expect(streams[1].codec_name).toMatch(/^(aac|pcm_s16le)$/);
    }
    await give(page, 'undated.mp4', VIDEO);
    expect(probe(await save(page, 'undated.mp4')).format.tags).not.toHaveProperty('creation_time');

    await give(page, 'turned.mkv', `${VIDEO} -c:a libopus`);
    const turned = await rotated(readFileSync(inFolder('turned.mkv')));
    await choose(page, 'upright.mkv', turned);
    const back = await save(page, 'upright.mkv');
    expect([back, hashOf(back, 'v')]).toEqual(['upright-cleaned.mkv', hashOf('turned.mkv', 'v')]);
    expect(await (await read(readFileSync(inFolder(back))).getPrimaryVideoTrack())!.getRotation()).toBe(90);
  });

  test('with two sound tracks has the chosen one cleaned, in its place', async () => {
    const page = await open();
    await page.getByRole('slider', { name: 'Reduction' }).fill('0');
    const tracks = '-map 0 -map 1 -map 2 -c:a libopus -metadata:s:a:1 title=<Microphone>';
    await give(page, 'screen.mkv', `${PICTURE} ${chirp()} ${chirp(9000)} -pix_fmt yuv420p ${tracks}`);
    await hush(page, 'screen.mkv');
    const first = (await page.getByRole('combobox', { name: 'Sound track' }).elementHandle())!;
    await first.focus();
    await first.selectOption({ label: '2: <Microphone>, Opus mono' });
    await first.waitForElementState('hidden');
    expect(await page.locator(':focus').inputValue()).toMatch(/^2: /);
    const back = await save(page, 'screen.mkv');
    for (const stream of ['0', '1']) expect(hashOf(back, stream)).toBe(hashOf('screen.mkv', stream));
    expect(hashOf(back, '2')).not.toBe(hashOf('screen.mkv', '2'));
    const [[before], [after]] = ['screen.mkv', back].map((name) => decoded(name, 1, `-map 0:2 ${ON_CLOCK}`));
    expect(snr(after.subarray(4800, 90000), before.subarray(4800, 90000))).toBeGreaterThan(15);
  });
});

test('a double click acts once, and Save all skips a cancelled file', async () => {
  const page = await open({
    // The first Worker never answers, so its file waits to be cancelled.
    before: () => {
      let workers = 0;
      window.Worker = class extends Worker {
        constructor(url: URL, options: WorkerOptions) {
          super(url, options);
          if (workers++ === 0) this.addEventListener('message', (event) => event.stopImmediatePropagation());
        }
      };
    },
  });
  const file = await wavOf([tone({ hz: 180, seconds: 0.5, sampleRate: 8000 })], 8000);
  for (const name of ['a.wav', 'b.wav', 'c.wav', 'd.wav']) await choose(page, name, file);
  await hush(page, 'd.wav');
  await fileRow(page, 'a.wav').getByRole('button', { name: 'Cancel' }).dblclick();
  await eventually(() => page.getByText('mono. Cleaned.').count()).toBe(3);
  await fileRow(page, 'b.wav').getByRole('button', { name: 'Remove' }).dblclick();
  expect(await page.locator('.file-name').allInnerTexts()).toEqual(['a.wav', 'c.wav', 'd.wav']);
  const names: string[] = [];
  page.on('download', (download) => names.push(download.suggestedFilename()));
  await press(page, 'Save all');
  await eventually(() => names.toSorted()).toEqual(['c-cleaned.wav', 'd-cleaned.wav']);
  expect(await fileRow(page, 'a.wav').innerText()).toContain('Cancelled.');
});

test('leaving the page asks first while a take is unsaved', async () => {
  const page = await open();
  await tryMicrophone(page);
  await recordASecond(page);
  await press(page, 'Finish recording');
  await hush(page, 'Recording 1.wav');
  const asked: string[] = [];
  page.on('dialog', (dialog) => void (asked.push(dialog.type()), dialog.dismiss()));
  await page.evaluate(() => void setTimeout(() => location.reload()));
  await eventually(() => asked).toEqual(['beforeunload']);
  await savedBytes(page, 'Recording 1.wav', 'original');
  await page.reload();
  expect(asked).toHaveLength(1);
});
