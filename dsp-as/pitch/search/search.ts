import { History } from '../history';
import { Quarry } from '../profile';
import { NoiseFloor } from './noise-floor';
import { Peaks } from './peaks';
import { Shortlist } from './shortlist';
import { Spectrum } from './spectrum';
import { View, isMultiple } from './view';

export const LONGEST_WINDOW_SECONDS: f64 = 0.1706;
/** Short windows hear high notes soon; long ones hear low notes, and faint ones. The last also finds the noise. */
const WINDOW_SECONDS: StaticArray<f64> = [0.0128, 0.0213, 0.032, 0.048, 0.0853, LONGEST_WINDOW_SECONDS];
/** The least length of each one's FFT, over its own. Padding parts the crowded peaks of a short window. */
const PADDING: StaticArray<f64> = [1.5, 1.8, 1.3, 1.3, 1, 1];
const VIEWS: i32 = 6;
const SHORT_VIEWS: i32 = 3;
/** One window is looked through on each hop, in this order, so that the cost is even. The shortest has only extra looks. */
const SCHEDULE: StaticArray<i32> = [1, 2, 3, 1, 4, 2, 3, 5];

/** With this much evidence, a window would see partials well under the rest, so their absence counts. */
const CLEAR_EVIDENCE: f32 = 300;
/** It must also be this many times as long as it takes to part them from equal ones. */
const CLEAR_RESOLUTION: f32 = 1.5;
/** With this much, a short window may speak against a longer one. */
const FAIR_EVIDENCE: f32 = 30;
/** Across a leap a window holds two notes, whose common divisor passes for a pitch for this share of its length. */
const LEAP_SHARE: f32 = 0.55;
/** Such a divisor is at most this share of either note. */
const DIVISOR_RATIO: f32 = 0.75;
/** A window's first verdict on a sound comes within this many of its lengths. */
const FIRST_VERDICT: f32 = 1.2;
/** By this age, every window has had its say on a voice's octave. */
const CREAK_SECONDS: f32 = 0.1;
/** The held note is intact while it explains this share of the power. */
const INTACT_SHARE: f32 = 0.65;

/** Chooses the note, by weighing windows of several lengths. It refines nothing: that is the estimator's work. */
export class NoteSearch {
  readonly floor: NoiseFloor;
  private readonly views: StaticArray<View> = new StaticArray<View>(VIEWS);
  private turn: i32 = 0;
  private latest: i32 = 0;

  constructor(
    history: History,
    topHz: f64,
    private readonly quarry: Quarry,
  ) {
    const longest = new Spectrum(history, LONGEST_WINDOW_SECONDS, 1, topHz);
    const floor = new NoiseFloor(longest);
    const peaks = new Peaks(floor);
    const shortlist = new Shortlist(peaks, quarry);
    this.floor = floor;
    for (let i = 0; i < VIEWS; i++) {
      const spectrum = i == VIEWS - 1 ? longest : new Spectrum(history, WINDOW_SECONDS[i], PADDING[i], topHz);
      this.views[i] = new View(spectrum, peaks, shortlist, quarry);
    }
  }

  /** Moves on to the view whose turn it is. */
  next(): View {
    this.turn = (this.turn + 1) % SCHEDULE.length;
    return this.views[(this.latest = SCHEDULE[this.turn])];
  }

  /** Moves to the short view that is most out of date. An extra look catches the start of a sound sooner. */
  extra(now: f64): View {
    let most = -1.0;
    for (let i = 0; i < SHORT_VIEWS; i++) {
      const staleness = (now - this.views[i].lookedAt) / this.views[i].spectrum.seconds;
      if (staleness <= most) continue;
      most = staleness;
      this.latest = i;
    }
    return this.views[this.latest];
  }

  /** Looks through that view. `heldHz` is the followed pitch at the middle of its window, or 0. */
  look(now: f64, heldHz: f32, underNote: bool): void {
    const index = this.latest;
    const view = this.views[index];
    const shortest = this.views[0];
    if (now - shortest.lookedAt > shortest.spectrum.seconds) shortest.abstain(now - shortest.spectrum.seconds);
    view.spectrum.analyse();
    if (index == VIEWS - 1) this.floor.update(<f32>(now - view.lookedAt), underNote);
    if (view.spectrum.seconds > 2 * this.quarry.profile.steadySeconds) view.abstain(now);
    else view.look(now, heldHz);
  }

  adopt(hz: f32): void {
    for (let i = 0; i < VIEWS; i++) this.views[i].adopt(hz);
  }

  hearsHeldNote(): bool {
    for (let i = 0; i < VIEWS; i++) if (this.views[i].supports()) return true;
    return false;
  }

  /**
   * Whether the pitch of the view that has just looked should become the note. The held one, if `heldHz`
   * is not 0, is `age` seconds old, and the sound began `sounding` seconds ago.
   */
  changesNote(heldHz: f32, age: f32, sounding: f32): bool {
    const view = this.views[this.latest];
    if (view.dissentSeconds == 0 || view.isShaky()) return false;
    if (heldHz == 0) return true;
    const best = view.best;
    const seconds = view.spectrum.seconds;
    const isOvertone = isMultiple(best.hz, heldHz);
    if (this.isContradicted(view, heldHz, isOvertone)) return false;
    // Partials that sink into the noise are no reason to go up an octave.
    if (isOvertone && age > LONGEST_WINDOW_SECONDS && CLEAR_EVIDENCE > best.evidence && view.supports()) return false;
    const isDivisor = isMultiple(heldHz, best.hz) || (DIVISOR_RATIO * heldHz > best.hz && age > seconds);
    // A voice that creaks gains weak partials between its own, and keeps its pitch.
    if (isDivisor && !this.quarry.profile.sustains && age > CREAK_SECONDS && view.held.share > INTACT_SHARE)
      return false;
    if (isDivisor && sounding > FIRST_VERDICT * seconds) {
      return view.dissentSeconds > LEAP_SHARE * seconds;
    }
    if (FIRST_VERDICT * seconds > sounding && view.isConvincing()) return true;
    return view.insists || !(isOvertone || view.supports());
  }

  /** Whether a view that still hears the held note is in a better place to judge. */
  private isContradicted(view: View, heldHz: f32, isOvertone: bool): bool {
    const best = view.best;
    for (let i = 0; i < VIEWS; i++) {
      const witness = this.views[i];
      if (witness.dissentSeconds > 0 || !witness.supports()) continue;
      if (witness.spectrum.seconds > view.spectrum.seconds) {
        // A longer window is the better judge of weak partials between the held note's.
        if (isMultiple(heldHz, best.hz) && view.held.share > INTACT_SHARE) return true;
        const sees = view.resolves(isOvertone ? heldHz / CLEAR_RESOLUTION : heldHz);
        if (!sees || (isOvertone ? CLEAR_EVIDENCE : FAIR_EVIDENCE) > best.evidence) return true;
      } else if (best.hz > heldHz) {
        // A shorter window has the later news, except on which of its own peaks are strays...
        if (!isOvertone) return true;
      } else if (witness.resolves(best.hz / CLEAR_RESOLUTION) && witness.held.evidence >= CLEAR_EVIDENCE) {
        // ...and on partials that are too close or too faint for it.
        return true;
      }
    }
    return false;
  }
}
