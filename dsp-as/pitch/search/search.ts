import { History } from '../history';
import { Candidate } from './candidate';
import { NoiseFloor } from './noise-floor';
import { Peaks } from './peaks';
import { Spectrum } from './spectrum';
import { Quarry, SAME_NOTE, View } from './view';

/** Short windows hear high notes soon; long ones hear low notes, and faint ones. */
const WINDOW_SECONDS: StaticArray<f64> = [0.0213, 0.032, 0.048, 0.0853, 0.1706];
export const LONGEST_WINDOW_SECONDS: f64 = 0.1706;
const PADDING: StaticArray<f64> = [1.8, 1.3, 1.3, 1, 1];
export const VIEWS: i32 = 5;
/** One window is looked through on each hop, in this order, so that the cost is even. */
const SCHEDULE: StaticArray<i32> = [0, 1, 2, 0, 3, 1, 2, 4];

/** To start a note, and to keep one: its summed SNR, and the share of the peaks that it explains. */
const START_EVIDENCE: f32 = 22;
const START_SHARE: f32 = 0.7;
const SHARE_PER_MATCH: f32 = 0;
const START_BREADTH: f32 = 0.55;
const LONE_CYCLES: f32 = 6;
const TONE_CYCLES: f32 = 30;
const KEEP_EVIDENCE: f32 = 5;
const KEEP_SHARE: f32 = 0.35;
/** With this much evidence, a window would see a partial that is 20 dB weaker than the rest. */
const CLEAR_EVIDENCE: f32 = 1000;
/** A challenger must outscore the note by this share of what it explains. */
const MARGIN: f32 = 0.06;

/** Chooses the note, and says whether there is one. It refines nothing: that is the estimator's work. */
export class NoteSearch {
  readonly quarry: Quarry = new Quarry();
  readonly floor: NoiseFloor;
  readonly views: StaticArray<View> = new StaticArray<View>(VIEWS);
  /** The index of the view that looked last. */
  latest: i32 = 0;
  /** How long each view has preferred one other note to the held one, in seconds. */
  private readonly dissent: StaticArray<f32> = new StaticArray<f32>(VIEWS);
  private turn: i32 = 0;

  constructor(history: History, topHz: f64) {
    const longest = new Spectrum(history, LONGEST_WINDOW_SECONDS, 1, topHz);
    this.floor = new NoiseFloor(longest);
    const peaks = new Peaks(this.floor);
    for (let i = 0; i < VIEWS; i++) {
      const spectrum = i == VIEWS - 1 ? longest : new Spectrum(history, WINDOW_SECONDS[i], PADDING[i], topHz);
      this.views[i] = new View(spectrum, peaks, this.quarry);
    }
  }

  /** Moves on to the view whose turn it is. */
  next(): View {
    this.turn = (this.turn + 1) % SCHEDULE.length;
    this.latest = SCHEDULE[this.turn];
    return this.views[this.latest];
  }

  look(now: f64, heldHz: f32): void {
    const view = this.views[this.latest];
    const elapsed = <f32>(now - view.lookedAt);
    view.spectrum.analyse();
    if (this.latest == VIEWS - 1) this.floor.update(elapsed, heldHz > 0);
    if (this.latest == VIEWS - 1 && !this.quarry.stiff) {
      view.rest(now);
      this.dissent[this.latest] = 0;
      return;
    }
    view.look(now, heldHz);
    const best = view.best;
    const differs = abs(best.hz - heldHz) >= SAME_NOTE * heldHz;
    const dissents = differs && this.isNote(best, view) && best.score > view.held.score + MARGIN * best.explained;
    this.dissent[this.latest] = dissents ? min(this.dissent[this.latest], view.steadySeconds) + elapsed : 0;
  }

  /** The note has changed, so what the views thought of the last one is void. */
  adopt(hz: f32): void {
    for (let i = 0; i < VIEWS; i++) {
      const view = this.views[i];
      this.dissent[i] = 0;
      if (abs(view.best.hz - hz) < SAME_NOTE * hz) view.held.copy(view.best);
      else view.held.clear();
    }
  }

  supports(index: i32): bool {
    const held = this.views[index].held;
    return held.evidence >= KEEP_EVIDENCE && held.share >= KEEP_SHARE;
  }

  /** Whether the latest view's best pitch should start a note, when there is none. */
  proposes(): bool {
    return this.dissent[this.latest] > 0;
  }

  /**
   * Whether the latest view's best pitch should replace the held note, which is `age` seconds old.
   * The sound began `sounding` seconds ago.
   */
  overrules(heldHz: f32, age: f32, sounding: f32): bool {
    const index = this.latest;
    const view = this.views[index];
    const best = view.best;
    const dissent = this.dissent[index];
    if (dissent == 0) return false;
    const seconds = view.spectrum.seconds;
    const above = isMultiple(best.hz, heldHz);

    for (let other = 0; other < VIEWS; other++) {
      if (other == index || !this.supports(other) || this.dissent[other] > 0) continue;
      const witness = this.views[other];
      if (other < index) {
        // A shorter window has the later news, unless it cannot see the partials that this one adds.
        const blind = !witness.resolves(best.hz) || witness.held.evidence < CLEAR_EVIDENCE;
        if (best.hz > heldHz ? !above : !blind) return false;
      } else if (!view.resolves(heldHz) || (above ? CLEAR_EVIDENCE : 0.1 * CLEAR_EVIDENCE) > best.evidence) {
        return false;
      }
    }
    const settled = sounding > 1.2 * seconds;
    // Partials sinking into the noise are no reason to go up an octave.
    if (above && age > <f32>LONGEST_WINDOW_SECONDS && best.evidence < CLEAR_EVIDENCE && this.supports(index))
      return false;
    // Across a leap, a window holds two notes, whose common divisor passes for a pitch for half its length.
    if (best.hz < 0.75 * heldHz && settled) return dissent > 0.55 * seconds;
    return !this.supports(index) && !above ? true : view.steadySeconds > 0;
  }

  private isNote(candidate: Candidate, view: View): bool {
    // Few peaks and few cycles are easy to come by, so they must be cleaner.
    const cycles = candidate.hz * view.spectrum.seconds;
    if (candidate.matches < 1.5 && cycles < LONE_CYCLES) return false;
    const share = START_SHARE - SHARE_PER_MATCH * min<f32>(candidate.matches, 7);
    const breadth: f32 = cycles > TONE_CYCLES ? 0 : START_BREADTH;
    return candidate.evidence >= START_EVIDENCE && candidate.share >= share && candidate.breadth >= breadth;
  }
}

function isMultiple(high: f32, low: f32): bool {
  const ratio = high / low;
  return ratio > 1.5 && abs(ratio - nearest(ratio)) < 0.03 * ratio;
}
