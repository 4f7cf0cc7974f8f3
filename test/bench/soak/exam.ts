// The minute that opens and closes the soak, and its scores.
import type { Core } from '../../../worklet/core.js';
import { decodeReading } from '../../../worklet/reading.js';
import { atRms, cents, joined, silence, sum, whiteNoise } from '../../support/signals.js';
import { mains, plucks, PLUCKS_HZ, recordedVoice } from '../common/sounds.js';
import { quantile, share } from '../common/stats.js';
import { once, RATE } from '../common/stream.js';
import { siSdr } from '../speech/metrics.js';

export const EXAM_SECONDS = 60;
const HUM_HZ = 50.03;
/** The minute's parts, in seconds: noise alone, a voice, the plucks, and the same again in hum. */
const LEAD_IN = 6;
const PART = 12;
const HALF = LEAD_IN + 2 * PART;
const READING_SAMPLES = RATE / 100;
/** Readings count from this long after each pluck. */
const SETTLE_SECONDS = 0.2;

const exam = once(() => {
  const half = joined(silence(LEAD_IN), atRms(recordedVoice().subarray(0, PART * RATE), 0.05), plucks());
  const clean = joined(half, half);
  const hum = joined(new Float32Array(half.length), mains(HUM_HZ, HALF));
  return { clean, input: sum(clean, whiteNoise(clean.length, 0.01), hum) };
});

/** How far the last minute's score may be from the first's. */
export const TOLERANCES = { 'SI-SDR, dB': 0.3, 'notes right, %': 1, 'median error, cents': 0.02, 'hum found, %': 2 };
export type Scores = Record<keyof typeof TOLERANCES, number>;

/** Plays the minute through a core that has the given delay, and scores it. */
export function examine(core: Core, latency: number): Scores {
  const { clean, input } = exam();
  const output = new Float32Array(input.length);
  const errors: number[] = [];
  const humReadings: number[] = [];
  for (let at = 0; at < input.length; at += READING_SAMPLES) {
    core.process([input], [output], at, at + READING_SAMPLES);
    const { frequency, humFrequency } = decodeReading(core.report());
    const pluck = ((at / RATE) % HALF) - LEAD_IN - PART;
    if (pluck >= 0 && pluck % 1 >= SETTLE_SECONDS)
      errors.push(Math.abs(cents(frequency, PLUCKS_HZ[Math.floor(pluck)])));
    if (at >= HALF * RATE) humReadings.push(humFrequency);
  }
  // The lead-in is not scored: it still holds the end of whatever came before.
  const from = LEAD_IN * RATE;
  return {
    'SI-SDR, dB': siSdr(clean.subarray(from, clean.length - latency), output.subarray(from + latency)),
    'notes right, %': 100 * share(errors, (error) => error <= 50),
    'median error, cents': quantile(errors, 0.5),
    'hum found, %': 100 * share(humReadings, (hz) => Math.abs(hz - HUM_HZ) < 0.05),
  };
}
