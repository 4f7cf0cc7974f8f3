import type { Reading } from '../../worklet/reading.js';
import { seeded } from './signals.js';

export const READING_SECONDS = 0.02;
export const detuned = (hz: number, cents: number) => hz * 2 ** (cents / 1200);

interface Played {
  /** The first partial in Hz, 0 for no pitch, fixed or as a function of seconds since the start. */
  hz: number | ((time: number) => number);
  seconds: number;
  start?: number;
  /** In cents: both what the readings claim and how far they really scatter. */
  uncertainty?: number;
  inharmonicity?: number;
  /** The input's peak in dBFS, fixed or as a function of seconds since the start. */
  peak?: number | ((time: number) => number);
}

/** The readings that an ideal node would send, for testing what is made of them. */
export function readingsOf({ hz, seconds, start = 0, uncertainty = 0.001, inharmonicity = 0, peak = -20 }: Played) {
  const { gaussian } = seeded(1);
  const partials = [1, 2, 3, 4, 5, 6, 7, 8];
  let turns = 0;
  return Array.from({ length: Math.round(seconds / READING_SECONDS) }, (_, index) => {
    const truth = typeof hz === 'number' ? hz : hz(index * READING_SECONDS);
    turns += truth * READING_SECONDS;
    const heard = truth > 0 ? partials : [];
    const harmonicPhases = heard.map((k) => {
      const partialTurns = turns * k * Math.sqrt((1 + inharmonicity * k * k) / (1 + inharmonicity));
      return 2 * Math.PI * (partialTurns - Math.round(partialTurns));
    });
    const inputPeak = typeof peak === 'number' ? peak : peak(index * READING_SECONDS);
    return {
      inputPeak,
      inputLevel: inputPeak - 10,
      time: start + index * READING_SECONDS,
      frequency: detuned(truth, uncertainty * gaussian()),
      confidence: Number(truth > 0),
      uncertainty,
      inharmonicity,
      phase: harmonicPhases[0] ?? 0,
      harmonicPhases,
      harmonicLevels: heard.map((k) => -20 - 20 * Math.log10(k)),
    } as unknown as Reading;
  });
}
