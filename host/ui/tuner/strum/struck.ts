/** Tells a strum from one pluck among strings that are still ringing, by the partials that the stroke made louder. */
import type { OnsetWindows } from '../../../analysis/strokes/stroke-analyser.js';
import { isPartialOf, NEGLIGIBLE_SHARE, powerAt } from './goertzel.js';

/** A struck string gains this much power. One that rings on only loses some. */
const ONSET_POWER_RATIO = 1.5;
const PARTIALS = [1, 2];

/**
 * Which of these strings, in Hz, grew louder at the stroke, and how many of those did so in a partial that no lower one
 * of them shares. `noteHz` is the one pitch that the engine hears, or 0: a fretted note's partials can pass for strings.
 */
export function struckStrings(
  frequencies: readonly number[],
  noteHz: number,
  { before, after, sampleRate }: OnsetWindows,
): { risen: number[]; independent: number } {
  const measure = (first: number, numbers: number[]): { first: number; hz: number; power: number }[] =>
    numbers.map((k) => ({ first, hz: k * first, power: powerAt(after, (k * first) / sampleRate) }));
  const strings = frequencies.map((first) => measure(first, PARTIALS));
  // The engine may take a chord for a note under it, which has no first partial.
  if (noteHz > 0) strings.push(measure(noteHz, [1]));
  strings.sort(([a], [b]) => a.first - b.first);
  const least = NEGLIGIBLE_SHARE * Math.max(...strings.flat().map(({ power }) => power));
  const risen: number[] = [];
  let independent = 0;
  for (const partials of strings) {
    const louder = partials.filter(
      ({ hz, power }) => power > least && power > ONSET_POWER_RATIO * powerAt(before, hz / sampleRate),
    );
    if (louder.some(({ hz }) => !isPartialOf(risen, hz, after.length / sampleRate))) independent++;
    if (louder.length > 0) risen.push(partials[0].first);
  }
  return { risen, independent };
}
