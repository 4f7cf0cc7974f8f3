import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PcmEncoder, pcmDecoder } from '../../../host/audio/pcm.js';
import { wavHeader } from '../../../host/audio/wav-header.js';
import { joined } from '../../support/signals.js';
import { decode, distance, openBytes } from './decode.js';
import { bytes, chunk, chunksOf, exactSamples, id3, le, lena, samplesOf, wav } from './files.js';

const audio = [exactSamples(301, 16, 1), exactSamples(301, 16, 2)];
const patched = (file: Buffer, at: number, value: Buffer) =>
  bytes(file.subarray(0, at), value, file.subarray(at + value.length));

describe('reading WAV', () => {
  it('is exact for any depth, container and channel count, however the bytes arrive', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(
          ...[8, 16, 24, 32].map((bits) => ({ bits })),
          ...[32, 64].map((bits) => ({ bits, float: true })),
        ),
        fc.constantFrom(
          {},
          { speakers: 0 },
          { speakers: 0, container: 'RIFX' as const },
          ...(['RIFX', 'RF64', 'BW64'] as const).map((container) => ({ container })),
        ),
        fc.record({ count: fc.integer({ min: 1, max: 7 }), length: fc.integer({ min: 1, max: 200 }) }),
        fc.integer({ min: 1, max: 300 }),
        async (depth, form, { count, length }, step) => {
          const channels = Array.from({ length: count }, (_, seed) => exactSamples(length, depth.bits, seed));
          const found = await decode(wav(channels, { ...depth, ...form, rate: 44100 }), step);
          expect(distance(found.channels, channels)).toBe(0);
          expect(found).toMatchObject({ format: { sampleRate: 44100, samples: { bits: depth.bits } }, warnings: [] });
        },
      ),
      { seed: 1, numRuns: 150 },
    ));

  it.each(['logic/lena-24.wav', 'audacity/lena-32.wav'])('reads %s as that editor wrote it', async (name) => {
    const { channels, warnings } = await decode(lena(name));
    expect(distance(channels, [samplesOf(lena('lena.wav'))])).toBeLessThanOrEqual(2 ** -14);
    expect(warnings).toEqual([]);
  });

  it.each([0xffffffff, 0x7fffffff, 0x7ffff000, 0x80000000, 0])('takes a length of %d as unknown', async (dataSize) => {
    expect(distance((await decode(wav(audio, { dataSize }))).channels, audio)).toBe(0);
  });

  it("takes SoX's rounded length, a padded stream and an unfinished RF64 as unknown", async () => {
    const odd = [audio[0]];
    expect(distance((await decode(wav(odd, { bits: 24, dataSize: 0x7fffefff }))).channels, odd)).toBe(0);
    expect(distance((await decode(wav(audio, { container: 'RF64', dataSize: 0 }))).channels, audio)).toBe(0);
  });

  it('finds the audio among odd, unpadded and trailing chunks, and after an ID3 tag', async () => {
    const before = [chunk('bext', 'odd'), bytes('iXML', le(4, 5), 'short'), chunk('JUNK', 'xx')];
    const found = await decode(bytes(id3('tag'), wav(audio, { before, after: [chunk('cue ', 'marks')] })));
    expect(distance(found.channels, audio)).toBe(0);
    expect(found.chunks.map(({ id }) => id)).toEqual(['bext', 'iXML', 'id3 ', 'cue ']);
  });

  it.each([
    ['with its first field swapped, as libsndfile writes it', '0000000100000010'],
    ['with its first two bytes swapped, as SoX writes it', '0001000000001000'],
    ['as it is in RIFF', '0100000000001000'],
  ])('reads big-endian extensible WAV whose GUID is %s', async (_, start) => {
    const file = patched(wav(audio, { container: 'RIFX', speakers: 3 }), 44, Buffer.from(start, 'hex'));
    expect(distance((await decode(file)).channels, audio)).toBe(0);
  });

  describe('from an interrupted recorder', () => {
    const take = [0, 1].map((seed) => joined(new Float32Array(100), exactSamples(2000, 16, seed)));
    const whole = wav(take);
    const ZEROS = Buffer.alloc(3_000_001);
    const unfinished = /header was never finished/;
    it.each([
      ['zeros before the audio', bytes(whole.subarray(0, 36), ZEROS, whole.subarray(36))],
      ['zeros before the format', bytes(whole.subarray(0, 12), ZEROS, whole.subarray(12))],
      ['zeros after the audio', bytes(whole, ZEROS)],
      ['zeros for its sizes', patched(patched(whole, 4, le(4, 0)), 40, le(4, 0))],
      ["zeros for the audio's header", patched(whole, 36, le(8, 0)), unfinished],
      ['sizes that are out of date', patched(patched(whole, 4, le(4, 236)), 40, le(4, 200)), unfinished],
      ['half of a last sample', bytes(wav(take, { dataSize: 0 }), [1, 2]), /middle of a sample/],
    ])('is read whole with %s', async (_, file, warning?: RegExp) => {
      const { channels, warnings } = await decode(file);
      expect(distance(channels, take)).toBe(0);
      expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
    });

    it('is refused if it holds nothing but zeros', async () => {
      await expect(decode(bytes(whole.subarray(0, 36), ZEROS))).rejects.toThrow(/^empty: only zeros follow/);
      await expect(decode(bytes(whole.subarray(0, 12), ZEROS))).rejects.toThrow(/^damaged: .* zeros where its format/);
    });

    it('is distinguished from a finished file with an appended tag', async () => {
      const { channels } = await decode(bytes(whole, id3('x'.repeat(5000))));
      expect(distance(channels, take)).toBe(0);
    });
  });

  it('warns of audio past the length that the header gives', async () => {
    const { channels, warnings } = await decode(wav(audio, { dataSize: 400 }));
    expect([channels[0].length, warnings.length]).toEqual([100, 1]);
  });

  it.each([
    ['no channels', 22, le(2, 0), /0 channels/],
    ['65535 channels', 22, le(2, 65535), /65535 channels/],
    ['a rate of 0', 24, le(4, 0), /sample rate of 0 Hz/],
    ['a rate of 4 GHz', 24, le(4, 4e9), /sample rate of 4000000000 Hz; from 8000 to 192000/],
    ['0 bits', 34, le(2, 0), /0-bit integer/],
    ['a wrong block size', 32, le(2, 0), /block size of 0/],
    ['ADPCM', 20, le(2, 0x11), /IMA ADPCM/],
    ['a 4 GB format chunk', 16, le(4, 4e9), /format chunk claims 4000000000/],
    ['no format chunk', 12, bytes('what'), /no format chunk/],
    ['4 GB of audio', 40, le(4, 4e9), /^truncated: the header promises 4000000000 bytes of audio, but only 1204/],
  ])('names the cause of %s', (_, at, value, message) =>
    expect(decode(patched(wav(audio), at, value))).rejects.toThrow(message),
  );

  it('calls a file that is cut anywhere truncated', async () => {
    const file = wav([audio[0].subarray(0, 20)], { container: 'RF64', speakers: 4, before: [chunk('LIST', 'INFO')] });
    for (let length = 4; length < file.length; length++) {
      await expect(decode(file.subarray(0, length))).rejects.toThrow(/^truncated/);
    }
  });
});

