import { Hilbert } from '../filters/hilbert';
import { Floats, dot } from '../math/vector';
import { History } from '../pitch/history';
import { Mode } from '../settings';
import { Candidates } from './candidates';
import { Evidence, LONGEST } from './evidence';
import { NoteFeatures } from './features';

export const FRAME_HOPS: i32 = 4;
/** At rest it hears one frame in this many. That is an odd number, so that both long windows still get their turn. */
const RESTING_FRAMES: i32 = 3;

/** From sound to a description of each candidate for the note, once a frame. */
export class Listener {
  readonly evidence: Evidence;
  readonly candidates: Candidates;
  readonly features: NoteFeatures;
  private readonly hopSeconds: f32;
  private hops: i32 = 0;
  /** Since the last frame that was described. */
  private seconds: f32 = 0;
  private energy: f32 = 0;

  constructor(hilbert: Hilbert, history: History, hopSeconds: f64) {
    this.hopSeconds = <f32>hopSeconds;
    const evidence = new Evidence(hilbert, history);
    const candidates = new Candidates(evidence);
    this.evidence = evidence;
    this.candidates = candidates;
    this.features = new NoteFeatures(evidence, candidates);
  }

  /** Takes the hop that the history has just been given, and returns whether it has described a frame. */
  hear(mono: Floats, mode: Mode, rests: bool): bool {
    const turn = this.hops % FRAME_HOPS;
    const frame = this.hops / FRAME_HOPS;
    this.hops = (this.hops + 1) % (2 * RESTING_FRAMES * FRAME_HOPS);
    this.energy = (turn > 0 ? this.energy : 0) + dot(mono, mono, mono.length);
    this.seconds += this.hopSeconds;
    if (rests && frame % RESTING_FRAMES != 0) return false;
    // The windows take turns, which evens the cost: one of the two long ones, and then the two short ones.
    const spectra = this.evidence.spectra;
    if (turn == 1) spectra[LONGEST - (frame & 1)].analyse();
    if (turn == 2) spectra[1].analyse();
    if (turn < FRAME_HOPS - 1) return false;
    spectra[0].analyse();
    this.evidence.weigh(this.seconds, this.energy / <f32>(FRAME_HOPS * mono.length), mode == Mode.Speech);
    this.candidates.update(this.seconds, mode != Mode.Speech);
    this.seconds = 0;
    this.features.update(mode);
    return true;
  }
}
