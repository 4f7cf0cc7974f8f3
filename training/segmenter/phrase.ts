// What the synthetic and the recorded performers share.
import { joined, peakOf, seeded, silence } from '../../test/support/signals.js';
import { SCALES } from '../../worklet/notes/scales.js';

export const RATE = 24000;

export interface TrueNote {
  start: number;
  frequency: number;
}

export interface Phrase {
  samples: Float32Array;
  notes: TrueNote[];
}

export const hzOf = (key: number): number => 440 * 2 ** ((key - 69) / 12);
export const keyOf = (hz: number): number => 69 + 12 * Math.log2(hz / 440);

export class Random {
  readonly gaussian: () => number;
  private readonly uniform: () => number;

  constructor(seed: number) {
    ({ uniform: this.uniform, gaussian: this.gaussian } = seeded(seed));
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.uniform();
  }

  logBetween(low: number, high: number): number {
    return low * (high / low) ** this.uniform();
  }

  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.between(0, items.length))];
  }
}

/** In semitones, about as often as tunes have them. */
const INTERVALS = [0, 0, 0, 0, 1, 1, 2, 2, 2, 2, 2, 3, 3, 4, 5, 7];
const COMPASS_SEMITONES = 7;

/** Most tunes keep to a diatonic scale. */
export function melodyOf(random: Random, middle: number, count: number): number[] {
  const [scale, root] = [random.chance(0.75) ? SCALES.major : SCALES.chromatic, Math.floor(random.between(0, 12))];
  const keys: number[] = [];
  while (keys.length < count) {
    const step = random.pick(INTERVALS) * random.pick([-1, 1]);
    const key = (keys.at(-1) ?? Math.round(middle)) + step;
    // A repeat is always in the scale, so it is drawn less often.
    const fits = step === 0 ? random.chance(0.7) : Math.abs(key - middle) <= COMPASS_SEMITONES;
    if (fits && scale.includes((key + root) % 12)) keys.push(key);
  }
  return keys;
}

const REFLECTIONS = 4;

/** The phrase at some level, with reverberation, over one of the `noises`. Some of that noise comes first. */
export function inRoom(random: Random, { samples: dry, notes }: Phrase, noises: Float32Array[]): Phrase {
  const lead = random.chance(0.2) ? 0 : random.between(0, 0.4);
  const samples = joined(silence(lead, RATE), dry);
  const heard = samples.slice();
  // Early reflections, like an instrument's own resonances, turn a vibrato into swings of level.
  const strength = random.logBetween(0.05, 1);
  for (let reflection = 0; reflection < REFLECTIONS; reflection++) {
    const [delay, gain] = [Math.round(RATE * random.logBetween(0.001, 0.025)), strength * random.between(-0.8, 0.8)];
    for (let n = delay; n < heard.length; n++) heard[n] += gain * samples[n - delay];
  }
  const [wet, decaySeconds] = [random.logBetween(0.005, 0.15), random.between(0.2, 0.6)];
  for (let comb = 0; comb < 6; comb++) {
    const line = new Float32Array(Math.round(RATE * random.between(0.007, 0.045)));
    const feedback = 1000 ** (-line.length / RATE / decaySeconds);
    for (let n = 0, at = 0; n < heard.length; n++, at = at + 1 === line.length ? 0 : at + 1) {
      heard[n] += wet * line[at];
      line[at] = feedback * (samples[n] - line[at]);
    }
  }
  const peak = random.logBetween(0.05, 0.8);
  const [gain, noiseRms] = [peak / peakOf(heard), peak * random.logBetween(0.0002, 0.015)];
  const noise = random.pick(noises);
  const from = Math.floor(random.between(0, noise.length));
  for (let n = 0; n < heard.length; n++) heard[n] = gain * heard[n] + noiseRms * noise[(from + n) % noise.length];
  return { samples: heard, notes: notes.map((note) => ({ ...note, start: note.start + lead })) };
}
