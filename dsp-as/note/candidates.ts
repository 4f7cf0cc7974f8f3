import { NEGLIGIBLE } from '../math/scalar';
import { Floats, LANES, add, addressOf, clear, floats, load4, maxLanes, mul, splat, store4 } from '../math/vector';
import { CANDIDATES } from '../network/note-network';
import { partialRatio, maxInharmonicity } from './stiff-string';
import { BELOW, SalienceMap } from './salience';
import { CELLS, cellAt, cellsIn, hzAt } from './grid';

export const PARTIALS: i32 = 16;
/** The NHE is on a candidate that lies within this many cells of it. */
export const TRACKED_CELLS: i32 = 2;
/** The values of B that are tried, close enough that a string between two of them still matches its strong partials. */
export const INHARMONICITIES: StaticArray<f32> = [
  0, 2e-4, 5e-4, 1e-3, 1.7e-3, 2.8e-3, 4.5e-3, 7.5e-3, 0.012, 0.019, 0.03,
];
/** A partial is weighted by this power of its number, so that a pitch outscores its own subharmonics. */
const PARTIAL_SLOPE: f64 = -0.35;
/** Each step of stiffness costs this share of the score. */
const INHARMONICITY_COST: f32 = 0.015;
const STIFFNESS_BITS: i32 = 15;
const TILE: i32 = 4 * LANES;
/** A pitch moves at most this many cells in a frame, and two that are as near are one. */
const REACH: i32 = 2;
/** A candidate is ranked by its present score plus this share of its mean score over this time. */
const MEAN_SCORE_WEIGHT: f32 = 0.6;
const MEAN_SCORE_SECONDS: f32 = 0.4;

/** A score's lowest bits hold the stiffness that gave it. */
function keepBetter(best: usize, scores: v128, stiffness: i32): void {
  const marked = v128.xor(v128.or(scores, i32x4.splat(STIFFNESS_BITS)), i32x4.splat(stiffness));
  v128.store(best, i32x4.max_s(v128.load(best), marked));
}

/** A candidate pitch, tracked from frame to frame. */
export class Candidate {
  cell: i32 = 0;
  /** An index of `INHARMONICITIES`. */
  stiffness: i32 = 0;
  /** The harmonic sum of salience, as a share of the best candidate's, and its running mean. */
  score: f32 = 0;
  meanScore: f32 = 0;
  /** How many cells it has moved in this frame. */
  move: i32 = 0;
  /** 0 when it has just taken the place of another. */
  frames: f32 = 0;

  rank(): f32 {
    return this.score + MEAN_SCORE_WEIGHT * this.meanScore;
  }
}

/** Keeps a shortlist of the pitches, each with its stiffness, that have the greatest harmonic sums. */
export class Candidates {
  readonly all: StaticArray<Candidate> = new StaticArray<Candidate>(CANDIDATES);
  /** For each stiffness, how many cells each partial lies over the first. */
  readonly offsets: StaticArray<i32> = new StaticArray<i32>(INHARMONICITIES.length * PARTIALS);

  /** Likewise, each partial's weight. */
  private readonly partialWeights: Floats = floats(INHARMONICITIES.length * PARTIALS);
  /** For each stiffness, the lowest cell at which a string can have it. */
  private readonly lowestCells: StaticArray<i32> = new StaticArray<i32>(INHARMONICITIES.length);
  /** For each cell, after a spare vector: the best score at any stiffness. */
  private readonly scores: Floats = floats(CELLS + 2 * LANES);
  /** The scores that are peaks and have no candidate yet. */
  private readonly open: Floats = floats(CELLS + 2 * LANES);
  private trackedCell: i32 = 0;
  private topScore: f32 = 0;

  constructor(private readonly map: SalienceMap) {
    for (let i = 0; i < CANDIDATES; i++) this.all[i] = new Candidate();
    for (let s = 0; s < INHARMONICITIES.length; s++) {
      while (maxInharmonicity(hzAt(this.lowestCells[s] + TILE)) < INHARMONICITIES[s]) this.lowestCells[s] += TILE;
      for (let k = 0; k < PARTIALS; k++) {
        this.offsets[s * PARTIALS + k] = <i32>nearest(cellsIn(partialRatio(k + 1, INHARMONICITIES[s])));
        this.partialWeights[s * PARTIALS + k] =
          (1 - INHARMONICITY_COST * <f32>s) * <f32>Math.exp(PARTIAL_SLOPE * Math.log(k + 1));
      }
    }
  }

  /** Call `seconds` after the last time. A voice is not `stiff`. An instrument's note that the NHE is on is kept, however weak. */
  update(seconds: f32, stiff: bool, trackedHz: f64): void {
    this.trackedCell = stiff && trackedHz > 0 ? cellAt(trackedHz) : -CELLS;
    clear(this.scores);
    const tried = stiff ? INHARMONICITIES.length : 1;
    for (let stiffness = 0; stiffness < tried; stiffness++) this.score(stiffness);
    this.topScore = this.findPeaks();
    const scale: f32 = 1 / this.topScore;
    for (let i = 0; i < CANDIDATES; i++) this.follow(this.all[i], scale, seconds);
    for (let i = 0; i < CANDIDATES; i++) this.merge(this.all[i], i);
    for (let i = 0; i < CANDIDATES && this.admit(scale); i++);
  }

