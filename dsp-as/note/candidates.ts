import { NEGLIGIBLE } from '../math/scalar';
import { Floats, LANES, add, floats, load4, maxLanes, mul, splat, store4 } from '../math/vector';
import { partialRatio, stiffest } from '../pitch/stiff-string';
import { BELOW, Evidence } from './evidence';
import { CELLS, cellsIn, hzAt } from './grid';

export const CANDIDATES: i32 = 12;
export const PARTIALS: i32 = 16;
/** The values of B that are tried: so close that the strong partials of a string between two of them are met. */
export const STRETCHES: StaticArray<f32> = [0, 2e-4, 5e-4, 1e-3, 1.7e-3, 2.8e-3, 4.5e-3, 7.5e-3, 0.012, 0.019, 0.03];
/** A partial counts as this power of its number, so that a pitch outscores its own fractions. */
const PARTIAL_SLOPE: f64 = -0.35;
/** Each step of stiffness costs this share of the score. */
const STRETCH_COST: f32 = 0.015;
/** A pitch moves at most this many cells in a frame, and two that are as near are one. */
const REACH: i32 = 2;
/** A candidate keeps its place on this share of its mean score over this time, as well as on its present one. */
const TENURE: f32 = 0.6;
const TENURE_SECONDS: f32 = 0.4;

/** A pitch that may be the note. It is followed from frame to frame. */
export class Candidate {
  cell: i32 = 0;
  /** An index of `STRETCHES`. */
  stiffness: i32 = 0;
  /** The weight on its partials, as a share of the best candidate's, and the mean of that so far. */
  score: f32 = 0;
  merit: f32 = 0;
  /** How many cells it has moved in this frame. */
  move: i32 = 0;
  /** 0 when it has just taken the place of another. */
  frames: f32 = 0;

  rank(): f32 {
    return this.score + TENURE * this.merit;
  }
}

/** Keeps a shortlist of the pitches, each with its stiffness, whose partials meet the most weight. */
export class Candidates {
  readonly all: StaticArray<Candidate> = new StaticArray<Candidate>(CANDIDATES);
  /** For each stiffness, how many cells each partial lies over the first. */
  readonly places: StaticArray<i32> = new StaticArray<i32>(STRETCHES.length * PARTIALS);

  private readonly partialWeights: Floats = floats(PARTIALS);
  /** For each stiffness, the lowest cell at which a string can have it. */
  private readonly lowestCells: StaticArray<i32> = new StaticArray<i32>(STRETCHES.length);
  /** For each cell, after a spare vector: the best score, and the stiffness that gave it. */
  private readonly scores: Floats = floats(CELLS + 2 * LANES);
  private readonly stiffnesses: Floats = floats(CELLS + 2 * LANES);
  /** The scores that are peaks and have no candidate yet. */
  private readonly open: Floats = floats(CELLS + 2 * LANES);

  constructor(
    private readonly evidence: Evidence,
    private readonly frameSeconds: f32,
  ) {
    for (let i = 0; i < CANDIDATES; i++) this.all[i] = new Candidate();
    for (let k = 0; k < PARTIALS; k++) this.partialWeights[k] = <f32>Math.exp(PARTIAL_SLOPE * Math.log(k + 1));
    for (let s = 0; s < STRETCHES.length; s++) {
      while (stiffest(hzAt(this.lowestCells[s])) < STRETCHES[s]) this.lowestCells[s] += LANES;
      for (let k = 0; k < PARTIALS; k++) {
        this.places[s * PARTIALS + k] = <i32>nearest(cellsIn(partialRatio(k + 1, STRETCHES[s])));
      }
    }
  }

  /** A voice is not `stiff`. */
  update(stiff: bool): void {
    const scale: f32 = 1 / (this.score(stiff ? STRETCHES.length : 1) + NEGLIGIBLE);
    for (let i = 0; i < CANDIDATES; i++) this.follow(this.all[i], scale);
    for (let i = 0; i < CANDIDATES; i++) this.merge(this.all[i], i);
    for (let i = 0; i < CANDIDATES && this.admit(scale); i++);
  }

  /** Returns the best score. */
  private score(stiffnesses: i32): f32 {
    const salience = this.evidence.salience;
    const cells = this.evidence.cells;
    const scores = this.scores;
    const places = this.places;
    const partialWeights = this.partialWeights;
    let top = splat(0);
    for (let cell = 0; cell < cells; cell += LANES) {
      let best = splat(0);
      let chosen = splat(0);
      for (let s = 0; s < stiffnesses && this.lowestCells[s] <= cell; s++) {
        let sum = splat(0);
        for (let k = 0, at = s * PARTIALS; k < PARTIALS && cell + places[at] < cells; k++, at++) {
          sum = add(sum, mul(splat(partialWeights[k]), load4(salience, BELOW + cell + places[at])));
        }
        sum = mul(sum, splat(1 - STRETCH_COST * <f32>s));
        chosen = v128.bitselect(splat(<f32>s), chosen, f32x4.gt(sum, best));
        best = f32x4.pmax(best, sum);
      }
      store4(scores, LANES + cell, best);
      store4(this.stiffnesses, LANES + cell, chosen);
      top = f32x4.pmax(top, best);
    }
    for (let at = LANES; at < LANES + cells; at += LANES) {
      let around = splat(0);
      for (let step = -REACH; step <= REACH; step++) around = f32x4.pmax(around, load4(scores, at + step));
      store4(this.open, at, v128.and(around, f32x4.eq(around, load4(scores, at))));
    }
    return maxLanes(top);
  }

  private follow(candidate: Candidate, scale: f32): void {
    const from = candidate.cell;
    let best = from;
    for (let cell = max(from - REACH, 0); cell <= min(from + REACH, this.evidence.cells - 1); cell++) {
      if (this.scores[LANES + cell] > this.scores[LANES + best]) best = cell;
    }
    this.place(candidate, best, scale);
    candidate.move = best - from;
    candidate.frames++;
    candidate.merit += (this.frameSeconds / TENURE_SECONDS) * (candidate.score + NEGLIGIBLE - candidate.merit);
  }

  /** Of two that have met, the one with less merit gives up its place. */
  private merge(candidate: Candidate, index: i32): void {
    for (let i = 0; i < index; i++) {
      const other = this.all[i];
      if (abs(other.cell - candidate.cell) >= REACH) continue;
      const lesser = other.merit < candidate.merit ? other : candidate;
      lesser.score = lesser.merit = lesser.frames = 0;
      lesser.cell = 0;
    }
  }

  /** Gives the weakest candidate's place to the best open peak, and returns whether that had earned it. */
  private admit(scale: f32): bool {
    const open = this.open;
    let highest = splat(0);
    for (let at = LANES; at < LANES + this.evidence.cells; at += LANES) highest = f32x4.pmax(highest, load4(open, at));
    const best = maxLanes(highest);
    let weakest = this.all[0];
    for (let i = 1; i < CANDIDATES; i++) if (this.all[i].rank() < weakest.rank()) weakest = this.all[i];
    if (!(best * scale > weakest.rank())) return false;
    let cell = 0;
    while (open[LANES + cell] < best) cell++;
    this.place(weakest, cell, scale);
    weakest.move = 0;
    weakest.merit = weakest.frames = 0;
    return true;
  }

  private place(candidate: Candidate, cell: i32, scale: f32): void {
    candidate.cell = cell;
    candidate.stiffness = <i32>this.stiffnesses[LANES + cell];
    candidate.score = scale * this.scores[LANES + cell];
    for (let step = -REACH; step <= REACH; step++) this.open[LANES + cell + step] = 0;
  }
}
