import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Resampler } from '../../../host/speech/resampler.js';
import { decibels, joined, power, snr, tone, whiteNoise } from '../../support/signals.js';

const sine = (hz: number, sampleRate: number) => tone({ hz, seconds: 0.1, sampleRate, partials: [1] });
const middle = (samples: Float32Array) => samples.subarray(samples.length / 4, -samples.length / 4);

function convert(pieces: Float32Array[], from: number, to: number) {
  const resampler = new Resampler(from, to);
  return joined(...pieces.map((piece) => resampler.process(piece)), resampler.drain());
}

test.each([
  [48000, 16000],
  [44100, 16000],
  [44100, 24000],
  [8000, 16000],
  [16000, 16000],
  [192000, 8000],
  [47990, 16000],
])('from %i to %i Hz, a tone keeps its level and time to 70 dB', (from, to) => {
  for (const share of [0.05, 0.88]) {
    const hz = (share * Math.min(from, to)) / 2;
    expect(snr(middle(convert([sine(hz, from)], from, to)), middle(sine(hz, to)))).toBeGreaterThan(70);
  }
});

test.each([8050, 9000, 15000, 20000])('a tone at %i Hz is 75 dB down at 16 kHz', (hz) => {
  const input = sine(hz, 44100);
  expect(decibels(power(middle(convert([input], 44100, 16000))) / power(input))).toBeLessThan(-75);
});

test('the output does not depend on the block length', () => {
  const rate = fc.constantFrom(8000, 16000, 22050, 48000);
  const input = whiteNoise(2000, 0.1);
  const property = fc.property(rate, rate, fc.array(fc.nat(input.length)), (from, to, cuts) => {
    const edges = [0, ...cuts.sort((a, b) => a - b), input.length];
    const output = convert(
      edges.slice(1).map((edge, i) => input.subarray(edges[i], edge)),
      from,
      to,
    );
    expect(output).toEqual(convert([input], from, to));
    expect(output.length).toBe(Math.ceil((input.length * to) / from));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
