// `speech` mode in the situations that break denoisers.
import { expect, test } from 'vitest';
import { siSdr } from '../../bench/speech/metrics.js';
import { resample } from '../../bench/speech/resample.js';
import {
  atRms,
  fromDecibels,
  joined,
  RATE,
  scaled,
  seeded,
  silence,
  span,
  sum,
  tone,
  whiteNoise,
} from '../../support/signals.js';
import { cut, denoised, FRICATIVES, improvement, inNoise, kept, resonantNoise } from './sounds.js';
import { talk, vowel } from './sounds.js';

const speech = talk(3);
const { clean, noisy } = inNoise(speech, 5);
const spreadOf = (values: number[]) => Math.max(...values) - Math.min(...values);

test('the same clip gains within 1.5 dB at every sample rate', async () => {
  const narrow = [clean, noisy].map((samples) => resample(samples, RATE, 8000));
  const gains = [];
  for (const sampleRate of [8000, 16000, 22050, 44100, 48000, 96000, 192000]) {
    const [wanted, input] = narrow.map((samples) => resample(samples, 8000, sampleRate));
    gains.push(improvement(wanted, input, await denoised(input, { sampleRate })));
  }
  expect(spreadOf(gains)).toBeLessThan(1.5);
  expect(Math.min(...gains)).toBeGreaterThan(5);
});

test('the same clip gains within 0.5 dB from −10 to −60 dBFS, and is never muted', async () => {
  const gains = [];
  for (const level of [-10, -25, -45, -60]) {
    const input = atRms(noisy, fromDecibels(level));
    const output = scaled(await denoised(input), noisy[0] / input[0]);
    gains.push(improvement(clean, noisy, output));
    expect(kept(clean, output, 1, 4)).toBeGreaterThan(-1.5);
  }
  expect(spreadOf(gains)).toBeLessThan(0.5);
});

test('a quiet voice is heard at once after a loud one', async () => {
  const both = joined(speech, silence(0.5), scaled(talk(2, 210), fromDecibels(-35)), silence(0.1));
  const output = await denoised(sum(both, whiteNoise(both.length, 1e-4)));
  expect(kept(both, output, 3.5, 4.5)).toBeGreaterThan(-3);
});

test('telephone-band speech is denoised as usual', async () => {
  const below = (samples: Float32Array, hz: number) => resample(resample(samples, RATE, 2 * hz), 2 * hz, RATE);
  const telephone = (samples: Float32Array) => sum(below(samples, 3400), scaled(below(samples, 300), -1));
  const call = inNoise(telephone(speech), 5, 1, (length) => telephone(whiteNoise(length, 1)));
  const output = await denoised(call.noisy);
  expect(improvement(call.clean, call.noisy, output)).toBeGreaterThan(5);
  expect(cut(call.noisy, output, 4.2, 4.9)).toBeGreaterThan(20);
});

test.each(['s', 'f'] as const)('an opening "%s" after 3 s of noise loses under 3 dB', async (name) => {
  const word = inNoise(
    joined(
      FRICATIVES[name](),
      vowel(0, () => 140, 0.3),
    ),
    15,
    3,
  );
  expect(kept(word.clean, await denoised(word.noisy), 3, 3.1)).toBeGreaterThan(-3);
});

test.each([10, 60])('speech from the very first sample is not learned as noise, at %i dB SNR', async (snrDb) => {
  const abrupt = inNoise(span(speech, 0.06, 3), snrDb, 0);
  const output = await denoised(abrupt.noisy);
  expect(kept(abrupt.clean, output, 0, 0.3)).toBeGreaterThan(-2);
  expect(kept(abrupt.clean, output, 0.3, 2)).toBeGreaterThan(-1);
});

test.each([
  ['jumps by 15 dB', fromDecibels(-15)],
  ['starts after digital silence', 0],
])('noise that %s is suppressed again within 2 s', async (_, before) => {
  for (const noise of [whiteNoise(5 * RATE, 0.03), atRms(resonantNoise(5, 200, 600, 1), 0.03)]) {
    const input = noise.map((value, i) => (i < 2 * RATE ? before * value : value));
    expect(cut(input, await denoised(input), 3.5, 4)).toBeGreaterThan(20);
  }
});

