// Reads several strings at once: sound → spectrum → damped sinusoids → a stiff series for each string → first partials.

import { Doubles, doubles } from '../../math/complex';
import { Association } from './association';
import { square } from './densities';
import { FirstPartial } from './first-partial';
import { HannSpectrum } from './hann-spectrum';
import { Lines } from './lines';
import { PoleSearch } from './pole-search';
import { decimate, decimationFor, ringingPart } from './stroke';
import { toRatio } from './units';

/** The spectrum reaches this partial of the highest string, within these bounds. */
const TOP_PARTIAL: f64 = 12;
const HIGHEST_HZ: f64 = 10000;
const HIGHEST_RELATIVE_FREQUENCY: f64 = 0.45;
const MIN_BINS: i32 = 32;
/** A string whose pitch is more uncertain than this is not reported. */
const MAX_UNCERTAINTY_CENTS: f64 = 4;
/** One string's pitch falls as it dies, and that can look like two strings this far apart. */
const GLIDE_CENTS: f64 = 2.5;
/** The low cuts of a phone's microphone and of a laptop's. */
const CORNERS_HZ: StaticArray<f64> = [120, 240];
/** The prior log-odds of such a cut, against a flat response. */
const LOW_CUT_LOG_ODDS: f64 = -2;

function findLines(samples: Doubles, sampleRate: f64, targets: Doubles): Lines | null {
  let highestHz: f64 = 0;
  for (let i = 0; i < targets.length; i++) highestHz = max(highestHz, TOP_PARTIAL * targets[i]);
  highestHz = min(highestHz, min(HIGHEST_HZ, HIGHEST_RELATIVE_FREQUENCY * sampleRate));
  const factor = decimationFor(sampleRate, highestHz);
  const ringing = decimate(ringingPart(samples, sampleRate), factor);
  const binHz = sampleRate / (<f64>factor * ringing.length);
  const bins = <i32>(highestHz / binHz);
  if (bins < MIN_BINS) return null;
  const spectrum = new HannSpectrum(ringing, binHz, bins);
  const search = new PoleSearch(spectrum);
  search.run();
  return search.poles.length > 0 ? new Lines(spectrum, search) : null;
}

/** The microphone's low cut is unknown, and common to all the strings. */
function likeliestAssociation(lines: Lines, targets: Doubles): Association {
  let best = new Association(lines, targets, 0);
  let highest = best.run();
  for (let i = 0; i < CORNERS_HZ.length; i++) {
    const association = new Association(lines, targets, CORNERS_HZ[i]);
    const logOdds = association.run() + LOW_CUT_LOG_ODDS;
    if (logOdds > highest) best = association;
    highest = max(highest, logOdds);
  }
  return best;
}

/** The strings that were found at one target, lowest first, merging any that may be the same string. */
function stringsAt(target: f64, targets: Doubles, association: Association): FirstPartial[] {
  const found: FirstPartial[] = [];
  for (let i = 0; i < targets.length; i++) {
    const first = targets[i] == target ? association.firstPartial(i) : null;
    if (first && first.variance <= square(MAX_UNCERTAINTY_CENTS)) found.push(first);
  }
  found.sort((a, b) => <i32>Math.sign(a.cents - b.cents));
  for (let i = found.length - 1; i > 0; i--) {
    const lower = found[i - 1];
    const halfGap = (found[i].cents - lower.cents) / 2;
    if (2 * halfGap >= GLIDE_CENTS) continue;
    lower.cents += halfGap;
    lower.variance += square(halfGap);
    found.splice(i, 1);
  }
  return found;
}

/** For each target, its string's frequency in Hz and its uncertainty in cents, or two zeros. */
export function readStrings(samples: Doubles, sampleRate: f64, targets: Doubles): Doubles {
  const results = doubles(2 * targets.length);
  const lines = findLines(samples, sampleRate, targets);
  if (!lines) return results;
  const association = likeliestAssociation(lines, targets);
  for (let i = 0; i < targets.length; i++) {
    const found = stringsAt(targets[i], targets, association);
    if (found.length == 0) continue;
    let unisonIndex = 0;
    for (let j = 0; j < i; j++) unisonIndex += <i32>(targets[j] == targets[i]);
    const first = found[min(unisonIndex, found.length - 1)];
    results[2 * i] = toRatio(first.cents);
    results[2 * i + 1] = sqrt(first.variance);
  }
  return results;
}