  /** Scores every cell at one stiffness, four vectors side by side, and keeps the scores that are the best so far. */
  private score(stiffness: i32): void {
    const cells = this.map.cells;
    const salience = this.map.salience;
    const weights = this.partialWeights;
    const offsets = this.offsets;
    const first = stiffness * PARTIALS;
    for (let cell = this.lowestCells[stiffness], end = first + PARTIALS; cell < cells; cell += TILE) {
      while (cell + offsets[end - 1] >= cells) end--;
      const here = addressOf(salience, BELOW + cell);
      let a = splat(NEGLIGIBLE);
      let b = a;
      let c = a;
      let d = a;
      for (let k = first; k < end; k++) {
        const weight = v128.load32_splat(addressOf(weights, k));
        const at = here + (offsets[k] << alignof<f32>());
        a = add(a, mul(weight, v128.load(at)));
        b = add(b, mul(weight, v128.load(at, 16)));
        c = add(c, mul(weight, v128.load(at, 32)));
        d = add(d, mul(weight, v128.load(at, 48)));
      }
      const scores = addressOf(this.scores, LANES + cell);
      keepBetter(scores, a, stiffness);
      keepBetter(scores + 16, b, stiffness);
      keepBetter(scores + 32, c, stiffness);
      keepBetter(scores + 48, d, stiffness);
    }
  }

  /** Marks the scores that are local maxima as open, and returns the best. */
  private findPeaks(): f32 {
    const scores = this.scores;
    const cells = this.map.cells;
    let top = splat(0);
    for (let at = LANES; at < LANES + cells; at += LANES) {
      let around = splat(0);
      for (let step = -REACH; step <= REACH; step++) around = f32x4.pmax(around, load4(scores, at + step));
      store4(this.open, at, v128.and(around, f32x4.eq(around, load4(scores, at))));
      top = f32x4.pmax(top, around);
    }
    return maxLanes(top);
  }

  private follow(candidate: Candidate, scale: f32, seconds: f32): void {
    const from = candidate.cell;
    let best = from;
    for (let cell = max(from - REACH, 0); cell <= min(from + REACH, this.map.cells - 1); cell++) {
      if (this.scores[LANES + cell] > this.scores[LANES + best]) best = cell;
    }
    // Only the strongest pitch draws a candidate away from the NHE. A weaker one is noise.
    if (this.isTracked(from) && !this.isTracked(best) && this.scores[LANES + best] < this.topScore) best = from;
    this.place(candidate, best, scale);
    candidate.move = best - from;
    candidate.frames++;
    candidate.meanScore += (seconds / MEAN_SCORE_SECONDS) * (candidate.score + NEGLIGIBLE - candidate.meanScore);
  }

  /** When two candidates meet, the one with the lower mean score is dropped. */
  private merge(candidate: Candidate, index: i32): void {
    for (let i = 0; i < index; i++) {
      const other = this.all[i];
      if (abs(other.cell - candidate.cell) >= REACH) continue;
      const lesser = other.meanScore < candidate.meanScore ? other : candidate;
      lesser.score = lesser.meanScore = lesser.frames = 0;
      lesser.cell = 0;
    }
  }

  /** Replaces the weakest candidate by the best open peak if that outranks it, and returns whether it did. */
  private admit(scale: f32): bool {
    const open = this.open;
    let highest = splat(0);
    for (let at = LANES; at < LANES + this.map.cells; at += LANES) highest = f32x4.pmax(highest, load4(open, at));
    const best = maxLanes(highest);
    let weakest = this.all[0];
    let lowestRank: f32 = Infinity;
    for (let i = 0; i < CANDIDATES; i++) {
      const candidate = this.all[i];
      if (candidate.rank() >= lowestRank || this.isTracked(candidate.cell)) continue;
      weakest = candidate;
      lowestRank = candidate.rank();
    }
    if (!(best * scale > lowestRank)) return false;
    let cell = 0;
    while (open[LANES + cell] < best) cell++;
    this.place(weakest, cell, scale);
    weakest.move = 0;
    weakest.meanScore = weakest.frames = 0;
    return true;
  }

  private isTracked(cell: i32): bool {
    return abs(cell - this.trackedCell) <= TRACKED_CELLS;
  }

  private place(candidate: Candidate, cell: i32, scale: f32): void {
    candidate.cell = cell;
    candidate.stiffness = STIFFNESS_BITS & ~reinterpret<i32>(this.scores[LANES + cell]);
    candidate.score = scale * this.scores[LANES + cell];
    for (let step = -REACH; step <= REACH; step++) this.open[LANES + cell + step] = 0;
  }
}
