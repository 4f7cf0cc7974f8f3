// Places where the modal NHE might start, for a signal of unit power.

import { Complexes, Doubles, doubles, norm } from '../../math/complex';
import { powerAt, searchFundamental } from '../shared/harmonic-search';

/** Windows double between these lengths: a short one suits a pitch that moves, a long one a low or faint tone. */
const MIN_WINDOW: i32 = 16;
export const MAX_WINDOW: i32 = 1 << 15;
/** Harmonic m is expected to have this over m² of the power, besides what the window shows. */
const USUAL_POWER: f64 = 0.25;
/** An opening with less than this share of the mean power may be a lead-in, before the tone begins. */
const QUIET: f64 = 0.5;

export class Start {
  /** The power expected of each harmonic. */
  readonly powers: Doubles;

  /** `tone` is the signal from `onset` on. `frequency`, in cycles a sample, was measured over its first `window`. */
  constructor(
    private readonly tone: Complexes,
    harmonics: i32,
    readonly onset: i32,
    readonly window: i32,
    readonly frequency: f64,
  ) {
    // Harmonics past a whole turn would alias onto the others.
    const count = <i32>min<f64>(harmonics, 1 / abs(frequency));
    this.powers = doubles(count);
    for (let m = 1; m <= count; m++) {
      this.powers[m - 1] = 0.5 * powerAt(tone, window, frequency * m) + USUAL_POWER / (m * m);
    }
  }

  /** The same start, with its frequency moved by a share of the window's resolution. */
  shifted(bins: f64): Start {
    return new Start(this.tone, this.powers.length, this.onset, this.window, this.frequency + bins / this.window);
  }
}

/** The end of a quiet lead-in, where the energy so far is furthest behind its mean; or 0. */
function findOnset(signal: Complexes): i32 {
  let onset = 0;
  let deficit: f64 = 0;
  let deepest: f64 = 0;
  for (let n = 0; n < signal.length - MIN_WINDOW; n++) {
    deficit += 1 - norm(signal[n]);
    if (deficit > deepest) onset = n + 1;
    deepest = max(deepest, deficit);
  }
  return deepest > (1 - QUIET) * onset ? onset : 0;
}

function addStarts(starts: Start[], signal: Complexes, onset: i32, harmonics: i32, given: f64): void {
  const tone = signal.slice<Complexes>(onset, onset + MAX_WINDOW);
  for (let size = MIN_WINDOW; size < 2 * tone.length; size *= 2) {
    const window = min(size, tone.length);
    const isLastResort = window == tone.length && starts.length == 0;
    const chance = isLastResort ? -Infinity : Math.log(window) / window;
    const frequency = given == 0 ? searchFundamental(tone, window, harmonics, chance) : given;
    const periods = abs(frequency) * (onset == 0 ? window : min(onset, window));
    if (periods >= 1 || isLastResort) starts.push(new Start(tone, harmonics, onset, window, frequency));
  }
}

/** At least one start. A `frequency` of 0 is searched for. */
export function findStarts(signal: Complexes, harmonics: i32, frequency: f64): Start[] {
  const starts: Start[] = [];
  const onset = findOnset(signal);
  addStarts(starts, signal, 0, harmonics, frequency);
  if (onset > 0) addStarts(starts, signal, onset, harmonics, frequency);
  return starts;
}
