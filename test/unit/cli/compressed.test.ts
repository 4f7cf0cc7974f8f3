import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { joined, scaled, snr } from '../../support/signals.js';
import { decode, distance } from './decode.js';
import { bytes, exactSamples, id3, le, lena, samplesOf } from './files.js';
import { flac, flacParts, oggFlac, oggPages, sealed } from './flac-files.js';

const original = samplesOf(lena('lena.wav'));
const audio = [exactSamples(1700, 16, 1), exactSamples(1700, 16, 2)];
const ID3_V1 = 'TAG'.padEnd(128);
const flipped = (file: Buffer, at: number) => Buffer.from(file).fill(file[at] ^ 0x10, at, at + 1);

describe('FLAC', () => {
  it('gives the samples whose MD5 a real encoder stored', async () => {
    const file = lena('lena.flac');
    const samples = Int16Array.from((await decode(file)).channels[0], (x) => x * 32768);
    expect(createHash('md5').update(samples).digest('hex')).toBe(file.toString('hex', 26, 42));
  });

  it('is exact at any depth and length, bare or in Ogg, with its length known or not', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(8, 12, 16, 24, 32),
        fc.constantFrom(1, 2, 2, 8),
        fc.integer({ min: 1, max: 2100 }),
        async (bits, count, length) => {
          const channels = Array.from({ length: count }, (_, seed) => exactSamples(length, bits, seed));
          const tagged = bytes(id3('tag'), flac(channels, { bits, total: 0 }), ID3_V1);
          for (const file of [flac(channels, { bits }), tagged, oggFlac(channels, { bits })]) {
            expect(distance((await decode(file, 999)).channels, channels)).toBe(0);
          }
        },
      ),
      { seed: 1, numRuns: 15 },
    ));

  it('is exact in every stereo layout, and for a constant channel', async () => {
    const steady = [audio[0], audio[0].map(() => -0.25), audio[1]];
    for (const channels of [audio, steady]) expect(distance((await decode(flac(channels))).channels, channels)).toBe(0);
  });

  it('detects truncation, a flipped bit and a lost frame', async () => {
    const parts = flacParts(audio);
    await expect(decode(flac(audio).subarray(0, -1))).rejects.toThrow(/^truncated: its audio breaks off at 0.09 s/);
    await expect(decode(flac(audio, { total: 0 }).subarray(0, -500))).rejects.toThrow(/^truncated/);
    await expect(decode(flipped(flac(audio), 500))).rejects.toThrow(/^damaged: the FLAC frame at 0.00 s/);
    await expect(decode(bytes(...parts.slice(0, 3), ...parts.slice(4)))).rejects.toThrow(
      /^damaged: FLAC frames are missing at 0.03 s/,
    );
  });

  it('reads what a file holds when it was trimmed or joined without decoding', async () => {
    const [info, tags, ...frames] = flacParts(audio);
    const trimmed = await decode(bytes(info, tags, frames[1], frames[2]));
    expect(
      distance(
        trimmed.channels,
        audio.map((samples) => samples.subarray(500, 1500)),
      ),
    ).toBe(0);
    expect(trimmed.warnings).toEqual([expect.stringMatching(/holds 0.06 s of the 0.11 s that its header gives/)]);
    const twice = audio.map((samples) => joined(samples, samples));
    for (const file of [bytes(flac(audio), ...frames), bytes(flac(audio), flac(audio))]) {
      expect(distance((await decode(file)).channels, twice)).toBe(0);
    }
  });

  it('refuses a second header at another rate', () =>
    expect(decode(bytes(flac(audio), flac(audio, { rate: 8000 })))).rejects.toThrow(/sample rate changes at 0.11 s/));

  it('keeps tags and the loudspeaker layout', async () => {
    const tags = ['title=Café = ☕', 'ARTIST=A', 'ARTIST=B', 'OTHER=x', 'WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x0030'];
    const found = await decode(flac(audio, { tags }));
    expect(Object.fromEntries(found.tags!.text)).toEqual({ title: 'Café = ☕', artist: 'A; B', other: 'x' });
    expect(found.format.speakers).toBe(0x30);
  });
});

