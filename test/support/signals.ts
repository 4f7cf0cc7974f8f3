// Synthetic signals with known truth, and the measures that tests state their budgets in.
// Per-sample work is written as loops: a typed array's `map` and `reduce` box every sample, and are several times slower.

export const RATE = 48000;

export const cents = (hz: number, reference: number) => 1200 * Math.log2(hz / reference);
export const decibels = (powerRatio: number) => 10 * Math.log10(powerRatio);
export const fromDecibels = (db: number) => 10 ** (db / 20);

export function power(samples: ArrayLike<number>) {
  let sum = 0;
  for (let i = 0; i < samples.length; i++) sum += samples[i] * samples[i];
  return sum / samples.length;
}

export function peakOf(samples: ArrayLike<number>) {
  let peak = 0;
  for (let i = 0; i < samples.length; i++) peak = Math.max(peak, Math.abs(samples[i]));
  return peak;
}

const TABLE_SIZE = 1024;
const TABLE_STEP = (2 * Math.PI) / TABLE_SIZE;
const COSINES = Float64Array.from({ length: TABLE_SIZE }, (_, i) => Math.cos(i * TABLE_STEP));
const SINES = Float64Array.from({ length: TABLE_SIZE }, (_, i) => Math.sin(i * TABLE_STEP));

/** `Math.cos` to within the rounding of its argument, and faster: a table entry, rotated by a Taylor series. */
function cosine(angle: number) {
  const steps = Math.floor(angle * (1 / TABLE_STEP) + 0.5);
  const rest = angle - steps * TABLE_STEP;
  const square = rest * rest;
  const entry = steps & (TABLE_SIZE - 1);
  return COSINES[entry] * (1 - square * (1 / 2 - square * (1 / 24))) - SINES[entry] * rest * (1 - square * (1 / 6));
}

