// The stretch that makes a piano's octaves or twelfths beatless. A stiff string's partials are sharp, so an interval
// whose partials coincide is wider than its equal-tempered size. Those widths are laid end to end, outwards from A4.
import { checkNumber } from '../../worklet/validation.js';
import { SEMITONE_CENTS, toCents, toRatio } from '../util/cents.js';
import { partialRatio } from '../util/partials.js';
import { fitInharmonicity, INHARMONICITY_RANGE, type Measurement } from './inharmonicity.js';
import { A4_RANGE, checkChoice, merged } from './options.js';

const KEY_RANGE = { kind: 'integer', unit: '', min: 21, max: 108 } as const;

const OCTAVE_STYLES = ['mixed', '2:1', '4:2', '6:3', 'twelfths'] as const;

export interface StretchOptions {
  /** Which partials of the lower and the upper note coincide. `mixed` goes from 6:3 by 4:2 to 2:1. Default `mixed`. */
  style: (typeof OCTAVE_STYLES)[number];
  /** The frequency of A4's first partial, from 220 to 880 Hz. Default 440. */
  a4: number;
}

export interface PianoKey {
  /** From 21 for A0 to 108 for C8. */
  readonly midi: number;
  /** B as fitted. */
  readonly inharmonicity: number;
  /** How far the first partial's target lies above equal temperament. */
  readonly cents: number;
  /** That target, in Hz. */
  readonly frequency: number;
  /** Whether the key's measurement was left out of the fit. */
  readonly outlier: boolean;
}

const DEFAULT_STRETCH: Readonly<StretchOptions> = { style: 'mixed', a4: 440 };

const A4 = 69;
/** The partials of the lower and the upper note. */
const PARTIALS = { '2:1': [2, 1], '4:2': [4, 2], '6:3': [6, 3], twelfths: [3, 1] } as const;
/** The lower notes at which the `mixed` style is wholly 6:3, 4:2 and 2:1: A2, A3 to A4, and A6. */
const MIXED = { sixThree: 45, fourTwo: [57, 69], twoOne: 93 };

const shareBetween = (key: number, from: number, to: number): number =>
  Math.max(0, Math.min(1, (key - from) / (to - from)));

/** How many cents wider than equal temperament the interval of `span` keys above a key must be. */
function widening(style: StretchOptions['style'], span: number, at: (midi: number) => number, key: number): number {
  if (style !== 'mixed') {
    const [lower, upper] = PARTIALS[style];
    return toCents(partialRatio(lower, at(key)) / partialRatio(upper, at(key + span))) - span * SEMITONE_CENTS;
  }
  const bass = shareBetween(key, MIXED.fourTwo[0], MIXED.sixThree);
  const treble = shareBetween(key, MIXED.fourTwo[1], MIXED.twoOne);
  const of = (pure: keyof typeof PARTIALS): number => widening(pure, span, at, key);
  return bass * of('6:3') + (1 - bass - treble) * of('4:2') + treble * of('2:1');
}

function checkMeasurements(measured: readonly Measurement[]): void {
  if (!Array.isArray(measured)) throw new TypeError('measured must be an array of { midi, inharmonicity }');
  for (const [index, key] of measured.entries()) {
    checkNumber(`measured[${index}].midi`, key?.midi, KEY_RANGE);
    checkNumber(`measured[${index}].inharmonicity`, key.inharmonicity, INHARMONICITY_RANGE);
  }
}

/** The target of each of a piano's 88 keys, from the B of some of them. With none, it is an ordinary piano's. */
export function stretchCurve(measured: readonly Measurement[], options: Partial<StretchOptions> = {}): PianoKey[] {
  const { style, a4 } = merged(DEFAULT_STRETCH, options);
  checkChoice('style', style, OCTAVE_STYLES);
  checkNumber('a4', a4, A4_RANGE);
  checkMeasurements(measured);
  const { at, outliers } = fitInharmonicity(measured);
  const span = style === 'twelfths' ? 19 : 12;
  const width = (key: number): number => widening(style, span, at, key);

  // The first interval, below A4, is shared out so that each step continues the curve on either side of it.
  const first = A4 - span;
  const shares = Array.from({ length: span }, (_, step) => width(first + step + (1 - span) / 2));
  const excess = shares.reduce((sum, share) => sum + share) / span - width(first);
  const cents: number[] = [];
  cents[A4] = 0;
  for (let key = A4 - 1; key >= first; key--) cents[key] = cents[key + 1] - (shares[key - first] - excess) / span;
  for (let key = first - 1; key >= KEY_RANGE.min; key--) cents[key] = cents[key + span] - width(key);
  for (let key = A4 + 1; key <= KEY_RANGE.max; key++) cents[key] = cents[key - span] + width(key - span);

  return cents.flatMap((offset, midi) => ({
    midi,
    inharmonicity: at(midi),
    cents: offset,
    frequency: a4 * toRatio((midi - A4) * SEMITONE_CENTS + offset),
    outlier: outliers.some((key) => key.midi === midi),
  }));
}
