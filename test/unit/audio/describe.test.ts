import { expect, it } from 'vitest';
import { describeExternal } from '../../../host/audio/read/describe.js';
import { lena, samplesOf } from '../cli/files.js';

const SECONDS = samplesOf(lena('lena.wav')).length / 44100;

it.each([
  ['lena-24.aiff', 44100, 24],
  ['lena-f32.caf', 44100, 32],
  ['lena.m4a', 44100, undefined],
  ['lena.aac', 44100, undefined],
  ['lena.webm', 48000, undefined],
])('gives the rate, depth and length of %s', async (name, sampleRate, bits) => {
  const found = (await describeExternal(new Blob([lena(name)])))!;
  expect([found.sampleRate, found.bits]).toEqual([sampleRate, bits]);
  expect(Math.abs(found.frames / sampleRate - SECONDS)).toBeLessThan(0.1);
});

it('makes nothing of a file that is not audio, or breaks off in its header', async () => {
  for (const file of [lena('readme.md'), lena('lena.aiff').subarray(0, 14)]) {
    expect(await describeExternal(new Blob([file]))).toBeUndefined();
  }
});
