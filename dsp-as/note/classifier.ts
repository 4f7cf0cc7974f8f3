import { AnalyticBuffer } from '../filters/analytic-buffer';
import { Hilbert } from '../filters/hilbert';
import { Floats } from '../math/vector';
import { NoteNetwork } from '../network/note-network';
import { CoarsePitch } from './coarse-pitch';
import { NoteContext } from './context';
import { FeatureExtractor } from './feature-extractor';
import { ForwardFilter } from './forward-filter';
import { cellAt } from './grid';

/** An instrument's note that is this probable, and has been stationary for this long, is analysed less often. */
const IDLE_PROBABILITY: f32 = 0.95;
const IDLE_STATIONARY_SECONDS: f32 = 0.12;

/** Decides which note is sounding, if any: features, then the network, then the forward filter. Nothing overrules it. */
export class NoteClassifier {
  readonly context: NoteContext;
  readonly extractor: FeatureExtractor;
  readonly filter: ForwardFilter;
  /** Valid while `hasNote`. */
  readonly coarse: CoarsePitch;
  hasNote: bool = false;
  /** Whether only the hysteresis keeps that note. */
  isMarginal: bool = false;
  private readonly network: NoteNetwork = new NoteNetwork();

  constructor(hilbert: Hilbert, analytic: AnalyticBuffer, hopSeconds: f64) {
    const context = new NoteContext();
    const extractor = new FeatureExtractor(hilbert, analytic, hopSeconds, context);
    this.context = context;
    this.extractor = extractor;
    this.filter = new ForwardFilter(extractor.candidates);
    this.coarse = new CoarsePitch(extractor.map, extractor.candidates);
  }

  /** Takes the hop that was just added to the analytic buffer, and its index. Returns true if it has classified a frame. */
  process(hop: i64, mono: Floats): bool {
    const context = this.context;
    const filter = this.filter;
    const isVoice = context.isVoice;
    const isStationary = context.trackedHz > 0 && context.stationarySeconds > IDLE_STATIONARY_SECONDS;
    const isIdle = !isVoice && isStationary && filter.probability > IDLE_PROBABILITY;
    if (!this.extractor.process(hop, mono, isIdle)) return false;
    const before = filter.best;
    filter.update(this.network.apply(this.extractor.features.values), cellAt(context.lowestHz));
    const continues = this.hasNote && filter.best == before;
    this.isMarginal = !this.exceeds(context.thresholdLogOdds);
    this.hasNote = continues ? this.exceeds(context.thresholdLogOdds - context.hysteresisLogOdds) : !this.isMarginal;
    if (this.hasNote) this.coarse.fit(this.extractor.candidates.all[filter.best], !isVoice);
    return true;
  }

  private exceeds(logOdds: f32): bool {
    return this.filter.probability > Mathf.exp(logOdds) * (1 - this.filter.probability);
  }
}
