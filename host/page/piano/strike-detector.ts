import type { Reading } from '../../node/index.js';

/**
 * A strike raises the note's level this far over its envelope, within this time. The beats of a unison rise more
 * slowly.
 */
const RISE_DB = 4;
const RISE_SECONDS = 0.12;
/** The envelope bridges beats and gaps in the pitch, and falls about as fast as a string's sound. */
const FALL_DB_PER_SECOND = 6;
/** Above about C6 a string dies away faster, in proportion to its pitch. */
const TREBLE_HZ = 1000;
/** A note that is found this soon after the first sound was ringing before. */
const SETTLE_SECONDS = 0.5;
/** The level of digital silence, which a microphone gives while it opens. */
const SILENT_DB = -120;

const noteLevel = ({ harmonicLevels }: Reading): number =>
  10 * Math.log10(harmonicLevels.reduce((power, db) => power + 10 ** (db / 10), 0));

/** An onset detector. It follows the level of the note's partials, so that neither a knock nor a loud room counts. */
export class StrikeDetector {
  /** The note's peak envelope over the last `RISE_SECONDS`, oldest first. */
  private envelope: { time: number; db: number }[] = [];
  private firstSoundAt?: number;
  private fallRate = FALL_DB_PER_SECOND;

  /** False while the input is opening, when a rise in level is no new sound. */
  isSettled = false;

  /** Returns whether a key has just been struck. */
  update(reading: Reading): boolean {
    const { time, frequency, inputLevel } = reading;
    if (frequency > 0) this.fallRate = FALL_DB_PER_SECOND * Math.max(1, frequency / TREBLE_HZ);
    if (inputLevel > SILENT_DB) this.firstSoundAt ??= time;
    const level = noteLevel(reading);
    const [oldest, latest] = [this.envelope.at(0), this.envelope.at(-1)];
    const fallen = latest ? latest.db - this.fallRate * (time - latest.time) : -Infinity;
    this.envelope = this.envelope.filter((point) => time - point.time < RISE_SECONDS);
    this.envelope.push({ time, db: Math.max(level, fallen) });
    this.isSettled = time - (this.firstSoundAt ?? time) > SETTLE_SECONDS;
    return this.isSettled && oldest !== undefined && level > oldest.db + RISE_DB;
  }
}
