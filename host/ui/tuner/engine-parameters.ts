import { DEFAULTS, type ParameterChanges } from '../../../worklet/parameters.js';
import { toRatio } from '../../music/cents.js';
import type { Targets } from './targets.js';

/** A new string may start a fifth flat. */
const BELOW_CENTS = 750;
/** Players tune by the harmonics at the twelfth, seventh and fifth frets, up to two octaves above the string. */
const ABOVE_CENTS = 2600;

/** The engine's parameters for a tuner: its range follows the instrument, but never a locked string. */
export function engineParametersFor({ strings, sensitivity }: Targets): ParameterChanges {
  const pitches = strings.map(({ frequency }) => frequency);
  const { minPitch, maxPitch } = DEFAULTS;
  if (pitches.length === 0) return { sensitivity, minPitch, maxPitch };
  // A pitch standard an octave away can put a custom string outside what the engine reads.
  const within = (hz: number, low: number, high: number): number => Math.max(low, Math.min(high, hz));
  return {
    sensitivity,
    minPitch: within(Math.min(...pitches) / toRatio(BELOW_CENTS), minPitch, maxPitch / 2),
    maxPitch: within(Math.max(...pitches) * toRatio(ABOVE_CENTS), 2 * minPitch, maxPitch),
  };
}
