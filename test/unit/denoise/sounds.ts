// Test sounds for the denoiser. They share no code with the scenes that its network is trained on.
import type { EngineOptions } from '../../../worklet/engine.js';
import { dot } from '../../bench/common/stats.js';
import { siSdr } from '../../bench/speech/metrics.js';
import { run } from '../../support/run.js';
import {
  atRms,
  decibels,
  fromDecibels,
  joined,
  power,
  RATE,
  scaled,
  seeded,
  silence,
  span,
  sum,
  tone,
  whiteNoise,
} from '../../support/signals.js';

/** The first three formants of five vowels, in Hz. */
const VOWELS = [
  [730, 1090, 2440],
  [270, 2290, 3010],
  [530, 1840, 2480],
  [570, 840, 2410],
  [300, 870, 2240],
];

function faded(samples: Float32Array, attack: number, release: number) {
  const [rise, fall] = [attack * RATE, release * RATE];
  const result = samples.slice();
  for (let i = 0; i < result.length; i++) result[i] *= Math.min(1, i / rise, (result.length - i) / fall);
  return result;
}

/** Vowel number `index` on a pitch, with an RMS of 0.05. */
export function vowel(index: number, hz: (time: number) => number, seconds: number) {
  const partials = Array.from({ length: Math.floor(4500 / hz(0)) }, (_, i) => {
    const frequency = (i + 1) * hz(0);
    const resonance = (centre: number) => Math.hypot(1 - (frequency / centre) ** 2, (100 * frequency) / centre ** 2);
    return VOWELS[index % VOWELS.length].reduce((level, centre) => level / resonance(centre), (i + 1) ** -0.7);
  });
  return faded(atRms(tone({ hz, seconds, partials, seed: index }), 0.05), 0.03, 0.06);
}

/** A singer's pitch: it wavers by about five cents, with a vibrato of `vibratoCents` each way on top. */
export const sung =
  (hz: number, vibratoCents = 0) =>
  (time: number) => {
    const waver = [4.1, 11.3, 23.9, 61.7].reduce((total, rate, i) => total + 3.5 * Math.sin(rate * time + 2 * i), 0);
    return hz * 2 ** ((waver + vibratoCents * Math.sin(35 * time)) / 1200);
  };

/** White noise through one resonance. */
export function resonantNoise(seconds: number, hz: number, widthHz: number, seed: number) {
  const radius = Math.exp((-Math.PI * widthHz) / RATE);
  const feedback = 2 * radius * Math.cos((2 * Math.PI * hz) / RATE);
  const white = whiteNoise(Math.round(seconds * RATE), 1, seed);
  const noise = new Float32Array(white.length);
  for (let i = 0, last = 0, before = 0; i < noise.length; i++) {
    const next = white[i] - (i < 2 ? 0 : white[i - 2]) + feedback * last - radius * radius * before;
    before = last;
    noise[i] = last = next;
  }
  return noise;
}

export const FRICATIVES = {
  s: () => faded(atRms(resonantNoise(0.14, 6500, 2500, 5), 0.025), 0.015, 0.015),
  f: () => faded(atRms(resonantNoise(0.14, 5000, 9000, 6), 0.015), 0.015, 0.015),
};

/** Syllables with gliding pitch, some opening with an "s", and short gaps between words. */
export function talk(seconds: number, pitch = 130) {
  const { uniform } = seeded(pitch);
  const syllables = Array.from({ length: Math.ceil(seconds / 0.2) }, (_, i) => {
    const [start, glide] = [pitch * (0.85 + 0.35 * uniform()), 1.2 * uniform() - 0.7];
    const sound = scaled(
      vowel(i, (time) => start * (1 + glide * time), 0.16 + 0.14 * uniform()),
      0.6 + 0.8 * uniform(),
    );
    return joined(i % 4 === 2 ? FRICATIVES.s() : silence(0.01), sound, silence(i % 3 === 2 ? 0.12 : 0.01));
  });
  return faded(span(joined(...syllables), 0, seconds), 1e-3, 0.05);
}

/** `wanted` after `lead` seconds and before one more, with noise throughout at `snrDb` below it. */
export function inNoise(
  wanted: Float32Array,
  snrDb: number,
  lead = 1,
  noise = (length: number) => whiteNoise(length, 1),
) {
  const clean = joined(silence(lead), wanted, silence(1));
  return { clean, noisy: sum(clean, atRms(noise(clean.length), Math.sqrt(power(wanted)) * fromDecibels(-snrDb))) };
}

export const denoised = async (input: Float32Array, options: Partial<EngineOptions> = {}) =>
  (await run(input, options)).aligned[0];

/** The gain in SI-SDR, in dB. */
export const improvement = (clean: Float32Array, noisy: Float32Array, output: Float32Array) =>
  siSdr(clean.subarray(0, output.length), output) - siSdr(clean, noisy);

/** How much of `clean` is in `output` between two times, in dB. */
export function kept(clean: Float32Array, output: Float32Array, from: number, to: number) {
  const [wanted, heard] = [span(clean, from, to), span(output, from, to)];
  return 2 * decibels(dot(wanted, heard) / (power(wanted) * wanted.length));
}

/** How much quieter `output` is than `input` between two times, in dB. */
export const cut = (input: Float32Array, output: Float32Array, from: number, to: number) =>
  decibels(power(span(input, from, to)) / power(span(output, from, to)));