describe('MP3', () => {
  const file = lena('lena.mp3');
  const frames = file.subarray(file.indexOf(Buffer.of(0xff, 0xfb)));

  it("has the original's length and timing, without the encoder delay and padding", async () => {
    const { channels, format } = await decode(file);
    expect([format.sampleRate, channels.length, channels[0].length]).toEqual([44100, 1, original.length]);
    expect(snr(channels[0], original)).toBeGreaterThan(15);
  });

  it('reads files that were joined end to end, tags and all, and keeps the first tag', async () => {
    const { channels, chunks, warnings } = await decode(bytes(id3('one'), frames, ID3_V1, id3('two'), frames, ID3_V1));
    expect([channels[0].length, chunks, warnings]).toEqual([
      2 * original.length,
      [{ id: 'id3 ', body: new Uint8Array(id3('one')) }],
      [],
    ]);
  });

  it('starts in the middle of a stream, and skips other data with a warning', async () => {
    const second = frames.indexOf(Buffer.of(0xff, 0xfb), 20_000);
    const { channels, warnings } = await decode(
      bytes(frames.subarray(1000, second), 'x'.repeat(999), frames.subarray(second)),
    );
    expect(Math.abs(channels[0].length - original.length)).toBeLessThan(6 * 1152);
    expect(warnings).toEqual([expect.stringMatching(/is not MP3/)]);
  });

  it('detects truncation inside a frame or between two', async () => {
    await expect(decode(frames.subarray(0, 5000))).rejects.toThrow(/^truncated: it ends inside the MP3 frame/);
    const whole = frames.subarray(0, frames.indexOf(Buffer.of(0xff, 0xfb), 5000));
    await expect(decode(whole)).rejects.toThrow(/^truncated: the header promises \d+ MP3 frames/);
  });
});

describe('Ogg', () => {
  it("gives Vorbis the original's length and timing", async () => {
    const { channels } = await decode(lena('lena.ogg'));
    expect(channels[0].length).toBe(original.length);
    expect(snr(channels[0], original)).toBeGreaterThan(15);
  });

  it("gives Opus the original's length and timing at 48 kHz, with its header's gain", async () => {
    const [head, ...rest] = oggPages(lena('lena.opus'));
    le(2, -6 * 256).copy(head, 28 + 16);
    const { channels, format } = await decode(bytes(sealed(head), ...rest));
    const ratio = 48000 / 44100;
    expect(format.sampleRate).toBe(48000);
    expect(Math.abs(channels[0].length - original.length * ratio)).toBeLessThanOrEqual(1);
    const resampled = original.map((_, i) => channels[0][Math.round(i * ratio)] ?? 0);
    expect(snr(resampled, scaled(original, 10 ** (-6 / 20)))).toBeGreaterThan(12);
  });

  it('joins chained streams, and skips a stream of another codec', async () => {
    const other = oggPages(oggFlac([audio[0]], { serial: 1 }));
    sealed(other[0].fill('fishead', 28, 35));
    const [opening, ...rest] = oggPages(oggFlac(audio));
    const mixed = bytes(other[0], opening, ...other.slice(1, 4), ...rest, ...other.slice(4));
    const { channels } = await decode(bytes(mixed, oggFlac(audio, { serial: 8 })));
    expect(
      distance(
        channels,
        audio.map((samples) => joined(samples, samples)),
      ),
    ).toBe(0);
    await expect(decode(bytes(...other))).rejects.toThrow(/no Vorbis, Opus or FLAC/);
    await expect(decode(bytes(oggFlac(audio), oggFlac([audio[0]])))).rejects.toThrow(
      /differ in sample rate or channel/,
    );
  });

  it.each(['lena.ogg', 'lena.opus'])('reads %s with no end flag, alone or before another stream', async (name) => {
    const pages = oggPages(lena(name)).slice(0, 5);
    const [whole] = (await decode(lena(name))).channels;
    const open = await decode(bytes(...pages));
    const { length } = open.channels[0];
    const preSkip = name.endsWith('opus') ? pages[0].readUInt16LE(28 + 10) : 0;
    expect(length).toBe(Number(pages[4].readBigInt64LE(6)) - preSkip);
    expect(distance(open.channels, [whole.subarray(0, length)])).toBe(0);
    expect(open.warnings).toEqual([expect.stringMatching(/never closed/)]);
    expect(distance((await decode(bytes(...pages, lena(name)))).channels, [joined(open.channels[0], whole)])).toBe(0);
    await expect(decode(bytes(...pages).subarray(0, -9))).rejects.toThrow(/^truncated: it ends inside the Ogg page/);
  });

  it('detects truncation, a flipped bit and a lost page', async () => {
    const pages = oggPages(oggFlac(audio));
    await expect(decode(oggFlac(audio).subarray(0, -9))).rejects.toThrow(/^truncated: it ends inside the Ogg page/);
    await expect(decode(bytes(...pages.slice(0, -1)))).rejects.toThrow(/^truncated: its audio breaks off/);
    await expect(decode(flipped(oggFlac(audio), 900))).rejects.toThrow(/^damaged: the Ogg page at byte \d+ fails/);
    await expect(decode(bytes(...pages.slice(0, 6), ...pages.slice(7)))).rejects.toThrow(/pages are missing/);
  });
});

it.each([
  ['lena.aiff', 'AIFF'],
  ['lena.caf', 'CAF'],
  ['lena.m4a', 'MP4'],
  ['lena.aac', 'AAC'],
  ['lena.webm', 'WebM'],
  ['lena.raw', 'not a known audio format'],
  ['readme.md', 'not a known audio format'],
])('rejects %s as unsupported, naming it %s', (name, cause) =>
  expect(decode(lena(name))).rejects.toThrow(`unsupported: ${cause}`),
);