describe('writing WAV', () => {
  const mono = (encoding: 'integer' | 'a-law' | 'mu-law', width: number, bits = 8 * width) => ({
    sampleRate: 8000,
    channels: 1,
    samples: { encoding, bytes: width, bits },
  });

  it.each([
    ['a-law', [0xd5, 0xaa, 0x2a], [8, 32256, -32256]],
    ['mu-law', [0xff, 0x80, 0x00, 0xef], [0, 32124, -32124, 132]],
  ] as const)('follows G.711 for %s, and round-trips every code', (law, codes, levels) => {
    const read = pcmDecoder(mono(law, 1), true);
    expect([...read(Uint8Array.from(codes))[0]].map((x) => x * 32768)).toEqual(levels);
    const all = read(new Uint8Array(256).map((_, code) => code));
    expect(distance(read(new PcmEncoder(mono(law, 1)).encode(all)), all)).toBe(0);
  });

  it('clips samples past full scale, counts them, and leaves unused bits zero', () => {
    const encoder = new PcmEncoder(mono('integer', 3, 20));
    const written = Buffer.from(encoder.encode([Float32Array.of(1.5, -1.5, 1, 1 / 3)]));
    expect([0, 3, 6, 9].map((at) => written.readIntLE(at, 3))).toEqual([0x7ffff0, -0x800000, 0x7ffff0, 0x2aaab0]);
    expect(encoder.clipped).toBe(2);
  });

  it('turns into RF64 past 4 GB, in the header space that it reserved', async () => {
    const header = wavHeader(mono('integer', 2), []);
    const long = Buffer.from(header(3e9));
    expect([long.length, long.toString('latin1', 0, 4)]).toEqual([header(undefined).length, 'RF64']);
    expect([20, 28, 36].map((at) => Number(long.readBigUInt64LE(at)))).toEqual([long.length - 8 + 6e9, 6e9, 3e9]);
    expect((await openBytes(long, () => {})).frames).toBe(3e9);
    expect(chunksOf(bytes(header(2), [1, 2, 3, 4])).data).toEqual(bytes([1, 2, 3, 4]));
  });
});
