import { cents } from '../../support/signals.js';
import { quantile, rms, spread } from '../common/stats.js';
import { placed, RATE } from '../common/stream.js';
import type { Trial } from './runner.js';
import { CONDITIONS, random } from './signals.js';

// Both are whole numbers of reading periods, so the last reading falls 0.501 s after onset.
const LEAD_IN = 16 * 512;
const LENGTH = 47 * 512;
const SNR: Record<string, number> = { clean: Infinity, 'white 20 dB': 20, 'white 0 dB': 0 };
const GROUPS: Record<string, number> = { harmonic: 60, stiff: 40 };

/** A tone whose first partial is at `hz`; partial k is stretched by sqrt(1 + B k^2). */
function createTone(group: string, index: number) {
  const seed = `${group}/${index}`;
  const { between } = random(seed);
  const hz = 31 * (4000 / 31) ** (index / (GROUPS[group] - 1)) * 2 ** (between(-50, 50) / 1200);
  // Piano-like: about 1.5e-4 in the bass, rising to 1e-2 at the top.
  const B = group === 'stiff' ? Math.max(1.5e-4, 3e-4 * (hz / 260) ** 1.3) * between(0.7, 1.4) : 0;
  const decay = group === 'stiff' || index % 2 ? between(0.7, 3) : 0;
  const evenLevel = group === 'harmonic' && index % 5 === 0 ? 0.05 : 1; // clarinet-like
  const slope = between(0.7, 1.6);
  const partials = [];
  for (let k = 1; k <= 12; k++) {
    const ratio = k * Math.sqrt((1 + B * k * k) / (1 + B));
    if (ratio * hz > 16000) break;
    partials.push({
      ratio,
      level: 0.12 * k ** -slope * 2 ** between(-1, 1) * (k % 2 ? 1 : evenLevel),
      phase: between(0, 2 * Math.PI),
      decay: decay * Math.sqrt(k),
    });
  }

  // Fisher information on the angular frequency at unit noise variance, with each partial's
  // level and phase unknown and the stretch known.
  let information = 0;
  const samples = new Float32Array(LENGTH);
  for (const { ratio, level, phase, decay } of partials) {
    const fade = Math.exp(-decay / RATE);
    let [amplitude, m0, m1, m2] = [level, 0, 0, 0];
    for (let n = 0; n < LENGTH; n++, amplitude *= fade) {
      samples[n] += amplitude * Math.sin((2 * Math.PI * hz * ratio * n) / RATE + phase);
      m0 += amplitude ** 2;
      m1 += amplitude ** 2 * n;
      m2 += amplitude ** 2 * n * n;
    }
    information += (ratio ** 2 * (m2 - m1 ** 2 / m0)) / 2;
  }
  return { seed, hz, samples, level: rms(samples), information };
}

const cache: Record<string, ReturnType<typeof createTone>> = {};
function tones(group: string, quick: boolean) {
  const indices = Array.from({ length: GROUPS[group] }, (_, i) => i);
  return (quick ? spread(indices, 16) : indices).map((i) => (cache[`${group}/${i}`] ??= createTone(group, i)));
}

export type Precision = Record<string, Record<string, { found: number; median: number; p95: number }>>;

const summarise = (errors: number[]) => {
  const found = errors.filter((error) => error <= 50);
  return {
    found: found.length / errors.length,
    median: quantile(found, 0.5),
    p95: quantile(found, 0.95),
  };
};

/** The errors of an unbiased estimator that meets the Cramer-Rao bound on the same tones. */
export function precisionBound(quick: boolean): Precision {
  const { gaussian } = random('bound');
  const result: Precision = {};
  for (const group of Object.keys(GROUPS)) {
    result[group] = {};
    for (const [condition, snr] of Object.entries(SNR)) {
      const errors = tones(group, quick).flatMap(({ hz, level, information }) => {
        const radians = (level * 10 ** (-snr / 20)) / Math.sqrt(information);
        const deviation = cents(hz + (radians * RATE) / (2 * Math.PI), hz);
        return Array.from({ length: 500 }, () => Math.abs(deviation * gaussian()));
      });
      result[group][condition] = summarise(errors);
    }
  }
  return result;
}

export async function scorePrecision({ track, quick }: Trial): Promise<Precision> {
  const result: Precision = {};
  for (const group of Object.keys(GROUPS)) {
    result[group] = {};
    for (const condition of Object.keys(SNR)) {
      const errors = [];
      for (const { seed, hz, samples, level } of tones(group, quick)) {
        const input = CONDITIONS[condition](placed(samples, LEAD_IN), level, `noise/${seed}`);
        const last = (await track(input, 'instrument')).at(-1)!;
        errors.push(Math.abs(cents(last.hz, hz)));
      }
      result[group][condition] = summarise(errors);
    }
  }
  return result;
}
