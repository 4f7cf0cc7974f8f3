import { expect, test } from 'vitest';
import { siSdr } from '../../bench/speech/metrics.js';
import { joined, RATE, sawtooth, silence, span, sum, tone, whiteNoise } from '../../support/signals.js';
import { cut, denoised, improvement, inNoise, kept } from './sounds.js';

const mode = 'instrument';
const chord = (pitches: number[], seconds: number, decay = 0) => {
  const [first, ...others] = pitches.map((hz, seed) =>
    tone({ hz, seconds, decay, seed, partials: sawtooth(10, 0.08) }),
  );
  return sum(first, ...others);
};

test.each([
  [27.5, 0],
  [27.5, 1],
  [82.4, 1],
  [440, 0],
  [3520, 1],
])('a note of %d Hz, held after %i s of noise, gains SNR and never fades', async (hz, lead) => {
  const { clean, noisy } = inNoise(tone({ hz, seconds: 6, partials: sawtooth(12), seed: 1 }), 5, lead);
  const output = await denoised(noisy, { mode });
  const late = (samples: Float32Array) => span(samples, lead + 4, lead + 6);
  expect(kept(clean, output, lead + 5, lead + 6)).toBeGreaterThan(-1);
  expect(improvement(late(clean), late(noisy), late(output))).toBeGreaterThan(6);
});

test('a decaying note is kept down to the noise floor', async () => {
  const string = joined(silence(1), tone({ hz: 110, seconds: 5, decay: 0.8, stretch: 2e-4, seed: 1 }));
  const output = await denoised(sum(string, whiteNoise(string.length, 0.005)), { mode });
  // By 4.5 s the note is 3 dB above the noise.
  for (let time = 1; time < 4.5; time += 0.5) expect(kept(string, output, time, time + 0.5)).toBeGreaterThan(-1);
});

const CHORDS = {
  'a triad': [261.6, 329.6, 392],
  'an open guitar chord': [82.4, 123.5, 164.8, 207.7, 246.9, 329.6],
  'a low seventh': [65.4, 98, 116.5, 164.8],
};

test.each(Object.entries(CHORDS))('%s passes unharmed, held or decaying, from the first sample', async (_, pitches) => {
  for (const decay of [0, 0.7]) {
    const played = chord(pitches, 5, decay);
    const output = await denoised(played, { mode });
    for (const from of [0, 2, 4]) {
      expect(siSdr(span(played, from, from + 0.9), span(output, from, from + 0.9))).toBeGreaterThan(35);
    }
  }
});

test.each(Object.entries(CHORDS))('%s in noise keeps its level and comes out clearer', async (_, pitches) => {
  const { clean, noisy } = inNoise(chord(pitches, 5), 10);
  const output = await denoised(noisy, { mode });
  expect(kept(clean, output, 5, 6)).toBeGreaterThan(-1);
  expect(improvement(clean, noisy, output)).toBeGreaterThan(4);
});

test('a quick run of notes with no rest passes unharmed', async () => {
  const run = joined(...Array.from({ length: 40 }, (_, i) => chord([196 * 2 ** (((i * 5) % 13) / 12)], 0.12, 4)));
  const output = await denoised(run, { mode });
  expect(siSdr(span(run, 2, 4.5), span(output, 2, 4.5))).toBeGreaterThan(25);
});

test('noise alone falls by 20 dB, also 2 s after it starts', async () => {
  const noise = joined(silence(1), whiteNoise(3 * RATE, 0.02));
  expect(cut(noise, await denoised(noise, { mode }), 3, 3.9)).toBeGreaterThan(20);
});
