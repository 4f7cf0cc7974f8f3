import { ATTACK, RELEASE, REST, VIBRATO, type NoteDecoder } from './decoder.js';
import type { PitchFrame } from './features.js';
import { KEYS, NO_KEY } from './keys.js';
import { FRAME_SECONDS } from './model.js';

/** The ages of the earlier readings that the classifier sees. */
const LAG_SECONDS = [0.008, 0.016, 0.032, 0.056, 0.088, 0.128, 0.2];
const HISTORY = 32;
/** The time constant with which the melody's keys are forgotten. */
const KEY_MEMORY_SECONDS = 8;
/** The intervals, in semitones, by which a pitch tracker can mistake a harmonic or a subharmonic for the note. */
const HARMONIC_INTERVALS = [12, 19, 24, 28];

export const ONSET_INPUTS = 3 * LAG_SECONDS.length + 27;

/** Odd, about linear up to 1, and bounded by 2. */
const compress = (value: number): number => value / (1 + 0.5 * Math.abs(value));

/** The inputs from which the onset classifier judges whether to start a note on some key now. It allocates nothing. */
export class OnsetFeatures {
  /** The key of the last note that was started, when that was, and whether it still sounds. */
  lastKey = NO_KEY;
  lastOnset = -Infinity;
  isSounding = false;

  /** Rings of the latest readings. An unpitched one has a confidence of 0. */
  private readonly times = new Float64Array(HISTORY).fill(-Infinity);
  private readonly pitches = new Float64Array(HISTORY);
  private readonly confidences = new Float64Array(HISTORY);
  private readonly levels = new Float64Array(HISTORY).fill(-120);
  private readonly peaks = new Float64Array(HISTORY).fill(-120);
  private newest = 0;
  /** For each key, the seconds for which it has lately been held. */
  private readonly heldSeconds = new Float64Array(KEYS);
  /** Since the last note started: the time with a pitch, its mean, and the highest level. */
  private pitchedSeconds = 0;
  private meanPitch = 0;
  private highestDb = -120;
  /** When the present run of pitched readings began, and how long the gap before it was. */
  private pitchedSince = 0;
  private gapSeconds = 0;
  private pitchedAt = -Infinity;

  constructor(private readonly decoder: NoteDecoder) {}

  /** Follows each step of the decoder. */
  update(frame: PitchFrame): void {
    const { time, seconds, isPitched, pitch } = this.decoder.features;
    const { heldSeconds } = this;
    const wasPitched = this.pitchedAt === this.times[this.newest];
    const at = (this.newest = (this.newest + 1) % HISTORY);
    this.times[at] = time;
    this.pitches[at] = pitch;
    this.confidences[at] = frame.confidence;
    this.levels[at] = frame.inputLevel;
    this.peaks[at] = frame.inputPeak;
    this.highestDb = Math.max(this.highestDb, frame.inputLevel);
    const kept = Math.exp(-seconds / KEY_MEMORY_SECONDS);
    for (let key = 0; key < KEYS; key++) heldSeconds[key] = heldSeconds[key] < 1e-3 ? 0 : kept * heldSeconds[key];
    if (!isPitched) return;

    if (!wasPitched || this.pitchedAt === -Infinity) {
      this.gapSeconds = time - this.pitchedAt;
      this.pitchedSince = time;
    }
    this.pitchedAt = time;
    this.pitchedSeconds += seconds;
    if (seconds > 0) this.meanPitch += ((pitch - this.meanPitch) * seconds) / this.pitchedSeconds;
    const { phase, centre } = this.decoder.ended;
    if (phase !== REST && phase !== RELEASE) heldSeconds[Math.min(KEYS - 1, Math.round(centre))] += seconds;
  }

  startNote(key: number): void {
    this.lastKey = key;
    this.lastOnset = this.times[this.newest];
    this.isSounding = true;
    this.pitchedSeconds = 0;
    this.highestDb = this.levels[this.newest];
  }

  reset(): void {
    this.lastKey = NO_KEY;
    this.lastOnset = this.pitchedAt = -Infinity;
    this.isSounding = false;
    this.times.fill(-Infinity);
    this.confidences.fill(0);
    this.levels.fill(-120);
    this.peaks.fill(-120);
    this.heldSeconds.fill(0);
  }

  /** Writes `ONSET_INPUTS` values, each of the order of 1. */
  write(key: number, inputs: Float64Array): void {
    const { times, pitches, confidences, levels, peaks, newest, lastKey } = this;
    const { best, features } = this.decoder;
    const { time, pitch } = features;
    const level = levels[newest];
    let n = 0;

    // The readings.
    inputs[n++] = 2 * (pitch - key);
    inputs[n++] = 2 * Math.abs(pitch - key);
    inputs[n++] = confidences[newest];
    inputs[n++] = (key - 60) / 24;
    let peakRise = 0;
    for (let lag = 0, back = 1; lag < LAG_SECONDS.length; lag++) {
      const until = time - LAG_SECONDS[lag] + FRAME_SECONDS / 2;
      while (back < HISTORY - 1 && times[(newest + HISTORY - back) % HISTORY] > until) back++;
      const at = (newest + HISTORY - back) % HISTORY;
      // A short lag sees little change, so it is scaled up.
      const scale = 1 / Math.sqrt(LAG_SECONDS[lag]);
      inputs[n++] = confidences[at] > 0 ? compress(0.5 * scale * (pitch - pitches[at])) : 0;
      inputs[n++] = confidences[at];
      inputs[n++] = compress(0.12 * scale * (level - levels[at]));
      peakRise = Math.max(peakRise, peaks[newest] - peaks[at]);
    }
    inputs[n++] = compress(peakRise / 3);
    inputs[n++] = compress(features.strikeDb);
    inputs[n++] = Math.exp((this.pitchedSince - time) / 0.05);
    inputs[n++] = Math.exp((this.pitchedSince - time) / 0.4);
    inputs[n++] = Math.exp((this.pitchedSince - time) / 0.3) * Math.exp(-this.gapSeconds / 0.15);

    // The decoder's best path.
    const offset = best.phase === REST ? 0 : compress(2 * (best.centre - key));
    inputs[n++] = offset;
    inputs[n++] = Math.abs(offset);
    inputs[n++] = best.phase === REST ? 1 : 0;
    inputs[n++] = best.phase === ATTACK ? 1 : 0;
    inputs[n++] = best.phase === VIBRATO ? 1 : 0;
    inputs[n++] = best.phase === RELEASE ? 1 : 0;
    inputs[n++] = best.phase !== REST && best.start > this.lastOnset ? 1 : 0;
    inputs[n++] = Math.exp((best.start - time) / 0.1);

    // The notes so far.
    const interval = lastKey === NO_KEY ? KEYS : Math.abs(key - lastKey);
    inputs[n++] = this.isSounding ? 1 : 0;
    inputs[n++] = interval === 0 ? 2 : 0;
    inputs[n++] = interval === 1 ? 1 : 0;
    inputs[n++] = HARMONIC_INTERVALS.includes(interval) ? 1 : 0;
    inputs[n++] = lastKey === NO_KEY ? 2 : Math.abs(compress(2 * (this.meanPitch - key)));
    inputs[n++] = Math.exp((this.lastOnset - time) / 0.1);
    inputs[n++] = Math.exp((this.lastOnset - time) / 0.6);
    inputs[n++] = Math.exp((this.lastOnset - time) / 8) * compress((this.highestDb - level) / 8);
    inputs[n++] = compress(4 * this.heldSeconds[key]);
    inputs[n] = compress(4 * (this.heldSeconds[key - 1] + this.heldSeconds[key + 1]));
  }
}
