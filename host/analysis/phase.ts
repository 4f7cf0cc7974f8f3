import type { Reading } from '../../worklet/reading.js';
import { partialRatio } from '../util/partials.js';

/** Over a longer gap between readings, the number of whole turns is a guess. */
const MAX_GAP_SECONDS = 0.25;

const phaseOf = (reading: Reading, partial: number): number | undefined =>
  partial === 1 ? reading.phase : reading.harmonicPhases[partial - 1];

/** How many turns a partial made between two readings of a note, if both have its phase. */
export function turnsBetween(previous: Reading, reading: Reading, partial: number): number | undefined {
  const [from, to] = [phaseOf(previous, partial), phaseOf(reading, partial)];
  const seconds = reading.time - previous.time;
  if (from === undefined || to === undefined || !(seconds > 0 && seconds < MAX_GAP_SECONDS)) return undefined;
  // The phases give the fraction of a turn; the frequency only says how many whole turns lie between them.
  const partOfTurn = (to - from) / (2 * Math.PI);
  const expected = partialRatio(partial, reading.inharmonicity) * reading.frequency * seconds;
  return partOfTurn + Math.round(expected - partOfTurn);
}
