import { toCents } from '../../../util/cents.js';
import { FAR_CENTS, RETUNING_CENTS } from '../targets.js';
import { isPartialOf, NEGLIGIBLE_SHARE, powerAt } from './goertzel.js';
import type { OnsetWindows } from '../../../analysis/strokes/stroke-analyser.js';

/**
 * Returns `found`, in Hz for each target, with 0 for each octave error. A string that was left in another tuning lies
 * outside its own search range, and its partials can then be read as a string an octave from it, exactly in tune. So a
 * reading is dropped if the spectrum points to its octave, and a string that is unaccounted for could be there.
 */
export function withoutOctaveErrors(
  found: readonly number[],
  targets: readonly number[],
  windows: OnsetWindows,
): readonly number[] {
  const { after, sampleRate } = windows;
  const distance = (hz: number, target: number): number => Math.abs(toCents(hz / target));
  const power = (hz: number): number => powerAt(after, hz / sampleRate);
  const missing = targets.filter((target, index) => distance(found[index], target) > FAR_CENTS);
  const mayBeMissingString = (hz: number): boolean =>
    missing.some((target) => distance(hz, target) > FAR_CENTS && distance(hz, target) < RETUNING_CENTS);
  const isOctaveLow = (hz: number): boolean =>
    mayBeMissingString(2 * hz) && power(hz) < NEGLIGIBLE_SHARE * power(2 * hz);
  const isOctaveHigh = (hz: number): boolean =>
    mayBeMissingString(hz / 2) &&
    power(hz / 2) > NEGLIGIBLE_SHARE * power(hz) &&
    !isPartialOf(found.filter(Boolean), hz / 2, after.length / sampleRate);
  const wrong = found.findIndex((hz) => hz > 0 && (isOctaveLow(hz) || isOctaveHigh(hz)));
  return wrong < 0 ? found : withoutOctaveErrors(found.with(wrong, 0), targets, windows);
}
