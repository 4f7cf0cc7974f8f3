import { boxMuller, rms } from '../common/stats.js';
import { RATE } from '../common/stream.js';

/** Uniform and Gaussian numbers that depend only on the seed text. */
export function random(seed: string) {
  let state = 17;
  for (const char of seed) state = Math.imul(state ^ char.charCodeAt(0), 0x01000193);
  const uniform = () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
  return {
    between: (low: number, high: number) => low + (high - low) * uniform(),
    gaussian: () => boxMuller(uniform),
  };
}

export type Source = (length: number, seed: string) => Float32Array;
type Condition = (samples: Float32Array, level: number, seed: string) => Float32Array;

export function white(length: number, seed: string): Float32Array {
  const { gaussian } = random(seed);
  const out = new Float32Array(length);
  for (let i = 0; i < length; i++) out[i] = gaussian();
  return out;
}

/** 1/f noise above about 15 Hz: one-pole low-passes of equal power, an octave apart. */
export function pink(length: number, seed: string): Float32Array {
  const out = new Float32Array(length);
  for (let corner = 15; corner < RATE / 2; corner *= 2) {
    const pole = Math.exp((-2 * Math.PI * corner) / RATE);
    const gain = Math.sqrt(1 - pole ** 2);
    const drive = white(length, `${seed}/${corner}`);
    for (let i = 0, y = 0; i < length; i++) out[i] += y = pole * y + gain * drive[i];
  }
  return out;
}

/** 50 Hz and its harmonics up to 400 Hz, falling as 1/k, the even ones 6 dB weaker. */
export function hum(length: number, seed: string): Float32Array {
  const { between } = random(seed);
  const cycle = new Float32Array(RATE / 50);
  for (let k = 1; k <= 8; k++) {
    const level = (k % 2 ? 1 : 0.5) / k;
    const phase = between(0, 2 * Math.PI);
    for (let i = 0; i < cycle.length; i++) {
      cycle[i] += level * Math.sin((2 * Math.PI * k * i) / cycle.length + phase);
    }
  }
  return new Float32Array(length).map((_, i) => cycle[i % cycle.length]);
}

/** Adds `noise` scaled to the given RMS level. */
export function mix(samples: Float32Array, noise: Float32Array, level: number): Float32Array {
  const gain = level / rms(noise);
  return samples.map((x, i) => x + gain * noise[i]);
}

/** A second-order Butterworth 'low' or 'high' pass, as a function of one sample. */
export function butterworth(kind: 'low' | 'high', hz: number): (x: number) => number {
  const k = Math.tan((Math.PI * hz) / RATE);
  const scale = 1 / (1 + Math.SQRT2 * k + k * k);
  const b0 = kind === 'low' ? k * k * scale : scale;
  const b1 = kind === 'low' ? 2 * b0 : -2 * b0;
  const a1 = 2 * (k * k - 1) * scale;
  const a2 = (1 - Math.SQRT2 * k + k * k) * scale;
  // A number in a closure's variable would be boxed at every sample.
  const state = new Float64Array(2);
  return (x) => {
    const y = b0 * x + state[0];
    state[0] = state[1] + b1 * x - a1 * y;
    state[1] = b0 * x - a2 * y;
    return y;
  };
}

const noisy =
  (source: Source, snr: number): Condition =>
  (samples, level, seed) =>
    mix(samples, source(samples.length, seed), level * 10 ** (-snr / 20));

/** Each takes (samples, RMS of the wanted sound, seed). SNR is over the full 24 kHz band. */
export const CONDITIONS: Record<string, Condition> = {
  clean: (samples) => samples,
  'white 20 dB': noisy(white, 20),
  'white 10 dB': noisy(white, 10),
  'white 0 dB': noisy(white, 0),
  'hum 10 dB': noisy(hum, 10),
  'high-pass 200 Hz': (samples) => samples.map(butterworth('high', 200)),
};
