import type { Note, Tuning } from '../music/tuning.js';
import { toCents } from '../util/cents.js';

/** A note this near to a string's harmonic is taken for it. */
export const HARMONIC_CENTS = 40;

/** A note to tune to. */
export interface Target extends Note {
  /** The string's number as players count them, from 1 for the last in the list; none in chromatic mode. */
  readonly string?: number;
  /** Which harmonic of the string `frequency` is, unless it is the open note. */
  readonly harmonic?: number;
  /** The scale in force has no degree near this string. */
  readonly isOffScale?: boolean;
}

/** How far `frequency` lies above a target. */
export const centsFrom = (target: Target, frequency: number): number => toCents(frequency / target.frequency);

/** The notes that a player may be tuning to. */
export interface TargetSet {
  /** Needed only to show a scale's degrees, and the note of a string that is far out of tune. */
  readonly tuning?: Tuning;
  readonly locked?: Target;
  /** How many cents from a target still count as in tune. */
  readonly tolerance: number;
  nearest(frequency: number): Target;
  /** The harmonic of a string that a new note is taken for, if any. */
  harmonic?(frequency: number): Target | undefined;
}
