import { Hilbert } from '../filters/hilbert';
import { Floats, dot } from '../math/vector';
import { History } from '../pitch/history';
import { Mode } from '../settings';
import { Candidates } from './candidates';
import { Evidence, LONGEST } from './evidence';
import { NoteFeatures } from './features';

export const FRAME_HOPS: i32 = 4;

/** From sound to a description of each candidate for the note, once a frame. */
export class Listener {
  readonly evidence: Evidence;
  readonly candidates: Candidates;
  readonly features: NoteFeatures;
  private hops: i32 = 0;
  private energy: f32 = 0;

  constructor(hilbert: Hilbert, history: History, hopSeconds: f64) {
    const frameSeconds = <f32>(FRAME_HOPS * hopSeconds);
    const evidence = new Evidence(hilbert, history, frameSeconds);
    const candidates = new Candidates(evidence, frameSeconds);
    this.evidence = evidence;
    this.candidates = candidates;
    this.features = new NoteFeatures(evidence, candidates);
  }

  /** Takes the hop that the history has just been given, and returns whether it ends a frame. */
  hear(mono: Floats, mode: Mode): bool {
    this.energy += dot(mono, mono, mono.length);
    this.hops = (this.hops + 1) % (2 * FRAME_HOPS);
    // The windows take turns, which evens the cost: one of the two long ones, and then the two short ones.
    const turn = this.hops % FRAME_HOPS;
    const spectra = this.evidence.spectra;
    if (turn == 2) spectra[this.hops < FRAME_HOPS ? LONGEST : LONGEST - 1].analyse();
    if (turn == 3) spectra[1].analyse();
    if (turn > 0) return false;
    spectra[0].analyse();
    this.evidence.weigh(this.energy / <f32>(FRAME_HOPS * mono.length), mode == Mode.Speech);
    this.energy = 0;
    this.candidates.update(mode != Mode.Speech);
    this.features.update(mode);
    return true;
  }
}
