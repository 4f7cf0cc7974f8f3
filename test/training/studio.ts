// Chance and signal shaping for the training scenes.
import { seeded } from '../support/signals.js';

export const TWO_PI = 2 * Math.PI;

export function dice(seed: number) {
  const { uniform } = seeded(seed);
  const between = (low: number, high: number) => low + (high - low) * uniform();
  return {
    uniform,
    between,
    /** Even on a logarithmic scale. */
    around: (low: number, high: number) => low * (high / low) ** uniform(),
    chance: (probability: number) => uniform() < probability,
    pick: <T>(items: readonly T[]) => items[Math.floor(items.length * uniform())],
    /** Near enough to Gaussian, with a variance of 1. */
    noise: () => 2 * (uniform() + uniform() + uniform() - 1.5),
  };
}

/** What a scene is made with. The recordings are at the scene's rate. */
export type Studio = ReturnType<typeof dice> & {
  rate: number;
  length: number;
  voices: Float32Array[];
  noises: Float32Array[];
};

/** Filters in place with a biquad from Bristow-Johnson's formulae. Frequencies out of range do nothing. */
export function filter(x: Float32Array, kind: 'low' | 'high' | 'peak', cycles: number, q: number, db = 0) {
  if (cycles > 0.49) return x;
  const cos = Math.cos(TWO_PI * cycles);
  const alpha = Math.sin(TWO_PI * cycles) / (2 * q);
  const root = 10 ** (db / 40);
  const a0 = 1 + alpha / root;
  const [b0, b1, b2] = {
    low: [(1 - cos) / 2, 1 - cos, (1 - cos) / 2],
    high: [(1 + cos) / 2, -1 - cos, (1 + cos) / 2],
    peak: [1 + alpha * root, -2 * cos, 1 - alpha * root],
  }[kind].map((b) => b / a0);
  const [a1, a2] = [(-2 * cos) / a0, (1 - alpha / root) / a0];
  for (let i = 0, s1 = 0, s2 = 0; i < x.length; i++) {
    // The offset keeps the state out of the denormals.
    const input = x[i] + 1e-18;
    const y = b0 * input + s1;
    s1 = b1 * input - a1 * y + s2;
    s2 = b2 * input - a2 * y;
    x[i] = y;
  }
  return x;
}

/** A Butterworth low-pass of order 12. */
export function bandLimit(x: Float32Array, cycles: number) {
  for (let k = 0; k < 6; k++) filter(x, 'low', cycles, 0.5 / Math.cos((Math.PI * (2 * k + 1)) / 24));
  return x;
}

/** A few broad peaks and dips of up to `db`. */
export function equalise(s: Studio, x: Float32Array, db: number) {
  for (let k = 0; k < 3; k++) filter(x, 'peak', s.around(80, 10000) / s.rate, s.around(0.3, 2), s.between(-db, db));
  return x;
}

export function hiss(s: Studio, length = s.length) {
  const x = new Float32Array(length);
  for (let i = 0; i < length; i++) x[i] = s.noise();
  return x;
}

/** Adds `gain`·`part` to `whole` from sample `at` on, as far as it fits. */
export function addAt(whole: Float32Array, part: Float32Array, at: number, gain: number) {
  const from = Math.round(at);
  const end = Math.min(part.length, whole.length - from);
  for (let i = Math.max(0, -from); i < end; i++) whole[from + i] += gain * part[i];
  return whole;
}

/** Multiplies by a gain that is given for each moment, and looked up every 16 samples. */
export function shape(s: Studio, x: Float32Array, gainAt: (seconds: number) => number) {
  for (let at = 0, gain = gainAt(0); at < x.length; at += 16) {
    const step = (gainAt((at + 16) / s.rate) - gain) / 16;
    for (let i = at; i < at + 16 && i < x.length; i++) x[i] *= gain += step;
  }
  return x;
}

export function fade(s: Studio, x: Float32Array, attack: number, release: number) {
  return shape(s, x, (t) => Math.max(0, Math.min(1, t / attack, (x.length / s.rate - t) / release)));
}

/** A smooth random curve within about ±1, which turns about `hz` times a second. */
export function wander(s: Studio, hz: number) {
  const waves = [0.37, 1, 2.3].map((ratio) => [TWO_PI * hz * ratio * s.between(0.7, 1.3), TWO_PI * s.uniform()]);
  return (t: number) => waves.reduce((total, [speed, phase]) => total + 0.45 * Math.sin(speed * t + phase), 0);
}

/** `length` samples from a random place in a looped recording, played at `speed`, which may be negative. */
export function replay(s: Studio, recording: Float32Array, speed: number, length: number) {
  const x = new Float32Array(length);
  const span = recording.length - 4;
  for (let i = 0, at = span * s.uniform(); i < length; i++) {
    const n = Math.floor(at);
    const t = at - n;
    const a = recording[n];
    const b = recording[n + 1];
    const c = recording[n + 2];
    const d = recording[n + 3];
    x[i] = b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
    at += speed;
    if (at < 0 || at >= span) at -= Math.sign(speed) * span;
  }
  return x;
}

/** Adds the tail of a room, from a few recirculating delays. */
export function reverberate(s: Studio, x: Float32Array, wet: number) {
  const seconds = s.around(0.15, 0.8);
  const dry = x.slice();
  for (let k = 0; k < 6; k++) {
    const delay = Math.round(s.between(0.005, 0.05) * s.rate);
    const feedback = (k % 2 ? -1 : 1) * 10 ** ((-3 * delay) / (seconds * s.rate));
    const line = dry.slice();
    for (let i = delay; i < line.length; i++) line[i] += feedback * line[i - delay];
    addAt(x, line, delay, 0.3 * wet * feedback);
  }
  return x;
}