/** Uniform and Gaussian numbers that depend on the seed alone. */
export function seeded(seed: number) {
  const counter = Int32Array.of(Math.imul(seed + 1, 0x2c1b3c6d));
  const uniform = () => {
    counter[0] += 0x6d2b79f5;
    const state = counter[0];
    let bits = Math.imul(state ^ (state >>> 15), 0x297a2d39);
    bits = Math.imul(bits ^ (bits >>> 13), 0x68e31da5);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
  return { uniform, gaussian: () => Math.sqrt(-2 * Math.log(uniform())) * cosine(2 * Math.PI * uniform()) };
}

export const silence = (seconds: number, sampleRate = RATE) => new Float32Array(Math.round(seconds * sampleRate));

export function whiteNoise(length: number, rms: number, seed = 1) {
  const { gaussian } = seeded(seed);
  const samples = new Float32Array(length);
  for (let i = 0; i < samples.length; i++) samples[i] = rms * gaussian();
  return samples;
}

export interface Tone {
  /** The first partial in Hz, fixed or as a function of seconds. */
  hz: number | ((time: number) => number);
  seconds: number;
  sampleRate?: number;
  /** Peak amplitude of each partial. */
  partials?: number[];
  /** B of a stiff string. */
  stretch?: number;
  /** Decay of the first partial in 1/s. Partial k decays √k times as fast. */
  decay?: number;
  /** Draws the partials' phases. Without it, every partial starts as a cosine. */
  seed?: number;
}

/** `count` partials that fall as 1/k. */
export const sawtooth = (count: number, first = 0.2) => Array.from({ length: count }, (_, i) => first / (i + 1));

/** The phase at each sample, in radians, of a frequency that changes. */
function phasesOf(hzAt: (time: number) => number, length: number, sampleRate: number) {
  const phases = new Float64Array(length);
  for (let n = 1; n < length; n++)
    phases[n] = phases[n - 1] + (2 * Math.PI * hzAt((n - 0.5) / sampleRate)) / sampleRate;
  return phases;
}

/** Adds a decaying sinusoid of `step` radians a sample, as the real part of a rotating phasor. */
function addSinusoid(samples: Float32Array, amplitude: number, start: number, step: number, fade: number) {
  const [stepRe, stepIm] = [fade * Math.cos(step), fade * Math.sin(step)];
  let re = amplitude * Math.cos(start);
  let im = amplitude * Math.sin(start);
  for (let n = 0; n < samples.length; n++) {
    samples[n] += re;
    const next = re * stepRe - im * stepIm;
    im = re * stepIm + im * stepRe;
    re = next;
  }
}

/** A sum of partials. Those that would alias are left out. */
export function tone({ hz, seconds, sampleRate = RATE, partials = sawtooth(8), stretch = 0, decay = 0, seed }: Tone) {
  const samples = new Float32Array(Math.round(seconds * sampleRate));
  const phases = typeof hz === 'number' ? undefined : phasesOf(hz, samples.length, sampleRate);
  const firstHz = typeof hz === 'number' ? hz : hz(0);
  const { uniform } = seeded(seed ?? 0);
  partials.forEach((amplitude, index) => {
    const k = index + 1;
    const ratio = k * Math.sqrt((1 + stretch * k * k) / (1 + stretch));
    const start = seed === undefined ? 0 : 2 * Math.PI * uniform();
    if (amplitude === 0 || ratio * firstHz > 0.47 * sampleRate) return;
    const fade = Math.exp((-decay * Math.sqrt(k)) / sampleRate);
    if (!phases) return addSinusoid(samples, amplitude, start, (ratio * 2 * Math.PI * firstHz) / sampleRate, fade);
    for (let n = 0, level = amplitude; n < samples.length; n++, level *= fade) {
      samples[n] += level * cosine(ratio * phases[n] + start);
    }
  });
  return samples;
}

/** The sum of signals, as long as the first. */
export function sum(first: Float32Array, ...others: Float32Array[]) {
  const result = first.slice();
  for (let i = 0; i < result.length; i++) {
    let total = first[i];
    for (let k = 0; k < others.length; k++) if (i < others[k].length) total += others[k][i];
    result[i] = total;
  }
  return result;
}

export function scaled(samples: Float32Array, gain: number) {
  const result = samples.slice();
  for (let i = 0; i < result.length; i++) result[i] *= gain;
  return result;
}

export const atRms = (samples: Float32Array, rms: number) => scaled(samples, rms / Math.sqrt(power(samples)));

export const span = (samples: Float32Array, from: number, to: number) => samples.subarray(from * RATE, to * RATE);

export function joined(...parts: Float32Array[]) {
  const whole = new Float32Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** `samples` plus white noise at `snrDb` below their mean power. */
export const withNoise = (samples: Float32Array, snrDb: number, seed = 1) =>
  sum(samples, whiteNoise(samples.length, Math.sqrt(power(samples)) * fromDecibels(-snrDb), seed));

/** The largest difference between two signals of one length, from sample `from` on. NaN if either holds one. */
export function largestDifference(actual: Float32Array, expected: Float32Array, from = 0) {
  if (actual.length !== expected.length) throw new Error(`The lengths are ${actual.length} and ${expected.length}`);
  let most = 0;
  for (let i = 0; i < actual.length; i++) if (i >= from) most = Math.max(most, Math.abs(actual[i] - expected[i]));
  return most;
}

/** A signal that many samples later, cut to its own length. */
export const delayed = (samples: Float32Array, frames: number) =>
  joined(new Float32Array(frames), samples).subarray(0, samples.length);

/** The power of `wanted` over that of the error in `found`, in dB. */
export const snr = (found: Float32Array, wanted: Float32Array) =>
  decibels(power(wanted) / power(sum(found, scaled(wanted, -1))));

/** The largest step from one sample to the next, which a click raises. */
export const steepest = (samples: Float32Array) => largestDifference(samples.subarray(1), samples.subarray(0, -1));