test('clean speech passes unharmed', async () => {
  const output = await denoised(clean);
  expect(siSdr(clean.subarray(0, output.length), output)).toBeGreaterThan(30);
});

const partialsOf = (hz: number, seconds: number, partials: number[]) => tone({ hz, seconds, partials, seed: 1 });
const APPLIANCES: Record<string, (seconds: number) => Float32Array> = {
  'a fan': (seconds) =>
    sum(atRms(resonantNoise(seconds, 150, 900, 2), 1), partialsOf(93, seconds, [0.4, 0.25, 0.15, 0.1])),
  'air conditioning': (seconds) => sum(atRms(resonantNoise(seconds, 60, 120, 3), 1), whiteNoise(seconds * RATE, 0.15)),
  'a vacuum cleaner': (seconds) =>
    sum(atRms(resonantNoise(seconds, 2000, 5000, 4), 1), partialsOf(2900, seconds, [0.6, 0.3])),
  'a whining power supply': (seconds) => sum(whiteNoise(seconds * RATE, 1), partialsOf(11000, seconds, [1.5])),
};

test.each(Object.keys(APPLIANCES))('%s falls by 20 dB in pauses, and speech comes out clearer', async (name) => {
  const room = inNoise(speech, 5, 2, (length) => APPLIANCES[name](length / RATE));
  const output = await denoised(room.noisy);
  expect(cut(room.noisy, output, 1.5, 2)).toBeGreaterThan(20);
  expect(cut(room.noisy, output, 5.3, 5.9)).toBeGreaterThan(20);
  expect(improvement(room.clean, room.noisy, output)).toBeGreaterThan(5);
});

test.each([
  ['keys', (seed: number) => resonantNoise(0.04, 2500, 3000, seed).map((value, i) => value * Math.exp(-i / 200))],
  ['clatter', (seed: number) => tone({ hz: 1900 + 70 * seed, seconds: 0.2, stretch: 0.3, decay: 30, seed })],
  [
    'birds',
    (seed: number) =>
      tone({ hz: (time) => 3000 + 90 * seed + 9000 * time, seconds: 0.1, partials: [1] }).map(
        (value, i) => value * Math.sin((Math.PI * i) / 4800),
      ),
  ],
])('%s between words are held down by 10 dB', async (_, event) => {
  const { uniform } = seeded(3);
  const events = joined(
    ...Array.from({ length: 60 }, (_, seed) => joined(event(seed % 9), silence(0.06 + 0.2 * uniform()))),
  );
  const desk = inNoise(speech, 10, 2, (length) => sum(atRms(events.subarray(0, length), 1), whiteNoise(length, 0.05)));
  const output = await denoised(desk.noisy);
  expect(cut(desk.noisy, output, 5.2, 5.95)).toBeGreaterThan(10);
  expect(kept(desk.clean, output, 2, 5)).toBeGreaterThan(-1);
});

test('a greater reduction deepens the pauses, and leaves the voice as it was', async () => {
  const [usual, deepest] = [await denoised(noisy, { reduction: 25 }), await denoised(noisy, { reduction: 60 })];
  expect(siSdr(span(usual, 1.1, 3.9), span(deepest, 1.1, 3.9))).toBeGreaterThan(45);
  expect(cut(noisy, deepest, 0.4, 0.9)).toBeGreaterThan(cut(noisy, usual, 0.4, 0.9) + 10);
});

test('what is left of steady noise is smooth: no musical tones and no pumping', async () => {
  const output = await denoised(noisy);
  const cuts = Array.from({ length: 30 }, (_, i) => cut(noisy, output, 4.3 + 0.02 * i, 4.32 + 0.02 * i));
  expect(spreadOf(cuts)).toBeLessThan(3);
});
