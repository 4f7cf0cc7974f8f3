import type { Reading } from '../../worklet/reading.js';
import { partialRatio } from '../util/partials.js';

/** Over a longer gap between readings, the phase cannot be unwrapped. */
const MAX_GAP_SECONDS = 0.25;

const phaseOf = (reading: Reading, partial: number): number | undefined =>
  partial === 1 ? reading.phase : reading.harmonicPhases[partial - 1];

/** A partial's unwrapped phase advance between two readings, in cycles. Undefined unless both have its phase. */
export function cyclesBetween(previous: Reading, reading: Reading, partial: number): number | undefined {
  const [from, to] = [phaseOf(previous, partial), phaseOf(reading, partial)];
  const seconds = reading.time - previous.time;
  if (from === undefined || to === undefined || !(seconds > 0 && seconds < MAX_GAP_SECONDS)) return undefined;
  // The phases give the fraction of a cycle, and the frequency only the number of whole cycles.
  const fraction = (to - from) / (2 * Math.PI);
  const expected = partialRatio(partial, reading.inharmonicity) * reading.frequency * seconds;
  return fraction + Math.round(expected - fraction);
}
