// Shares the lines out among the strings. Each string is tracked in turn against what the others explain, and those
// that the sound does not need are then dropped, weakest first.

import { Doubles, doubles } from '../../math/complex';
import { FirstPartial } from './first-partial';
import { Lines } from './lines';
import { Partial, Series } from './series';
import { noiseOf, trackSeries } from './series-tracker';
import { toCents } from './units';

/** No string is dropped until each has been tracked this often. */
const SWEEPS: i32 = 2;
/** The log of the likelihood ratio at which a string counts as sounding. */
const LEAST_EVIDENCE: f64 = 4;
/** Once so many are sure, the stroke is a strum, and each other string is more likely struck than not. */
const STRUM_STRINGS: i32 = 3;
const LEAST_EVIDENCE_IN_STRUM: f64 = 0;
/** A string this far under the loudest line only rings in sympathy. */
const SYMPATHY_DB: f64 = -30;

class Candidate {
  /** Best first. */
  accounts: Series[] = [];
  evidence: f64 = 0;
  isSounding: bool = true;
  /** The density that its best account gives each line. */
  readonly claims: Doubles;

  constructor(
    readonly targetCents: f64,
    lineCount: i32,
  ) {
    this.claims = doubles(lineCount);
  }
}

/** The index of the string that falls furthest short of the evidence that it needs, or −1 if none does. */
function weakestOf(sounding: Candidate[]): i32 {
  const isStrum = sounding.filter((string) => string.evidence >= LEAST_EVIDENCE).length >= STRUM_STRINGS;
  let weakest = -1;
  let shortfall: f64 = 0;
  for (let i = 0; i < sounding.length; i++) {
    // A pair's second string needs evidence of its own in any case, or a beat would be invented.
    let twins = 0;
    for (let j = 0; j < sounding.length; j++) twins += <i32>(sounding[j].targetCents == sounding[i].targetCents);
    const lack = (isStrum && twins == 1 ? LEAST_EVIDENCE_IN_STRUM : LEAST_EVIDENCE) - sounding[i].evidence;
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
  ) {
    for (let i = 0; i < targets.length; i++) this.strings.push(new Candidate(toCents(targets[i]), lines.all.length));
  }

  run(): void {
    // Highest first, or a low string would take the stronger partials of the one an octave above it.
    const sounding = this.strings.slice().sort((a, b) => <i32>Math.sign(b.targetCents - a.targetCents));
    for (let sweep = 1; sounding.length > 0; sweep++) {
      for (let i = 0; i < sounding.length; i++) this.track(sounding[i]);
      if (sweep < SWEEPS) continue;
      const weakest = weakestOf(sounding);
      if (weakest < 0) return;
      sounding.splice(weakest, 1)[0].isSounding = false;
    }
  }

  /** That of the string with this index, if it sounds. */
  firstPartial(index: i32): FirstPartial | null {
    const string = this.strings[index];
    return string.isSounding ? new FirstPartial(this.lines, string.accounts, this.rivalsOf(string)) : null;
  }

  private rivalsOf(string: Candidate): Doubles {
    const rivals = doubles(string.claims.length);
    for (let i = 0; i < this.strings.length; i++) {
      const other = this.strings[i];
      if (other == string || !other.isSounding) continue;
      for (let j = 0; j < rivals.length; j++) rivals[j] += other.claims[j];
    }
    return rivals;
  }

  private track(string: Candidate): void {
    const lines = this.lines;
    const partial = new Partial();
    const rivals = this.rivalsOf(string);
    const accounts = trackSeries(lines, string.targetCents, rivals);
    let total: f64 = 0;
    let loudestDb = -Infinity;
    let spacing = 0;
    for (let h = 0; h < accounts.length; h++) total += accounts[h].weight;
    string.claims.fill(0);
    for (let k = 1; k <= accounts[0].last; k++) {
      const highest = partial.predict(accounts[0], k).cents + partial.reach;
      for (let j = lines.indexFrom(partial.cents - partial.reach); j < lines.all.length; j++) {
        const line = lines.all[j];
        if (line.cents > highest) break;
        const density = partial.density(line, noiseOf(line, rivals[j]));
        string.claims[j] += density;
        if (density <= line.clutter) continue;
        loudestDb = max(loudestDb, line.db);
        spacing = greatestCommonDivisor(k, spacing);
      }
    }
    string.accounts = accounts;
    // Only every second or third partial is a higher note, and not this string.
    const isString = spacing == 1 && loudestDb >= lines.loudestDb + SYMPATHY_DB;
    string.evidence = isString ? Math.log(total) : -Infinity;
  }
}
