import { AnalyticBuffer } from '../filters/analytic-buffer';
import { Hilbert } from '../filters/hilbert';
import { Floats, dot } from '../math/vector';
import { Candidates } from './candidates';
import { NoteContext } from './context';
import { NoteFeatures } from './features';
import { LONGEST, SalienceMap } from './salience';

export const FRAME_HOPS: i32 = 4;
/** While idle it analyses one frame in this many. That is an odd number, so that both long windows get their turn. */
const IDLE_FRAMES: i32 = 3;

/** Turns the sound into a feature vector for each candidate pitch, once a frame. */
export class FeatureExtractor {
  readonly map: SalienceMap;
  readonly candidates: Candidates;
  readonly features: NoteFeatures;
  private readonly hopSeconds: f32;
  /** Since the last frame that was analysed. */
  private elapsedHops: i32 = 0;
  private energy: f32 = 0;

  constructor(
    hilbert: Hilbert,
    analytic: AnalyticBuffer,
    hopSeconds: f64,
    private readonly context: NoteContext,
  ) {
    this.hopSeconds = <f32>hopSeconds;
    const map = new SalienceMap(hilbert, analytic);
    const candidates = new Candidates(map);
    this.map = map;
    this.candidates = candidates;
    this.features = new NoteFeatures(map, candidates, context);
  }

  /** Takes the hop that was just added to the analytic buffer, and its index. Returns true if there are new features. */
  process(hop: i64, mono: Floats, isIdle: bool): bool {
    const turn = <i32>(hop % FRAME_HOPS);
    const frame = <i32>((hop / FRAME_HOPS) % (2 * IDLE_FRAMES));
    this.energy = (turn > 0 ? this.energy : 0) + dot(mono, mono, mono.length);
    this.elapsedHops++;
    if (isIdle && frame % IDLE_FRAMES != 0) return false;
    // The windows take turns, which evens the cost: one of the two long ones, and then the two short ones.
    const spectra = this.map.spectra;
    if (turn == 1) spectra[LONGEST - (frame & 1)].analyse();
    if (turn == 2) spectra[1].analyse();
    if (turn < FRAME_HOPS - 1) return false;
    spectra[0].analyse();
    const seconds = <f32>this.elapsedHops * this.hopSeconds;
    const isVoice = this.context.isVoice;
    this.map.update(seconds, this.energy / <f32>(FRAME_HOPS * mono.length), isVoice);
    this.candidates.update(seconds, !isVoice, this.context.trackedHz);
    this.features.update(<f32>max(this.elapsedHops / FRAME_HOPS - 1, 0));
    this.elapsedHops = 0;
    return true;
  }
}
