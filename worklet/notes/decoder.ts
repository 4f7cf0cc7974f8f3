import { NoteFeatures, type PitchFrame } from './features.js';
import { KEYS } from './keys.js';
import { ONSET_COST, type NoteModel } from './model.js';

/** A note's phases, in the order in which it can pass through them. It can also go back from vibrato to steady. */
export const ATTACK = 0;
const STEADY = 1;
export const VIBRATO = 2;
export const RELEASE = 3;
const PHASES = 4;
export const REST = -1;

/** A note's centre lies on a grid, since a singer need not be in tune. No point of it is half-way between two keys. */
const CENTRES_PER_KEY = 5;
const CENTRES = KEYS * CENTRES_PER_KEY;
/** A note can start this far from the pitch, as when it is scooped. */
const ONSET_REACH = 2 * CENTRES_PER_KEY;
/** A path that is this far behind the best is dropped. Starting its note anew would cost far less. */
const BEAM = 3 * ONSET_COST;
/**
 * The same pitch this far below the note's attack is its tail, despite beats or dropouts, until it has been absent this
 * long.
 */
const TAIL_DB = 20;
const TAIL_SECONDS = 1;
const TAIL_SEMITONES = 1;

/** A token: the cost of a path and its last segment, which is a note or a rest. */
export class PathEnd {
  cost = 0;
  phase = REST;
  /** As a fractional MIDI key. */
  centre = 0;
  /** The time of the segment's first reading. */
  start = -Infinity;
}

/**
 * The forward pass of the Viterbi algorithm, by token passing. A state is a rest, or a note's centre and phase. Every
 * segment is entered from the best path that could end at the reading before, so `ended` is all that a traceback needs.
 * It allocates nothing.
 */
export class NoteDecoder {
  readonly features: NoteFeatures;
  /** The best of all paths, and the best that is not in an attack. */
  readonly best = new PathEnd();
  readonly ended = new PathEnd();
  /** Whether the sound is the last note's tail, in which no note starts. */
  isTail = false;

  private readonly rest = new PathEnd();
  private readonly costs = new Float64Array(CENTRES * PHASES).fill(Infinity);
  private readonly starts = new Float64Array(CENTRES * PHASES);
  /**
   * For this reading and each phase: the cost at the centre, the weight of the squared error, and the observed pitch.
   */
  private readonly baseCosts = new Float64Array(PHASES);
  private readonly errorWeights = new Float64Array(PHASES);
  private readonly pitches = new Float64Array(PHASES);
  /** The centres that have a path. */
  private lowest = CENTRES;
  private highest = -1;
  /** The last note: its start and centre, the peak of its attack, and when it last sounded. */
  private readonly last = { start: -Infinity, centre: 0, attackDb: -Infinity, soundedAt: -Infinity };

  constructor(private readonly model: NoteModel) {
    this.features = new NoteFeatures(model);
  }

  step(frame: PitchFrame): void {
    this.features.update(frame);
    this.updateTail();
    this.passTokens();
    this.enterSegments();
    this.prepareCosts();
    this.observe();
  }

  /** Starts again from a rest. */
  reset(): void {
    this.costs.fill(Infinity);
    this.lowest = CENTRES;
    this.highest = -1;
    this.rest.cost = 0;
    this.last.soundedAt = -Infinity;
    copy(this.best, this.rest);
    copy(this.ended, this.rest);
  }

  private updateTail(): void {
    const { features, ended, last } = this;
    if (ended.phase !== REST) {
      last.attackDb = ended.start === last.start ? Math.max(last.attackDb, features.peakDb) : features.peakDb;
      last.start = ended.start;
      last.centre = ended.centre;
      last.soundedAt = features.time;
    }
    this.isTail =
      features.peakDb < last.attackDb - TAIL_DB &&
      features.time - last.soundedAt < TAIL_SECONDS &&
      Math.abs(features.pitch - last.centre) < TAIL_SEMITONES;
    if (this.isTail && features.isPitched) last.soundedAt = features.time;
  }

  /** Later phases first, so that a path moves on by one phase at most. */
  private passTokens(): void {
    const { costs, starts, model } = this;
    for (let at = this.lowest * PHASES; at <= this.highest * PHASES; at += PHASES) {
      const steady = at + STEADY;
      const vibrato = at + VIBRATO;
      const held = costs[steady] <= costs[vibrato] ? steady : vibrato;
      const other = steady + vibrato - held;
      if (costs[held] < costs[at + RELEASE]) {
        costs[at + RELEASE] = costs[held];
        starts[at + RELEASE] = starts[held];
      }
      if (costs[held] + model.vibratoCost < costs[other]) {
        costs[other] = costs[held] + model.vibratoCost;
        starts[other] = starts[held];
      }
      if (costs[at + ATTACK] + model.settleCost < costs[steady]) {
        costs[steady] = costs[at + ATTACK] + model.settleCost;
        starts[steady] = starts[at + ATTACK];
      }
    }
  }

