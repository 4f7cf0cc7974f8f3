import type { Reading } from '../../worklet/reading.js';

/** A level that rises this much within this time is an onset. A decaying string's beats are slower. */
const RISE_DB = 6;
const RISE_SECONDS = 0.1;

export class OnsetDetector {
  private recent: Reading[] = [];

  /** Returns whether there has just been an onset. It stays true for a few readings. */
  update(reading: Reading): boolean {
    this.recent = [...this.recent.filter(({ time }) => Math.abs(reading.time - time) <= RISE_SECONDS), reading];
    return this.recent.some(({ inputLevel }) => reading.inputLevel - inputLevel > RISE_DB);
  }
}
