import { DEFAULTS, type ParameterChanges } from '../../../worklet/parameters.js';
import { toRatio } from '../../util/cents.js';

/** A new string may start a fifth flat. */
const BELOW_CENTS = 750;
/** Players tune by the harmonics at the twelfth, seventh and fifth frets, up to two octaves above the string. */
const ABOVE_CENTS = 2600;

interface Instrument {
  readonly sensitivity: number;
  /** Without strings, the range is the engine's whole range. */
  readonly strings?: readonly { frequency: number }[];
}

/** The engine's parameters for a tuner: its range follows the instrument, but never a locked string. */
export function engineParametersFor({ strings = [], sensitivity }: Instrument): ParameterChanges {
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
