import type { PianoKey } from '../../../host/music/index.js';
import { cents } from '../../support/signals.js';

/** Each style's span in keys, and its partials of the lower and the upper note. */
export const INTERVALS = { '2:1': [12, 2, 1], '4:2': [12, 4, 2], '6:3': [12, 6, 3], twelfths: [19, 3, 1] };

/** How far from pure, in cents, the worst such interval is on strings whose B is `truth`. */
export function worstBeat(curve: PianoKey[], truth: (midi: number) => number, style: keyof typeof INTERVALS) {
  const [span, lower, upper] = INTERVALS[style];
  const partial = ({ midi, frequency }: PianoKey, k: number) =>
    (k * frequency * Math.sqrt(1 + truth(midi) * k * k)) / Math.sqrt(1 + truth(midi));
  return Math.max(
    ...curve.slice(span).map((key, at) => Math.abs(cents(partial(key, upper), partial(curve[at], lower)))),
  );
}
