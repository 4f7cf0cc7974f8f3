// A string's first partial lies off its series, often by several cents. So its own spectral line is used if there is
// one. The series' prediction is the fallback when it is masked by another string, or lost in a small microphone.

import { Doubles, ZERO, norm, plus } from '../../math/complex';
import { square, studentInflation } from './densities';
import { Line, Lines } from './lines';
import { Partial, Series } from './series';
import { noiseOf } from './series-tracker';
import { toCents } from './units';

/** The body's strongest resonances are here, so its variance about the series is this many times the usual. */
const DEVIATION_FACTOR: f64 = 2;
/** A first partial is this many times as likely to be missing as another at its level. */
const MISS_FACTOR: f64 = 0.15;
/** Interference from other strings is weighted by this, since even a weak partial under a line shifts it. */
const INTERFERENCE_FACTOR: f64 = 10;

/** Lines this close are the two polarisations of one partial, unless another string claims them. */
const CLUSTER_BINS: f64 = 3;
const STEP_BINS: f64 = 0.01;

/** The pitch of a partial that a line is part of, in cents: where its lines peak together. */
function clusterPeak(line: Line, lines: Lines, interference: Doubles): f64 {
  const reach = CLUSTER_BINS * line.binCents;
  const own: Line[] = [];
  for (let j = lines.indexFrom(line.cents - reach); j < lines.indexFrom(line.cents + reach); j++) {
    if (lines.all[j] == line || interference[j] < lines.all[j].clutter) own.push(lines.all[j]);
  }
  if (own.length < 2) return line.cents;
  let peak = line.pole.bin;
  let highest: f64 = 0;
  for (let bin = own[0].pole.bin - 1; bin < own[own.length - 1].pole.bin + 1; bin += STEP_BINS) {
    let sum = ZERO;
    for (let i = 0; i < own.length; i++) sum = plus(sum, own[i].pole.interpolated(bin));
    if (norm(sum) > highest) peak = bin;
    highest = max(highest, norm(sum));
  }
  return line.cents + toCents(peak / line.pole.bin);
}

export class FirstPartial {
  cents: f64;
  variance: f64;

  /** `hypotheses` are the string's, best first, and `interference` the density that other strings give each line. */
  constructor(lines: Lines, hypotheses: Series[], interference: Doubles, cornerHz: f64) {
    const partial = new Partial(cornerHz).predict(hypotheses[0], 1);
    partial.modelVariance *= DEVIATION_FACTOR;
    const prior = partial.predictionVariance + partial.modelVariance;
    let likeliest = MISS_FACTOR * partial.missProbability(lines.maskDb(partial.cents));
    let shift: f64 = 0;
    let variance = prior;
    for (let j = lines.indexFrom(partial.cents - partial.gateCents); j < lines.all.length; j++) {
      const line = lines.all[j];
      if (line.cents > partial.cents + partial.gateCents) break;
      const noise = noiseOf(line, INTERFERENCE_FACTOR * interference[j]);
      const weight = partial.density(line, noise) / (line.clutter + interference[j]);
      if (weight <= likeliest) continue;
      const error = clusterPeak(line, lines, interference) - partial.cents;
      const inflated = prior * studentInflation(error, prior + noise);
      likeliest = weight;
      shift = (error * inflated) / (inflated + noise);
      variance = (inflated * noise) / (inflated + noise);
    }
    this.cents = partial.cents + shift;
    this.variance = variance * (1 + disagreement(hypotheses) / prior);
  }
}

/** The mean square of the hypotheses' distance from the best one, in cents. */
function disagreement(hypotheses: Series[]): f64 {
  let total: f64 = 0;
  let squares: f64 = 0;
  for (let h = 0; h < hypotheses.length; h++) {
    total += hypotheses[h].weight;
    squares += hypotheses[h].weight * square(hypotheses[h].pitch.intercept - hypotheses[0].pitch.intercept);
  }
  return squares / total;
}
