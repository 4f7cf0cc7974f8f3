// Multiple-hypothesis tracking of one string up the spectrum: for each partial, each hypothesis is assigned a line
// or a miss. A line that another string explains adds little likelihood, and has a larger measurement variance.

import { Doubles } from '../../math/complex';
import { square } from './densities';
import { Line, Lines } from './lines';
import { Regression } from './regression';
import { MAX_PARTIALS, Partial, Series } from './series';

/** How far from its target a string is looked for. */
const RANGE_CENTS: f64 = 100;
const PITCH_SPREAD_CENTS: f64 = 35;
/** The prior of B is a mixture whose means rise from a violin's, by this factor, to that of a piano's treble. */
const MIN_B: f64 = 1.5e-5;
const B_FACTOR: f64 = 5;
const B_CLASSES: i32 = 5;
const B_SPREAD: f64 = 0.7;
/** How far the bridge pulls a partial: on a solid body, and on a soundboard. */
const RIGID_PULL_HZ: f64 = 0.06;
const YIELDING_PULL_HZ: f64 = 0.4;
/** The priors of the first partial's level against the loudest line, and of the change for each neper of k. */
const LEVEL_DB: f64 = -5;
const LEVEL_SPREAD_DB: f64 = 7;
const SLOPE_DB: f64 = -18;
const SLOPE_SPREAD_DB: f64 = 5;
/** Two partials in one line put it this far from either. */
const MERGED_BINS: f64 = 0.25;
/** The probability that a partial is the string's last, as on a dull string or through a low-pass. */
const ENDING: f64 = 0.02;
const MAX_HYPOTHESES: i32 = 20;
/** Of the best one's weight. */
const PRUNING_RATIO: f64 = 1e-4;

/** The variance of a line's pitch, where `interference` is the density that other strings give it. */
export function noiseOf(line: Line, interference: f64): f64 {
  return line.variance + (square(MERGED_BINS * line.binCents) * interference) / (interference + line.clutter);
}

function priors(targetCents: f64, loudestDb: f64): Series[] {
  const level = new Regression(loudestDb + LEVEL_DB, SLOPE_DB, square(LEVEL_SPREAD_DB), square(SLOPE_SPREAD_DB));
  const all: Series[] = [];
  for (let i = 0, b = MIN_B; i < B_CLASSES; i++, b *= B_FACTOR) {
    const pitch = new Regression(targetCents, b, square(PITCH_SPREAD_CENTS), square(B_SPREAD * b));
    all.push(new Series(pitch, level, RIGID_PULL_HZ, 0.5 / B_CLASSES));
    all.push(new Series(pitch, level, YIELDING_PULL_HZ, 0.5 / B_CLASSES));
  }
  return all;
}

/** Whether two hypotheses agree within the narrower one's errors. */
function agree(first: Series, second: Series): bool {
  const a = first.pitch;
  const b = second.pitch;
  return (
    first.pullHz == second.pullHz &&
    square(a.intercept - b.intercept) < min(a.interceptVariance, b.interceptVariance) &&
    square(a.slope - b.slope) < min(a.slopeVariance, b.slopeVariance) &&
    max(a.interceptVariance, b.interceptVariance) < 4 * min(a.interceptVariance, b.interceptVariance)
  );
}

/** The best hypotheses, best first, each with the weight of those that agree with it. */
function mergeAndPrune(all: Series[]): Series[] {
  const kept: Series[] = [];
  all.sort((a, b) => <i32>Math.sign(b.weight - a.weight));
  for (let i = 0; i < all.length && all[i].weight > PRUNING_RATIO * all[0].weight; i++) {
    let twin = 0;
    while (twin < kept.length && !agree(kept[twin], all[i])) twin++;
    if (twin < kept.length) kept[twin].weight += all[i].weight;
    else if (kept.length < MAX_HYPOTHESES) kept.push(all[i]);
  }
  return kept.sort((a, b) => <i32>Math.sign(b.weight - a.weight));
}

/** A string's hypotheses, best first. `interference` is the density that other strings give each line. */
export function trackSeries(lines: Lines, targetCents: f64, interference: Doubles, cornerHz: f64): Series[] {
  const partial = new Partial(cornerHz);
  const ceiling = lines.ceilingCents;
  const ended: Series[] = [];
  let hypotheses = priors(targetCents, lines.loudestDb);
  for (let k = 1; k <= MAX_PARTIALS && partial.predict(hypotheses[0], k).cents < ceiling; k++) {
    const next: Series[] = [];
    for (let h = 0; h < hypotheses.length; h++) {
      const series = hypotheses[h];
      const highest = partial.predict(series, k).cents + partial.gateCents;
      for (let j = lines.indexFrom(partial.cents - partial.gateCents); j < lines.all.length; j++) {
        const line = lines.all[j];
        if (line.cents > highest) break;
        const noise = noiseOf(line, interference[j]);
        const ratio = partial.density(line, noise) / (line.clutter + interference[j]);
        const taken = partial.assign(series, line, noise, series.weight * ratio);
        const isString = taken.pitch.slope > -2 * sqrt(taken.pitch.slopeVariance) - MIN_B;
        if (isString && abs(taken.pitch.intercept - targetCents) <= RANGE_CENTS) next.push(taken);
      }
      next.push(partial.miss(series, lines.maskDb(partial.cents)));
    }
    hypotheses = mergeAndPrune(next);
    const best = hypotheses[0];
    ended.push(new Series(best.pitch, best.level, best.pullHz, ENDING * best.weight, k));
  }
  return mergeAndPrune(hypotheses.concat(ended));
}
