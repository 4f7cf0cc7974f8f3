import { cents } from '../../support/signals.js';

export interface Onset {
  start: number;
  frequency: number;
}

const ONSET_SECONDS = 0.1;
const PITCH_CENTS = 50;

export interface Tally {
  played: number;
  sent: number;
  right: number;
}

/** Pairs notes in order of time, each once: a note is right within 100 ms of a true onset and 50 cents of its pitch. */
export function pairNotes(truth: readonly Onset[], found: readonly Onset[]): [truth: Onset, found: Onset][] {
  const free = new Set(found);
  return truth.flatMap((note) => {
    const match = found.find(
      (each) =>
        Math.abs(each.start - note.start) <= ONSET_SECONDS &&
        Math.abs(cents(each.frequency, note.frequency)) <= PITCH_CENTS &&
        free.delete(each),
    );
    return match ? [[note, match] as [Onset, Onset]] : [];
  });
}

export const tally = (truth: readonly Onset[], found: readonly Onset[]): Tally => ({
  played: truth.length,
  sent: found.length,
  right: pairNotes(truth, found).length,
});

export const total = (tallies: Tally[]): Tally =>
  tallies.reduce((a, b) => ({ played: a.played + b.played, sent: a.sent + b.sent, right: a.right + b.right }));

export const fMeasure = ({ played, sent, right }: Tally) => (2 * right) / (played + sent);
