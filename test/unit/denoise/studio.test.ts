// The `studio` latency and `dereverb` in `speech` mode, on a recorded voice.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createEngine } from '../../../worklet/engine.js';
import { convolve } from '../../bench/common/convolve.js';
import { recordedVoice } from '../../bench/common/sounds.js';
import { siSdr } from '../../bench/speech/metrics.js';
import { resample } from '../../bench/speech/resample.js';
import { atRms, decibels, joined, power, RATE, scaled, silence, span, sum, whiteNoise } from '../../support/signals.js';
import { cut, denoised, FRICATIVES, improvement, inNoise, kept, talk, vowel } from './sounds.js';

const latency = 'studio';
const voice = atRms(span(recordedVoice(), 0, 5), 0.05);
const { clean, noisy } = inNoise(voice, 5);

test.each([8000, 11025, 16000, 22050, 32000, 37800, 44100, 48000, 96000, 384000])(
  'at %i Hz latencySamples is the delay of a click to the sample, and at most 32 ms',
  async (sampleRate) => {
    const engine = await createEngine({ sampleRate, latency, reduction: 0 });
    const sound = Float32Array.from({ length: sampleRate / 10 }, (_, i) => Number(i === 100));
    engine.process([sound], [sound]);
    expect(sound.indexOf(1)).toBe(100 + engine.latencySamples);
    expect(engine.latencySamples / sampleRate).toBeLessThanOrEqual(0.032);
  },
);

test('studio latency gains more SI-SDR than low latency, and the same within 1 dB at every sample rate', async () => {
  const narrow = [clean, noisy].map((samples) => resample(span(samples, 0, 4), RATE, 8000));
  const gains = [];
  for (const sampleRate of [8000, 16000, 22050, 37800, 44100, 48000, 96000]) {
    const [wanted, input] = narrow.map((samples) => resample(samples, 8000, sampleRate));
    gains.push(improvement(wanted, input, await denoised(input, { sampleRate, latency })));
  }
  expect(Math.max(...gains) - Math.min(...gains)).toBeLessThan(1);
  expect(Math.min(...gains)).toBeGreaterThan(
    improvement(narrow[0], narrow[1], await denoised(narrow[1], { sampleRate: 8000 })),
  );
});

test('the band above 8 kHz is kept in a word, and cleaned in a pause', async () => {
  const treble = (samples: Float32Array) =>
    sum(samples, scaled(resample(resample(samples, RATE, 16000), 16000, RATE), -1));
  const word = inNoise(
    joined(
      talk(1),
      FRICATIVES.s(),
      vowel(0, () => 140, 0.3),
    ),
    25,
  );
  const output = treble(await denoised(word.noisy, { latency }));
  expect(kept(treble(word.clean), output, 2, 2.14)).toBeGreaterThan(-2);
  expect(cut(treble(word.noisy), output, 0.5, 0.9)).toBeGreaterThan(25);
});

test('freeze removes the frozen noise profile, and does not adapt to louder noise', async () => {
  const noise = joined(whiteNoise(4 * RATE, 0.01), whiteNoise(2 * RATE, 0.1));
  const output = await denoised(noise, { latency, freeze: true });
  expect(cut(noise, output, 3, 3.9)).toBeGreaterThan(20);
  expect(cut(noise, output, 5, 5.9)).toBeLessThan(1);
});

test('a parameter change soon after a latency change causes no dropout', async () => {
  const mode = fc.constantFrom('speech' as const, 'instrument' as const);
  const change = fc.constantFrom({ reduction: 0.5 }, { mix: 0.5 }, { bypass: true });
  const property = fc.asyncProperty(mode, change, fc.integer({ min: 0, max: 130 }), async (mode, change, ms) => {
    const engine = await createEngine({ sampleRate: RATE, mode, reduction: 0 });
    const sound = whiteNoise(RATE / 2, 0.1);
    const play = (from: number, to: number) => engine.process([span(sound, from, to)], [span(sound, from, to)]);
    play(0, 0.2);
    engine.set({ latency });
    play(0.2, 0.2 + ms / 1000);
    engine.set(change);
    play(0.2 + ms / 1000, 0.5);
    // A cross-fade of two delays of noise dips by 3 dB.
    for (let time = 0.1; time < 0.49; time += 0.005) {
      expect(decibels(power(span(sound, time, time + 0.005)))).toBeGreaterThan(-26);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 20, examples: [['instrument', { mix: 0.5 }, 30]] });
});

describe.each(['low', 'studio'] as const)('at %s latency', (latency) => {
  test('a car’s rumble 20 dB over a voice costs it under 6 dB above 300 Hz', async () => {
    const lowPassed = (samples: Float32Array, hz: number) => {
      let state = 0;
      return samples.map((value) => (state += ((2 * Math.PI * hz) / RATE) * (value - state)));
    };
    const above = (samples: Float32Array) => sum(samples, scaled(lowPassed(samples, 300), -1));
    const car = inNoise(scaled(voice, 0.1), -20, 1, (length) => lowPassed(lowPassed(whiteNoise(length, 1), 120), 120));
    const output = await denoised(car.noisy, { latency });
    expect(kept(above(above(car.clean)), above(above(output)), 1, 6)).toBeGreaterThan(-6);
  });

  // A room with a reverberation time of 0.7 s, whose reverberation is as strong as the direct sound.
  const tail = whiteNoise(0.7 * RATE, 1, 4).map((value, i) => value * 1000 ** (-i / (0.7 * RATE)));
  const response = atRms(tail, Math.sqrt(1 / tail.length)).fill(1, 0, 1);

  test('dereverb takes off a room’s tail, and more of it as it rises', async () => {
    const dry = joined(talk(5), silence(0.6));
    const [early, heard] = [convolve(dry, span(response, 0, 0.05)), convolve(dry, response)];
    const outputs = [];
    for (const dereverb of [0, 0.5, 1]) outputs.push(await denoised(heard, { latency, dereverb }));
    const [none, half, full] = outputs.map((output) => improvement(early, heard, output));
    expect(half).toBeGreaterThan(none);
    expect(full).toBeGreaterThan(Math.max(half, 0.5));
    expect(cut(outputs[0], outputs[2], 5.08, 5.3)).toBeGreaterThan(6);
  });

  test('dry speech passes full dereverb unharmed', async () => {
    const dry = joined(silence(0.5), talk(3), silence(0.5));
    const output = await denoised(dry, { latency, dereverb: 1 });
    expect(siSdr(dry.subarray(0, output.length), output)).toBeGreaterThan(30);
  });
});
