import { readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { peakOf } from '../../support/signals.js';
import { boxMuller, energy, rms } from '../common/stats.js';
import { placed, RATE } from '../common/stream.js';
import { readWav, type Recording } from '../common/wav.js';
import { resample } from './resample.js';

const LEAD_IN = RATE;
export const TAIL = RATE / 2;
/** The longest delay that can be measured; every input runs on for this long. */
export const MAX_DELAY = RATE / 10;

const SNRS = [0, 5, 10];
const QUICK_COUNT = 12;

interface Manifest {
  clean: { file: string }[];
  noise: { file: string; kind: 'steady' | 'changing' }[];
  pairs?: { clean: string; noisy: string }[];
}

/** What a mixture was made from. */
export interface Recipe {
  utterance: string;
  sourceRate: number;
  /** `white`, `steady`, `changing`, `clean` or `paired`. */
  group: string;
  noise?: string;
  snr?: number;
  /** RMS over the utterance, in dBFS. */
  level?: number;
}

export interface Signals {
  input: Float32Array;
  /** The clean speech, which begins at sample `start` of `input`. */
  reference: Float32Array;
  start: number;
  /** Whether noise runs on alone after the speech. */
  hasTail?: boolean;
}

export type Mixture = Recipe & Signals;

/** The nth term of a sequence that covers [0, 1) evenly. */
export const evenly = (n: number) => (n * 0.6180339887498949) % 1;

function gaussianNoise(length: number, seed: number): Float32Array {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const uniform = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  const x = new Float32Array(length);
  for (let i = 0; i < length; i++) x[i] = boxMuller(uniform);
  return x;
}

function load(corpus: string, file: string): Recording {
  const { rate, samples } = readWav(join(corpus, file));
  return { rate, samples: resample(samples, rate, RATE) };
}

/** Adds noise at `snr` and sets the RMS to `level` dBFS, both measured over the utterance. */
function mix(speech: Float32Array, noise: Float32Array | null, snr: number, level: number) {
  const [start, end] = [LEAD_IN, LEAD_IN + speech.length];
  const input = placed(speech, start, end + TAIL + MAX_DELAY);
  if (noise) {
    const scale = Math.sqrt(energy(speech) / energy(noise.subarray(start, end)) / 10 ** (snr / 10));
    for (let i = 0; i < input.length; i++) input[i] += scale * noise[i];
  }
  const loudness = rms(input.subarray(start, end));
  const peak = peakOf(input);
  const gain = Math.min(10 ** (level / 20) / loudness, 0.98 / peak);
  return {
    input: input.map((v) => gain * v),
    reference: speech.map((v) => gain * v),
    start,
    level: 20 * Math.log10(gain * loudness),
    hasTail: Boolean(noise),
  };
}

function thinned<T>(list: T[], quick: boolean) {
  const all = list.map((entry, index) => ({ ...entry, index }));
  if (!quick || all.length <= QUICK_COUNT) return all;
  return Array.from({ length: QUICK_COUNT }, (_, i) => all[Math.floor((i * all.length) / QUICK_COUNT)]);
}

/**
 * Yields a corpus's test signals, the same on every run. Each utterance appears once in each group,
 * with noises and SNRs taken in rotation.
 */
export function* mixtures(corpus: string, { quick = false } = {}): Generator<Mixture> {
  const manifest: Manifest = JSON.parse(readFileSync(join(corpus, 'manifest.json'), 'utf8'));

  // Noise is limited to the utterance's own bandwidth. Otherwise a plain low-pass
  // filter would score well on every recording that was made at 16 kHz.
  const cache = new Map<string, Float32Array>();
  const noiseWithin = (file: string, speechRate: number) => {
    const key = `${file}@${speechRate}`;
    if (!cache.has(key)) {
      const { rate, samples } = readWav(join(corpus, file));
      const lower = Math.min(rate, speechRate);
      cache.set(key, resample(resample(samples, rate, lower), lower, RATE));
    }
    return cache.get(key)!;
  };

  for (const [turn, { file, index }] of thinned(manifest.clean, quick).entries()) {
    const { rate, samples: speech } = load(corpus, file);
    const length = LEAD_IN + speech.length + TAIL + MAX_DELAY;
    const about = { utterance: parse(file).name, sourceRate: rate };

    for (const [g, group] of ['white', 'steady', 'changing', 'clean'].entries()) {
      const level = -35 + 20 * evenly(5 * index + g);
      if (group === 'clean') {
        yield { ...about, group, ...mix(speech, null, 0, level) };
      } else if (group === 'white') {
        const snr = SNRS[turn % SNRS.length];
        const noise = resample(gaussianNoise(Math.ceil((length * rate) / RATE), index), rate, RATE);
        yield { ...about, group, snr, ...mix(speech, noise, snr, level) };
      } else {
        const pool = manifest.noise.filter(({ kind }) => kind === group);
        if (pool.length === 0) continue;
        const slot = turn % pool.length;
        const snr = SNRS[(slot + Math.floor(turn / pool.length) + g) % SNRS.length];
        const clip = noiseWithin(pool[slot].file, rate);
        if (clip.length < length) throw new Error(`${pool[slot].file} is too short for ${file}`);
        const noise = clip.subarray(Math.floor(evenly(index) * (clip.length - length)));
        yield { ...about, group, snr, noise: parse(pool[slot].file).name, ...mix(speech, noise, snr, level) };
      }
    }
  }

  // Ready-made pairs are used as they are, with no lead-in, as in published results.
  for (const { clean, noisy } of thinned(manifest.pairs ?? [], quick)) {
    const { rate, samples: reference } = load(corpus, clean);
    const input = placed(load(corpus, noisy).samples, 0, reference.length + MAX_DELAY);
    yield { utterance: parse(clean).name, sourceRate: rate, group: 'paired', input, reference, start: 0 };
  }
}
