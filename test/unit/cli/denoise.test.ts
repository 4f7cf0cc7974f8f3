import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { decibels, joined, power, tone, whiteNoise, withNoise } from '../../support/signals.js';
import { cleaned } from '../audio/cleaned.js';
import { WITHOUT_FFMPEG, workspace } from './command.js';
import { distance } from './decode.js';
import { bytes, chunk, chunksOf, exactSamples, lena, samplesOf, wav } from './files.js';
import { flac, oggFlac } from './flac-files.js';

const voice = withNoise(tone({ hz: 180, seconds: 0.5, sampleRate: 16000 }), 10).map(
  (x) => Math.round(x * 32768) / 32768,
);
const FLOAT = { bits: 32, float: true };

describe('kalmonic denoise', () => {
  it('passes its flags to the engine', async () => {
    const { run, read } = workspace({ in: wav([voice], FLOAT) });
    const result = await run([
      'denoise',
      'in',
      'out',
      '--reduction',
      '12',
      '--hum=50',
      '--min-pitch',
      '80',
      '--freeze=false',
      '--no-singing',
      '--dereverb',
      '0.5',
      '-q',
    ]);
    expect(result).toEqual({ status: 0, stdout: Buffer.alloc(0), stderr: '' });
    expect(
      distance(
        [samplesOf(read('out'))],
        await cleaned([voice], 16000, { reduction: 12, hum: 50, minPitch: 80, singing: false, dereverb: 0.5 }),
      ),
    ).toBe(0);
  });

  it('takes 20 dB off steady noise, and says how much', async () => {
    const noise = whiteNoise(4 * 16000, 0.03);
    const note = tone({ hz: 180, seconds: 1, sampleRate: 16000 });
    const { stdout, stderr } = await workspace().run(
      ['denoise', '-', '-', '--reduction', '24'],
      wav([joined(noise, note)]),
    );
    const drop = decibels(power(noise) / power(samplesOf(stdout).subarray(0, 3.9 * 16000)));
    expect(drop).toBeGreaterThan(20);
    const [, said, before] = /^kalmonic: standard output: noise down (\S+) dB, from (\S+) to .*\n$/.exec(stderr)!;
    expect(Math.abs(Number(said) - drop)).toBeLessThan(1.5);
    expect(Math.abs(Number(before) - decibels(power(noise)))).toBeLessThan(1);
  });

  it('treats a pair as two microphones with --split-channels', async () => {
    const { run } = workspace();
    const pair = [voice, whiteNoise(voice.length, 0.1)];
    const split = await run(['denoise', '-', '-', '--split-channels'], wav(pair));
    for (const channel of [0, 1]) {
      const alone = await run(['denoise', '-', '-'], wav([pair[channel]]));
      expect(distance([samplesOf(split.stdout, channel)], [samplesOf(alone.stdout)])).toBe(0);
    }
  });

  it.each([
    ['8-bit mono of odd length', 1, 1001, { bits: 8, rate: 8000 }],
    ['16-bit stereo, shorter than the delay', 2, 3, { rate: 192000 }],
    ['24-bit 5.1', 6, 4001, { bits: 24, speakers: 0x3f, rate: 48000 }],
    ['24 bits in 32', 2, 999, { bits: 32, validBits: 24, speakers: 3, rate: 22050 }],
    ['64-bit float', 3, 999, { bits: 64, float: true, rate: 44100 }],
  ])('gives back %s byte for byte when bypassed', async (_, count, length, options) => {
    const channels = Array.from({ length: count }, (_, seed) => exactSamples(length, options.bits ?? 16, seed));
    const { stdout } = await workspace().run(['denoise', '--bypass', '-', '-'], wav(channels, options));
    const [found, wanted] = [stdout, wav(channels, options)].map(chunksOf);
    expect([found['fmt '], found.data.equals(wanted.data)]).toEqual([wanted['fmt '], true]);
  });

  it('gives the same result for the same audio in any lossless form, whatever its name', async () => {
    const forms = {
      'a.mp3': wav([voice]),
      'b.wav': flac([voice]),
      'c.flac': oggFlac([voice]),
      d: wav([voice], { container: 'RIFX', dataSize: -1 }),
    };
    const { run, read } = workspace(forms, WITHOUT_FFMPEG);
    for (const name of Object.keys(forms)) await run(['denoise', name, `${name}.wav`]);
    const [first, ...others] = Object.keys(forms).map((name) => samplesOf(read(`${name}.wav`)));
    expect(first.length).toBe(voice.length);
    expect(others.map((samples) => distance([samples], [first]))).toEqual([0, 0, 0]);
  });

  it('treats each of more than two channels as it would that channel alone', async () => {
    const { run } = workspace();
    const three = await run(['denoise', '-', '-'], wav([whiteNoise(voice.length, 0.1), voice.map(() => 0), voice]));
    const one = await run(['denoise', '-', '-'], wav([voice]));
    expect(distance([samplesOf(three.stdout, 2)], [samplesOf(one.stdout)])).toBe(0);
  });

  it('writes 16 bits for MP3, with the length of the recording', async () => {
    const { run, read } = workspace({ in: lena('lena.mp3') }, WITHOUT_FFMPEG);
    await run(['denoise', 'in', 'out.wav', '--bypass']);
    const [found, wanted] = [read('out.wav'), lena('lena.wav')].map(chunksOf);
    expect([found['fmt '], found.data.length]).toEqual([wanted['fmt '].subarray(0, 16), wanted.data.length]);
  });

  it('copies metadata chunks from before and after the audio, but not stale peak data', async () => {
    const file = wav([voice.subarray(1)], {
      bits: 24,
      before: [chunk('bext', 'take 1!'), chunk('PEAK', 'old')],
      after: [chunk('cue ', 'marks')],
    });
    const { run, read } = workspace({ in: file });
    expect((await run(['denoise', 'in', 'out', '-q'])).stderr).toBe('');
    const chunks = chunksOf(read('out'));
    expect(Object.keys(chunks)).toEqual(['fmt ', 'bext', 'data', 'cue ']);
    expect(chunks).toMatchObject({ bext: bytes('take 1!'), 'cue ': bytes('marks') });
    expect((await run(['denoise', 'in', '-'])).stderr).toMatch(/warning: metadata that follows the audio/);
  });

  it("puts a FLAC file's tags in INFO, and all of them in ID3, with no ffmpeg", async () => {
    const tags = ['title=Café = ☕', 'ARTIST=A', 'ARTIST=B', 'MOOD=calm', 'REPLAYGAIN_TRACK_GAIN=-3 dB'];
    const { run, read } = workspace({ in: flac([voice], { tags }) }, WITHOUT_FFMPEG);
    expect((await run(['denoise', 'in', 'out', '-q'])).stderr).toMatch(/^[^\n]*ID3 chunk will show "mood"\n$/);
    const { LIST, 'id3 ': tag } = chunksOf(read('out'));
    expect(LIST).toEqual(bytes('INFO', chunk('INAM', Buffer.from('Café = ☕\0')), chunk('IART', 'A; B\0')));
    expect(['calm', '-3 dB'].map((text) => tag.includes(Buffer.from(text, 'utf16le')))).toEqual([true, false]);
  });

  it('warns of clipping, which --float avoids', async () => {
    // A square wave's harmonics overshoot it.
    const square = tone({ hz: 200, seconds: 1.5, sampleRate: 16000, partials: [1] }).map((x) => 0.999 * Math.sign(x));
    const { run } = workspace({ in: wav([square]) });
    const args = ['denoise', 'in', '-', '--mode', 'instrument', '--listen', 'harmonics', '-q'];
    expect(await run(args)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/warning: \d+ samples .* clipped/),
    });
    const { stdout, stderr } = await run([...args, '--float']);
    expect([stderr, samplesOf(stdout).some((x) => x > 1)]).toEqual(['', true]);
  });

  it('warns once of float samples that the engine cannot take', async () => {
    const samples = new Float32Array(40_000).map((_, i) => [NaN, 32767, 2][i % 3]);
    const { stdout, stderr } = await workspace().run(['denoise', '-', '-', '--bypass'], wav([samples], FLOAT));
    expect(stderr).toMatch(/^kalmonic: warning: .* are taken as silence\n$/);
    expect([...samplesOf(stdout).subarray(0, 3)]).toEqual([0, 0, 2]);
  });

  it('marks an unknown length as unknown in a pipe, and fills it in for a redirected file', async () => {
    const { shell, read } = workspace({ in: wav([voice], { dataSize: -1 }) });
    await shell('kalmonic denoise in - | cat >piped; kalmonic denoise in - >file; kalmonic denoise in - >>appended');
    expect(samplesOf(read('file')).length).toBe(voice.length);
    expect(read('piped').readInt32LE(read('piped').indexOf('data') + 4)).toBe(-1);
    expect(
      read('piped')
        .subarray(-2 * voice.length)
        .equals(chunksOf(read('file')).data),
    ).toBe(true);
    expect(read('appended').equals(read('piped'))).toBe(true);
  });

  it('takes no more memory for 400 MB of WAV than for 40', async () => {
    const file = wav([whiteNoise(62_500, 0.1), whiteNoise(62_500, 0.1, 2)], {
      bits: 64,
      float: true,
      rate: 192000,
      dataSize: -1,
    });
    async function peakMegabytes(megabytes: number) {
      const report = "process.on('exit', () => process.stderr.write(String(process.resourceUsage().maxRSS / 1024)))";
      const { child, ended } = workspace().start(['denoise', '-', '/dev/null', '--mode', 'tuner'], report);
      child.stdin.write(file);
      for (let sent = 1; sent < megabytes; sent++) {
        if (!child.stdin.write(file.subarray(44))) await once(child.stdin, 'drain');
      }
      child.stdin.end();
      return Number((await ended).stderr);
    }
    const [short, long] = [await peakMegabytes(40), await peakMegabytes(400)];
    expect(long).toBeLessThan(Math.min(200, short + 40));
  });
});
