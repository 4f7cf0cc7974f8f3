import type { Reading } from '../../../worklet/reading.js';
import { cyclesBetween } from '../../analysis/phase.js';
import { partialRatio } from '../../util/partials.js';
import { fraction } from '../format.js';

/** Above this the bands' speed is scaled down, or a high note a few cents off would be a blur. */
const FULL_SPEED_HZ = 440;
/** A partial this far below the strongest has a faint band, and one within the second a full one. */
const FAINT_DB = -45;
const FULL_DB = -15;
/** Fast stripes would flash, and seem to run backwards on a 60 Hz screen, so they fade between these rates. */
const FADE_START_HZ = 4;
const FADE_END_HZ = 14;

export interface Band {
  partial: number;
  /** How far the partial has run ahead of its target, in stripes. */
  cycles: number;
  /** From 0 to 1. */
  contrast: number;
}

/**
 * The strobe's motion: each band is a partial's measured phase less that of a perfect tone at the target. A stiff
 * string's stretch is allowed for, so that all bands stand still when the first partial is in tune.
 */
export class StrobeBands {
  readonly bands: readonly Band[] = [1, 2, 4].map((partial) => ({ partial, cycles: 0, contrast: 0 }));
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

function advance(band: Band, previous: Reading, reading: Reading, targetHz: number): void {
  const { partial } = band;
  const { frequency, inharmonicity, harmonicLevels } = reading;
  const elapsedCycles = cyclesBetween(previous, reading, partial);
  if (elapsedCycles === undefined) return;
  const seconds = reading.time - previous.time;
  const multiple = partialRatio(partial, inharmonicity);
  const speedScale = Math.min(1, FULL_SPEED_HZ / targetHz);
  band.cycles += speedScale * (elapsedCycles - multiple * targetHz * seconds);

  const rate = speedScale * multiple * Math.abs(frequency - targetHz);
  const level = harmonicLevels.length >= partial ? harmonicLevels[partial - 1] - Math.max(...harmonicLevels) : 0;
  band.contrast = fraction(level, FAINT_DB, FULL_DB) * (1 - fraction(rate, FADE_START_HZ, FADE_END_HZ));
}
