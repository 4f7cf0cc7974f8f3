import type { Reading } from '../../../worklet/reading.js';
import { partialRatio } from '../../music/stretch.js';
import { fraction } from '../format.js';

/** Above this the bands' speed is scaled down, or a high note a few cents off would be a blur. */
const GEAR_HZ = 440;
/** A partial this far below the strongest has a faint band, and one within the second a full one. */
const FAINT_DB = -45;
const FULL_DB = -15;
/** Fast stripes would flash, and seem to run backwards on a 60 Hz screen, so they fade between these rates. */
const SHARP_HZ = 4;
const BLURRED_HZ = 14;
/** Over a longer gap between readings, the number of whole turns is a guess. */
const MAX_GAP_SECONDS = 0.25;

export interface Band {
  partial: number;
  /** How far the partial has run ahead of its target, in stripes. */
  turns: number;
  /** From 0 to 1. */
  contrast: number;
}

const phaseOf = (reading: Reading, partial: number): number | undefined =>
  partial === 1 ? reading.phase : reading.harmonicPhases[partial - 1];

/**
 * The strobe's motion: each band is a partial's measured phase less that of a perfect tone at the target. A stiff
 * string's stretch is allowed for, so that all bands stand still when the first partial is in tune.
 */
export class StrobeBands {
  readonly bands: readonly Band[] = [1, 2, 4].map((partial) => ({ partial, turns: 0, contrast: 0 }));
  private previous?: Reading;

  /** The first band shows the partial `lead`. */
  update(reading: Reading | undefined, targetHz: number | undefined, lead = 1): void {
    const { previous } = this;
    this.bands[0].partial = lead;
    this.previous = reading;
    for (const band of this.bands) {
      band.contrast = 0;
      if (reading?.frequency && previous?.frequency && targetHz) advance(band, previous, reading, targetHz);
    }
  }
}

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

function advance(band: Band, previous: Reading, reading: Reading, targetHz: number): void {
  const { partial } = band;
  const { frequency, inharmonicity, harmonicLevels } = reading;
  const turned = turnsBetween(previous, reading, partial);
  if (turned === undefined) return;
  const seconds = reading.time - previous.time;
  const multiple = partialRatio(partial, inharmonicity);
  const gear = Math.min(1, GEAR_HZ / targetHz);
  band.turns += gear * (turned - multiple * targetHz * seconds);

  const rate = gear * multiple * Math.abs(frequency - targetHz);
  const level = harmonicLevels.length >= partial ? harmonicLevels[partial - 1] - Math.max(...harmonicLevels) : 0;
  band.contrast = fraction(level, FAINT_DB, FULL_DB) * (1 - fraction(rate, SHARP_HZ, BLURRED_HZ));
}
