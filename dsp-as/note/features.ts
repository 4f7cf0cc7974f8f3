import { clamp } from '../math/scalar';
import { Floats, LANES, add, div, floats, load4, mul, splat, store4, sub } from '../math/vector';
import { CANDIDATES, NOTE_INPUTS } from '../network/note-network';
import { Candidate, Candidates, PARTIALS } from './candidates';
import { NoteContext } from './context';
import { ContextFeatures } from './context-features';
import { BELOW, SalienceMap, SUMMARY } from './salience';
import { CELLS, cellsIn } from './grid';

/** Partials are described one by one up to the eighth, and then in two groups. These are the last of each. */
const GROUP_ENDS: StaticArray<i32> = [1, 2, 3, 4, 5, 6, 7, 8, 11, PARTIALS];
/** Where a note an octave or a twelfth lower has partials that this one lacks. The stronger of each pair is described. */
const BETWEEN: StaticArray<f32> = [0.5, 0.5, 1.5, 1.5, 2.5, 3.5, 1.0 / 3, 2.0 / 3, 4.0 / 3, 5.0 / 3];
/** Added to a sum of weights before it divides, so that a share of next to nothing is small. */
const MIN_WEIGHT: f32 = 0.1;
/** A level about midway between a room and a played note, and the span to either side. */
const MIDDLE_DB: f32 = -40;
const LEVEL_SPAN_DB: f32 = 20;
const SETTLED_FRAMES: f32 = 8;

/**
 * Builds each candidate's feature vector: the salience on its partials and between them, the share that it explains,
 * and its context.
 */
export class NoteFeatures {
  readonly values: Floats = floats(CANDIDATES * NOTE_INPUTS);
  private readonly between: StaticArray<i32> = new StaticArray<i32>(BETWEEN.length);
  private readonly contextual: ContextFeatures;
  private at: i32 = 0;

  constructor(
    private readonly map: SalienceMap,
    private readonly candidates: Candidates,
    private readonly context: NoteContext,
  ) {
    this.contextual = new ContextFeatures(map, candidates, context);
    for (let i = 0; i < BETWEEN.length; i++) this.between[i] = <i32>nearest(cellsIn(BETWEEN[i]));
  }

  update(skippedFrames: f32): void {
    const contextual = this.contextual;
    contextual.update(skippedFrames);
    this.at = 0;
    for (let i = 0; i < CANDIDATES; i++) {
      const candidate = this.candidates.all[i];
      const explained = this.describePartials(candidate);
      this.describeBetween(candidate);
      this.describeShares(candidate, explained);
      this.describeTrack(candidate);
      this.put(contextual.fit(candidate));
      this.put(contextual.times(candidate));
      this.put(contextual.stream(candidate));
      this.put(contextual.hum(candidate));
    }
  }

  private put(value: v128): void {
    store4(this.values, this.at, value);
    this.at += LANES;
  }

  /** Returns the sum of their weights. */
  private describePartials(candidate: Candidate): v128 {
    const map = this.map;
    const offsets = this.candidates.offsets;
    let explained = splat(0);
    for (let group = 0, k = 0; group < GROUP_ENDS.length; group++) {
      const share = splat(1 / <f32>(GROUP_ENDS[group] - k));
      let peaks = splat(0);
      let states = splat(0);
      for (; k < GROUP_ENDS[group]; k++) {
        const at = LANES * (BELOW + candidate.cell + offsets[candidate.stiffness * PARTIALS + k]);
        peaks = add(peaks, load4(map.peaks, at));
        states = add(states, load4(map.states, at));
        explained = add(explained, load4(map.weights, at));
      }
      this.put(mul(share, peaks));
      this.put(mul(share, states));
    }
    return explained;
  }

  private describeBetween(candidate: Candidate): void {
    const map = this.map;
    for (let i = 0; i < BETWEEN.length; i += 2) {
      const first = BELOW + candidate.cell + this.between[i];
      const second = BELOW + candidate.cell + this.between[i + 1];
      const at = LANES * (map.salience[second] > map.salience[first] ? second : first);
      this.put(load4(map.peaks, at));
      this.put(load4(map.states, at));
    }
  }

  /** In each window, the shares of the peaks that it explains, of those up to its last partial, and that lie under it. */
  private describeShares(candidate: Candidate, explained: v128): void {
    const totals = this.map.totals;
    const top = this.map.cells - 1;
    const last = candidate.cell + this.candidates.offsets[(candidate.stiffness + 1) * PARTIALS - 1] + 1;
    const all = add(load4(totals, LANES * (BELOW + top)), splat(MIN_WEIGHT));
    const judged = add(load4(totals, LANES * (BELOW + min(last, top))), splat(MIN_WEIGHT));
    const under = div(load4(totals, LANES * (BELOW + candidate.cell - LANES)), all);
    const share = f32x4.pmin(div(explained, judged), splat(1.2));
    this.put(sub(mul(splat(4), share), splat(1)));
    this.put(mul(splat(2), v128.shuffle<f32>(under, div(judged, all), 1, 3, 5, 7)));
    this.put(f32x4.sqrt(explained));
  }

  private describeTrack(candidate: Candidate): void {
    const context = this.context;
    const values = this.values;
    let at = this.at;
    values[at++] = (4 * <f32>candidate.cell) / <f32>CELLS - 2;
    values[at++] = <f32>candidate.stiffness / 4;
    values[at++] = 3 * candidate.score - 1;
    values[at++] = <f32>abs(candidate.move);
    values[at++] = candidate.frames == 0 ? 3 : SETTLED_FRAMES / (SETTLED_FRAMES + candidate.frames);
    values[at++] = context.isVoice ? 2 : context.usesLevel ? 0 : -2;
    values[at++] = context.usesLevel ? clamp<f32>((this.map.loudestDb - MIDDLE_DB) / LEVEL_SPAN_DB, -2, 2) : 0;
    for (let i = 0; i < SUMMARY; i++) values[at + i] = this.map.summary[i];
    this.at = at + SUMMARY;
  }
}
