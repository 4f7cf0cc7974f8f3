import type { EngineOptions, Reading } from '../../../worklet/engine.js';
import { run } from '../../support/run.js';
import { cents, RATE, sawtooth, seeded, tone } from '../../support/signals.js';

export const hum = (hz: number, seconds: number, first = 0.04) =>
  tone({ hz, seconds, partials: sawtooth(9, first).map((level, i) => (i % 2 ? level / 2 : level)), seed: 9 });

export const tune = (input: Float32Array | Float32Array[], options: Partial<EngineOptions> = {}) =>
  run(input, { mode: 'tuner', ...options });

/** The share of the readings that are within `budget` cents of a pitch. */
export function shareNear(readings: Reading[], hz: number, budget = 50) {
  if (readings.length === 0) throw new Error('no readings to judge');
  return readings.filter(({ frequency }) => Math.abs(cents(frequency, hz)) <= budget).length / readings.length;
}

/** A room: the direct sound, then sparse echoes that fall by 60 dB in `seconds` and hold as much power in all. */
export function reverberant(dry: Float32Array, seconds: number, seed: number) {
  const ECHOES = 300;
  const { uniform, gaussian } = seeded(seed);
  const wet = dry.slice();
  for (let echo = 0; echo < ECHOES; echo++) {
    const time = seconds * uniform();
    const gain = gaussian() * 10 ** ((-3 * time) / seconds) * Math.sqrt((6 * Math.LN10) / ECHOES);
    const delay = Math.round((0.005 + time) * RATE);
    for (let n = delay; n < wet.length; n++) wet[n] += gain * dry[n - delay];
  }
  return wet;
}

/** One-pole filters in series. */
export function onePole(samples: Float32Array, kind: 'low' | 'high', hz: number, order = 1): Float32Array {
  const rate = 1 - Math.exp((-2 * Math.PI * hz) / RATE);
  let state = 0;
  const filtered = samples.map((sample) => {
    state += rate * (sample - state);
    return kind === 'low' ? state : sample - state;
  });
  return order > 1 ? onePole(filtered, kind, hz, order - 1) : filtered;
}
