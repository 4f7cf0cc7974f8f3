import { OCTAVE_CENTS, SEMITONE_CENTS, toCents } from '../util/cents.js';
import { pitchClass, SEMITONES } from './names.js';

/** A scale as a Scala file gives it. */
export interface Scale {
  readonly description: string;
  /** Each degree in cents above the root, which is left out. The last is the interval at which the scale repeats. */
  readonly cents: readonly number[];
}

const PURE_FIFTH = toCents(3 / 2);
const FIFTH_SEMITONES = 7;
const EQUAL_FIFTH = FIFTH_SEMITONES * SEMITONE_CENTS;
const PYTHAGOREAN_COMMA = SEMITONES * (PURE_FIFTH - EQUAL_FIFTH);
const SYNTONIC_COMMA = toCents(81 / 80);

/** On the root C, the chain of fifths runs from E♭ to G♯. What is left between those two is the wolf. */
const FIFTHS_BELOW_ROOT = 3;
const CHAIN = ['Eb', 'Bb', 'F', 'C', 'G', 'D', 'A', 'E', 'B', 'F#', 'C#'] as const;

/** A scale whose fifths above the notes in `tempered` are narrowed by `narrowing` cents. The rest are pure. */
function fromFifths(description: string, narrowing: number, tempered: readonly (typeof CHAIN)[number][]): Scale {
  const offsets = [0];
  CHAIN.forEach((note, link) => {
    offsets.push(offsets[link] + PURE_FIFTH - EQUAL_FIFTH - (tempered.includes(note) ? narrowing : 0));
  });
  const cents: number[] = [];
  offsets.forEach((offset, link) => {
    const degree = pitchClass((link - FIFTHS_BELOW_ROOT) * FIFTH_SEMITONES);
    cents[degree] = degree * SEMITONE_CENTS + offset - offsets[FIFTHS_BELOW_ROOT];
  });
  return { description, cents: [...cents.slice(1), OCTAVE_CENTS] };
}

const FIVE_LIMIT_RATIOS = [16 / 15, 9 / 8, 6 / 5, 5 / 4, 4 / 3, 45 / 32, 3 / 2, 8 / 5, 5 / 3, 9 / 5, 15 / 8, 2];

export type TemperamentName = 'equal' | 'just' | 'pythagorean' | 'meantone' | 'werckmeister3' | 'vallotti';

/** The built-in temperaments. Each has its usual form on the root C. */
export const TEMPERAMENTS: Readonly<Record<TemperamentName, Scale>> = {
  equal: { description: 'Equal', cents: Array.from({ length: SEMITONES }, (_, i) => (i + 1) * SEMITONE_CENTS) },
  just: { description: 'Just', cents: FIVE_LIMIT_RATIOS.map(toCents) },
  pythagorean: fromFifths('Pythagorean', 0, []),
  meantone: fromFifths('Quarter-comma meantone', SYNTONIC_COMMA / 4, CHAIN),
  werckmeister3: fromFifths('Werckmeister III', PYTHAGOREAN_COMMA / 4, ['C', 'G', 'D', 'B']),
  vallotti: fromFifths('Vallotti', PYTHAGOREAN_COMMA / 6, ['F', 'C', 'G', 'D', 'A', 'E']),
};
