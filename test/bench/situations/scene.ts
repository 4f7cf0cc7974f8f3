import { peakOf } from '../../support/signals.js';
import { convolve } from '../common/convolve.js';
import { energy } from '../common/stats.js';
import { placed, toSamples } from '../common/stream.js';
import { evenly, MAX_DELAY } from '../speech/mixtures.js';

interface Plan {
  wanted: Float32Array;
  reference?: Float32Array;
  noise?: Float32Array;
  snr?: number;
  silence?: number;
  lead?: number;
  tail?: number;
  seed: number;
}

export type Scene = ReturnType<typeof scene>;

const CROSS_FADE = toSamples(0.05);
/** Reflections within this time of the direct sound are heard as part of the voice. */
const EARLY = toSamples(0.05);

/** `length` samples from a seeded place in a clip. One that is too short repeats, with a cross-fade. */
function excerpt(clip: Float32Array, length: number, seed: number): Float32Array {
  if (clip.length >= length)
    return clip.subarray(Math.floor(evenly(seed) * (clip.length - length))).subarray(0, length);
  const loop = clip.slice(0, clip.length - CROSS_FADE);
  for (let i = 0; i < CROSS_FADE; i++) {
    const angle = (Math.PI / 2) * (i / CROSS_FADE);
    loop[i] = Math.sin(angle) * clip[i] + Math.cos(angle) * clip[loop.length + i];
  }
  const from = Math.floor(evenly(seed) * loop.length);
  return Float32Array.from({ length }, (_, i) => loop[(from + i) % loop.length]);
}

/**
 * Builds one input: `silence` seconds of zeros, `lead` seconds of noise alone, `wanted` in noise at `snr`, and `tail`
 * seconds of noise alone. `reference` lies from `start` to `end`. `background` is the input without `wanted`.
 */
export function scene({ wanted, reference = wanted, noise, snr = 0, silence = 0, lead = 0, tail = 0, seed }: Plan) {
  const opening = toSamples(silence);
  const start = opening + toSamples(lead);
  const end = start + wanted.length;
  const length = end + toSamples(tail) + MAX_DELAY;

  const raw = noise ? placed(excerpt(noise, length - opening, seed), opening, length) : new Float32Array(length);
  const scale = noise ? Math.sqrt(energy(wanted) / energy(raw.subarray(start, end)) / 10 ** (snr / 10)) : 0;
  const sum = placed(wanted, start, length).map((v, i) => v + scale * raw[i]);

  const level = -35 + 20 * evenly(7 * seed + 3);
  const rms = Math.sqrt(energy(sum.subarray(start, end)) / wanted.length);
  const peak = peakOf(sum);
  const gain = Math.min(10 ** (level / 20) / rms, 0.98 / peak);
  const times = (factor: number, x: Float32Array) => x.map((v) => factor * v);
  return {
    input: times(gain, sum),
    background: times(gain * scale, raw),
    reference: times(gain, reference),
    start,
    end,
  };
}

/** Speech as heard in a room, and its direct and early part. The direct sound is the first to reach half the peak. */
export function inRoom(speech: Float32Array, response: Float32Array) {
  const peak = peakOf(response);
  const direct = response.findIndex((v) => Math.abs(v) >= peak / 2);
  const from = Math.max(0, direct - toSamples(0.002));
  const padded = placed(speech, 0, speech.length + toSamples(0.3));
  return {
    wanted: convolve(padded, response.subarray(from)),
    reference: convolve(padded, response.subarray(from, direct + EARLY)),
  };
}

/** The first `seconds` of a recording, faded out so that it ends without a click. */
export function opening(x: Float32Array, seconds: number): Float32Array {
  const part = x.subarray(0, toSamples(seconds));
  return part.map((v, i) => v * Math.min(1, (part.length - i) / CROSS_FADE));
}

/** Drops whatever comes before the first syllable. */
export function fromFirstSyllable(speech: Float32Array): Float32Array {
  const step = toSamples(0.01);
  const average = energy(speech) / speech.length;
  const power = (at: number, length: number) => energy(speech.subarray(at, at + length)) / length / average;
  let at = 0;
  while (at < speech.length && (power(at, step) < 0.03 || power(at, toSamples(0.15)) < 0.25)) at += step;
  return speech.subarray(at);
}
