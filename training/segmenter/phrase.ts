// What the synthetic performers share.
import { seeded } from '../../test/support/signals.js';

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

export class Dice {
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

  pick<Item>(items: readonly Item[]): Item {
    return items[Math.floor(this.between(0, items.length))];
  }
}

/** In semitones, about as often as tunes have them. */
const INTERVALS = [0, 0, 0, 0, 1, 1, 2, 2, 2, 2, 2, 3, 3, 4, 5, 7];
const COMPASS_SEMITONES = 7;

export function melodyOf(dice: Dice, middle: number, count: number): number[] {
  let key = Math.round(middle);
  return Array.from({ length: count }, () => {
    const step = dice.pick(INTERVALS) * dice.pick([-1, 1]);
    return (key += Math.abs(key + step - middle) > COMPASS_SEMITONES ? -step : step);
  });
}

/** The phrase at some level, with some reverberation and noise. */
export function inRoom(dice: Dice, { samples, notes }: Phrase): Phrase {
  const heard = samples.slice();
  const [wet, decaySeconds] = [dice.logBetween(0.01, 0.15), dice.between(0.2, 0.6)];
  for (let comb = 0; comb < 6; comb++) {
    const line = new Float32Array(Math.round(RATE * dice.between(0.007, 0.045)));
    const feedback = 1000 ** (-line.length / RATE / decaySeconds);
    for (let n = 0; n < heard.length; n++) {
      const delayed = line[n % line.length];
      heard[n] += wet * delayed;
      line[n % line.length] = feedback * (samples[n] - delayed);
    }
  }
  const gain = dice.logBetween(0.05, 0.8) / heard.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
  const [noise, smoothing] = [dice.logBetween(0.001, 0.02) * gain, dice.between(0, 0.9)];
  let hiss = 0;
  return {
    samples: heard.map((value) => gain * value + noise * (hiss = smoothing * hiss + dice.between(-1, 1))),
    notes,
  };
}
