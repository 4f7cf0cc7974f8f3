import { Hilbert } from '../filters/hilbert';
import { Floats } from '../math/vector';
import { NoteNetwork } from '../network/note-network';
import { AnalyticBuffer } from '../filters/analytic-buffer';
import { Mode, Settings } from '../settings';
import { ForwardFilter } from './forward-filter';
import { cellAt, hzAt } from './grid';
import { CoarsePitch } from './coarse-pitch';
import { FeatureExtractor } from './feature-extractor';

/** The natural logarithm of the odds on which a note is named, at a sensitivity of 0 and of 1. */
const SUREST_LOG_ODDS: f32 = 4;
const LOOSEST_LOG_ODDS: f32 = -4;
/** A note that has been named is kept on odds that are this much lower, so that it does not flicker. */
const KEPT_LOG_ODDS: f32 = 2.5;
const VOICE_KEPT_LOG_ODDS: f32 = 1;
/** A gap in a voice's pitch costs its comb and its contour more than a brief false one does. */
const VOICE_LOG_ODDS: f32 = 2;
/** Rumble at the start of the stream looks like a low note until it has lasted this many periods. */
const OPENING_PERIODS: f64 = 4.5;
/** A stationary note that is this probable is analysed less often. */
const IDLE_PROBABILITY: f32 = 0.95;

/** Decides which note is sounding, if any: features, then the network, then the forward filter. */
export class NoteClassifier {
  readonly extractor: FeatureExtractor;
  readonly filter: ForwardFilter;
  /** Valid while `hasNote`. */
  readonly coarse: CoarsePitch;
  hasNote: bool = false;
  private readonly network: NoteNetwork = new NoteNetwork();

  constructor(
    hilbert: Hilbert,
    analytic: AnalyticBuffer,
    hopSeconds: f64,
    private readonly settings: Settings,
  ) {
    const extractor = new FeatureExtractor(hilbert, analytic, hopSeconds);
    this.extractor = extractor;
    this.filter = new ForwardFilter(extractor.candidates);
    this.coarse = new CoarsePitch(extractor.map, extractor.candidates);
  }

  /**
   * Takes the hop that the buffer has just been given, and returns true if it has classified a frame. The sound `isStationary`
   * if the NHE's residual is small and steady.
   */
  process(mono: Floats, lowestHz: f64, isStationary: bool): bool {
    const settings = this.settings;
    const filter = this.filter;
    if (!this.extractor.process(mono, settings.mode, isStationary && filter.probability > IDLE_PROBABILITY))
      return false;
    const before = filter.best;
    filter.update(this.network.apply(this.extractor.features.values), cellAt(lowestHz));
    const isNew = !this.hasNote || filter.best != before;
    const isVoice = settings.mode == Mode.Speech;
    let least = SUREST_LOG_ODDS + settings.sensitivity * (LOOSEST_LOG_ODDS - SUREST_LOG_ODDS);
    if (isVoice) least -= VOICE_LOG_ODDS;
    if (!isNew) least -= isVoice ? VOICE_KEPT_LOG_ODDS : KEPT_LOG_ODDS;
    const candidate = this.extractor.candidates.all[filter.best];
    const periods = hzAt(candidate.cell) * this.extractor.map.background.age;
    this.hasNote = periods > OPENING_PERIODS && filter.probability > Mathf.exp(least) * (1 - filter.probability);
    if (this.hasNote) this.coarse.fit(candidate, !isVoice);
    return true;
  }
}
