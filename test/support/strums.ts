// Plucked strings with known pitches, alone and together.
import { detuned } from './readings.js';
import { RATE, sawtooth, seeded, silence, tone, whiteNoise } from './signals.js';

export const GUITAR_HZ = [40, 45, 50, 55, 59, 64].map((midi) => 440 * 2 ** ((midi - 69) / 12));
export const offBy = (targets: readonly number[], cents: number[]) => targets.map((hz, i) => detuned(hz, cents[i]));

interface Stroke {
  /** In seconds. */
  at: number;
  /** Each string's first partial; 0 if it is muted. */
  strings: number[];
}

/** Strokes in a quiet room. Each string has a stiffness, a decay and a level of its own, and rings to the end. */
export function played(strokes: Stroke[], seconds: number, { sampleRate = RATE, seed = 1 } = {}) {
  const { uniform } = seeded(seed);
  const sound = whiteNoise(silence(seconds, sampleRate).length, 3e-4, seed);
  for (const { at, strings } of strokes) {
    strings.forEach((hz, index) => {
      const start = Math.round((at + 0.02 * index) * sampleRate);
      const voice = { stretch: 2e-5 + 1e-4 * uniform(), decay: 0.5 + uniform() / 2, seed: 1000 * uniform() };
      const partials = sawtooth(10, 0.03 * (1 + uniform()));
      if (hz === 0) return;
      const ringing = tone({ hz, seconds: (sound.length - start) / sampleRate, sampleRate, partials, ...voice });
      for (let n = 0; n < ringing.length; n++) sound[start + n] += ringing[n];
    });
  }
  return sound;
}
