import { clampLanes, logistic } from '../math/approximate';
import { NEGLIGIBLE } from '../math/scalar';
import { Floats, div, floats, load4, splat, sub } from '../math/vector';
import { CANDIDATES, NOTE_OUTPUTS } from '../network/note-network';
import { Candidates } from './candidates';

const MAX_LOG: f32 = 14;
/** Candidates this many cells apart are one note. */
const SAME_NOTE_CELLS: i32 = 3;

/**
 * An HMM forward filter over the candidates and "no note". In each frame the network gives four transition weights for
 * each candidate: it continues, it starts after no note, it takes over from another, or it ends.
 */
export class ForwardFilter {
  /** The most probable candidate, and the posterior probability of its pitch. */
  best: i32 = 0;
  probability: f32 = 0;
  none: f32 = 1;
  private readonly notes: Floats = floats(CANDIDATES);

  constructor(private readonly candidates: Candidates) {}

  /** No note is sought under `lowestCell`. */
  update(logs: Floats, lowestCell: i32): void {
    const notes = this.notes;
    const all = this.candidates.all;
    const before = this.none;
    let anyNote: f32 = 0;
    for (let i = 0; i < CANDIDATES; i++) anyNote += notes[i];
    let none = before + NEGLIGIBLE;
    let total: f32 = 0;
    for (let i = 0; i < CANDIDATES; i++) {
      const log = clampLanes(load4(logs, i * NOTE_OUTPUTS), -MAX_LOG, MAX_LOG);
      const ways = div(logistic(log), logistic(sub(splat(0), log)));
      const reached =
        notes[i] * f32x4.extract_lane(ways, 0) +
        before * f32x4.extract_lane(ways, 1) +
        anyNote * f32x4.extract_lane(ways, 2);
      none += notes[i] * f32x4.extract_lane(ways, 3);
      total += notes[i] = all[i].cell < lowestCell ? 0 : reached;
    }
    total += none;
    this.none = none / total;
    for (let i = 0; i < CANDIDATES; i++) notes[i] /= total;
    for (let i = 0; i < CANDIDATES; i++) if (notes[i] > notes[this.best]) this.best = i;
    this.probability = 0;
    for (let i = 0; i < CANDIDATES; i++) {
      if (abs(all[i].cell - all[this.best].cell) <= SAME_NOTE_CELLS) this.probability += notes[i];
    }
  }
}