  private enterSegments(): void {
    const { features, model, costs, rest, ended } = this;
    if (ended.cost + model.restCost < rest.cost) {
      rest.cost = ended.cost + model.restCost;
      rest.start = features.time;
    }
    if (!features.isPitched || this.isTail) return;
    const evidence = Math.max(0, features.riseDb) / model.onsetRiseDb + features.strikeDb / model.onsetStrikeDb;
    const cost = ended.cost + ONSET_COST * Math.exp(-evidence);
    const nearest = Math.round(features.pitch * CENTRES_PER_KEY);
    const from = Math.max(0, nearest - ONSET_REACH);
    const to = Math.min(CENTRES - 1, nearest + ONSET_REACH);
    for (let at = from * PHASES + ATTACK; at <= to * PHASES; at += PHASES) {
      if (cost >= costs[at]) continue;
      costs[at] = cost;
      this.starts[at] = features.time;
    }
    this.lowest = Math.min(this.lowest, from);
    this.highest = Math.max(this.highest, to);
  }

  private prepareCosts(): void {
    const { features, model, baseCosts, errorWeights, pitches } = this;
    const { seconds } = features;
    const pitched = features.isPitched ? seconds * features.weight : 0;
    const gap = features.isPitched ? 0 : seconds * model.gapRate;
    // Only an attack explains a rise or a strike, and a step within a note is as unlikely as an onset without one.
    const rise =
      seconds * (model.riseRate * Math.max(0, features.riseDb) + model.strikeRate * features.strikeDb) +
      (features.hasStepped ? ONSET_COST * features.weight : 0);
    const fall = seconds * model.fallRate * Math.max(0, -features.riseDb);
    baseCosts[ATTACK] = gap + pitched * model.attackRate + fall;
    baseCosts[STEADY] = gap + pitched * model.motionRate * Math.abs(features.motion) + rise + fall;
    baseCosts[VIBRATO] = gap + pitched * model.vibratoRate + rise + fall;
    baseCosts[RELEASE] = gap + pitched * model.releaseRate + rise;
    errorWeights[ATTACK] = model.attackErrorRate;
    errorWeights[STEADY] = model.steadyErrorRate;
    errorWeights[VIBRATO] = model.vibratoErrorRate;
    errorWeights[RELEASE] = model.releaseErrorRate;
    pitches[ATTACK] = features.pitch + model.attackLead * features.motion;
    pitches[STEADY] = pitches[VIBRATO] = pitches[RELEASE] = features.pitch;
  }

  /** Adds the reading's cost to every path, drops those outside the beam, and finds the best. */
  private observe(): void {
    const { features, model, costs, baseCosts, errorWeights, pitches, rest, best, ended, lowest, highest } = this;
    // Costs are kept relative to the best path, so they stay small however long this runs.
    const origin = best.cost;
    const pitched = features.isPitched ? features.seconds * features.weight : 0;
    rest.cost += pitched * model.pitchInRestRate - origin;
    copy(best, rest);
    copy(ended, rest);
    this.lowest = CENTRES;
    this.highest = -1;
    for (let index = lowest; index <= highest; index++) {
      const centre = index / CENTRES_PER_KEY;
      for (let phase = 0, at = index * PHASES; phase < PHASES; phase++, at++) {
        if (costs[at] - origin > BEAM) {
          costs[at] = Infinity;
          continue;
        }
        const error = pitches[phase] - centre;
        const rate = Math.min(model.outlierRate, errorWeights[phase] * error * error);
        const cost = (costs[at] += baseCosts[phase] + pitched * rate - origin);
        this.lowest = Math.min(this.lowest, index);
        this.highest = index;
        const path = phase === ATTACK ? best : ended;
        if (cost >= path.cost) continue;
        path.cost = cost;
        path.phase = phase;
        path.centre = centre;
        path.start = this.starts[at];
      }
    }
    if (ended.cost <= best.cost) copy(best, ended);
  }
}

function copy(to: PathEnd, from: PathEnd): void {
  to.cost = from.cost;
  to.phase = from.phase;
  to.centre = from.centre;
  to.start = from.start;
}
