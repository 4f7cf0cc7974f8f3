// Data association of spectral lines to strings. Each string is tracked in turn, given the others. Those under the
// detection threshold are then dropped, weakest first.

import { Doubles, doubles } from '../../math/complex';
import { FirstPartial } from './first-partial';
import { Lines } from './lines';
import { Partial, Series } from './series';
import { noiseOf, trackSeries } from './series-tracker';
import { toCents } from './units';

/** No string is dropped until each has been tracked this often. */
const SWEEPS: i32 = 2;
/** The log-likelihood ratio (LLR) at which a string counts as sounding. */
const LLR_THRESHOLD: f64 = 4;
/** Once this many are detected, the stroke is a strum, and each other string is more likely struck than not. */
const STRUM_STRINGS: i32 = 3;
const STRUM_LLR_THRESHOLD: f64 = 0;
/** A string this far under the loudest line only rings in sympathy. */
const SYMPATHY_DB: f64 = -30;

class Candidate {
  /** Best first. */
  hypotheses: Series[] = [];
  logLikelihoodRatio: f64 = 0;
  isSounding: bool = true;
  /** The density that its best hypothesis gives each line. */
  readonly densities: Doubles;

  constructor(
    readonly targetCents: f64,
    lineCount: i32,
  ) {
    this.densities = doubles(lineCount);
  }
}

/** The index of the string that is furthest under its threshold, or −1 if none is. */
function weakestOf(sounding: Candidate[]): i32 {
  const isStrum = sounding.filter((string) => string.logLikelihoodRatio >= LLR_THRESHOLD).length >= STRUM_STRINGS;
  let weakest = -1;
  let shortfall: f64 = 0;
  for (let i = 0; i < sounding.length; i++) {
    // A unison's strings always need the full threshold, or a false beat would be reported.
    let unisonStrings = 0;
    for (let j = 0; j < sounding.length; j++)
      unisonStrings += <i32>(sounding[j].targetCents == sounding[i].targetCents);
    const lack = (isStrum && unisonStrings == 1 ? STRUM_LLR_THRESHOLD : LLR_THRESHOLD) - sounding[i].logLikelihoodRatio;
    if (lack > shortfall) weakest = i;
    shortfall = max(shortfall, lack);
  }
  return weakest;
}

function greatestCommonDivisor(a: i32, b: i32): i32 {
  return b == 0 ? a : greatestCommonDivisor(b, a % b);
}

export class Association {
  private readonly strings: Candidate[] = [];

  constructor(
    private readonly lines: Lines,
    targets: Doubles,
    private readonly cornerHz: f64,
  ) {
    for (let i = 0; i < targets.length; i++) this.strings.push(new Candidate(toCents(targets[i]), lines.all.length));
  }

  /** Returns the sum of the sounding strings' log-likelihood ratios. */
  run(): f64 {
    // Highest first, or a low string would take the stronger partials of the one an octave above it.
    const sounding = this.strings.slice().sort((a, b) => <i32>Math.sign(b.targetCents - a.targetCents));
    for (let sweep = 1; sounding.length > 0; sweep++) {
      for (let i = 0; i < sounding.length; i++) this.track(sounding[i]);
      if (sweep < SWEEPS) continue;
      const weakest = weakestOf(sounding);
      if (weakest < 0) break;
      sounding.splice(weakest, 1)[0].isSounding = false;
    }
    return sounding.reduce<f64>((sum, string) => sum + string.logLikelihoodRatio, 0);
  }

  /** The first partial of the string with this index, if it sounds. */
  firstPartial(index: i32): FirstPartial | null {
    const string = this.strings[index];
    return string.isSounding
      ? new FirstPartial(this.lines, string.hypotheses, this.interferenceFor(string), this.cornerHz)
      : null;
  }

  private interferenceFor(string: Candidate): Doubles {
    const interference = doubles(string.densities.length);
    for (let i = 0; i < this.strings.length; i++) {
      const other = this.strings[i];
      if (other == string || !other.isSounding) continue;
      for (let j = 0; j < interference.length; j++) interference[j] += other.densities[j];
    }
    return interference;
  }

  private track(string: Candidate): void {
    const lines = this.lines;
    const partial = new Partial(this.cornerHz);
    const interference = this.interferenceFor(string);
    const hypotheses = trackSeries(lines, string.targetCents, interference, this.cornerHz);
    let total: f64 = 0;
    let loudestDb = -Infinity;
    let spacing = 0;
    for (let h = 0; h < hypotheses.length; h++) total += hypotheses[h].weight;
    string.densities.fill(0);
    for (let k = 1; k <= hypotheses[0].last; k++) {
      const highest = partial.predict(hypotheses[0], k).cents + partial.gateCents;
      for (let j = lines.indexFrom(partial.cents - partial.gateCents); j < lines.all.length; j++) {
        const line = lines.all[j];
        if (line.cents > highest) break;
        const density = partial.density(line, noiseOf(line, interference[j]));
        string.densities[j] += density;
        if (density <= line.clutter) continue;
        loudestDb = max(loudestDb, line.db);
        spacing = greatestCommonDivisor(k, spacing);
      }
    }
    string.hypotheses = hypotheses;
    // Lines on only every second or third partial belong to a higher note.
    const isString = spacing == 1 && loudestDb >= lines.loudestDb + SYMPATHY_DB;
    string.logLikelihoodRatio = isString ? Math.log(total) : -Infinity;
  }
}
