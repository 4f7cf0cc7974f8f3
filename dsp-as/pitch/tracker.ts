import { AnalyticBuffer } from '../filters/analytic-buffer';
import { Hilbert } from '../filters/hilbert';
import { wrapPhase } from '../math/scalar';
import { Floats, floats } from '../math/vector';
import { NoteClassifier } from '../note/classifier';
import { NoteEstimator } from './note-estimator';
import { Pitch } from './pitch';
import { SourceModel, VOICE } from './source-model';

/** Hops of pitch that are remembered: a power of two, and more than half of the longest window. */
const PAST_HOPS: i32 = 64;
/** `sensitivity` moves the prior log odds of a note over this span. */
const SENSITIVITY_LOG_ODDS: f32 = 8;
/** The NHE is reinitialised when it is this share off the classified note, or the second if it fits the sound closely. */
const GATE: f64 = 0.025;
const CLOSE_FIT_GATE: f64 = 0.07;
const CLOSE_FIT_RATIO: f64 = 8;
/** Under this purity it has lost lock at this distance already, which matters on a high note. */
const UNLOCKED_PURITY: f64 = 0.25;
const UNLOCKED_HZ: f64 = 12;
/** Notes are sought this share under the range, since a candidate is only roughly at its pitch. */
const RANGE_SLACK: f64 = 0.03;
/** A transient disturbs the NHE for this long. The reported frequency is held meanwhile, for at most the second time. */
const TRANSIENT_SECONDS: f64 = 0.02;
const LONGEST_HOLD_SECONDS: f64 = 0.07;

/**
 * From the analytic signal to a `Pitch`. The classifier alone decides whether there is a note and which, and the NHE
 * measures it. The NHE's fit goes back to the classifier as features.
 */
export class PitchTracker {
  readonly pitch: Pitch = new Pitch();
  readonly estimator: NoteEstimator;
  readonly classifier: NoteClassifier;
  /** From 0 to 1. */
  sensitivity: f32 = 0;
  /** The most partials that the NHE models. */
  harmonics: i32 = 0;
  /** Whether a tone at the mains frequency may be hum, and whether the classifier is given the absolute level. */
  expectsHum: bool = false;
  usesLevel: bool = false;
  /** The NHE's pitch at each recent hop, so that a window is compared with the pitch at its middle. */
  private readonly pastHz: Floats = floats(PAST_HOPS);
  private source: SourceModel = VOICE;
  private lowestHz: f64 = 0;
  private highestHz: f64 = 0;
  private hops: i32 = 0;
  private isTracking: bool = false;
  /** Seconds since the NHE was initialised, since the classifier last had a note, and since the hold began. */
  private age: f64 = 0;
  private coastSeconds: f64 = 0;
  private holdSeconds: f64 = 0;

  constructor(
    private readonly hilbert: Hilbert,
    analytic: AnalyticBuffer,
    private readonly hopSeconds: f64,
  ) {
    const classifier = new NoteClassifier(hilbert, analytic, hopSeconds);
    this.classifier = classifier;
    this.estimator = new NoteEstimator(hilbert, analytic, classifier.extractor.map);
  }

  /** The range narrows the source's own. One that lies wholly outside that is taken as it is. */
  setSource(source: SourceModel, fromHz: f32, toHz: f32): void {
    const lowest = min(fromHz, toHz);
    const highest = max(fromHz, toHz);
    const overlaps = lowest < source.highestHz && highest > source.lowestHz;
    if (source != this.source) this.isTracking = false;
    this.source = source;
    this.lowestHz = overlaps ? max(lowest, source.lowestHz) : lowest;
    this.highestHz = overlaps ? min(highest, source.highestHz) : highest;
  }

  /**
   * Takes the hop that gave the analytic buffer its latest `count` samples. Its `index` sets the phase of the
   * classifier's frames. `humHz` is the mains frequency that was cancelled from it, or 0, and `humPower` the hum's mean
   * square. Returns true if a frame was classified.
   */
  process(index: i64, mono: Floats, count: i32, humHz: f64, humPower: f64): bool {
    this.hops++;
    this.age += this.hopSeconds;
    this.coastSeconds += this.hopSeconds;
    if (this.isTracking) this.track(count);
    this.updateContext(humHz, humPower);
    const hasClassified = this.classifier.process(index, mono);
    if (hasClassified) this.applyDecision();
    const hz = this.isTracking && this.classifier.hasNote ? this.estimator.hz() : 0;
    if (this.isValid(hz)) this.publish(hz);
    else this.pitch.clear();
    return hasClassified;
  }

  /** Partial m's cosine phase at the input, now. */
  phaseOf(m: i32): f64 {
    return wrapPhase(this.estimator.inputPhase(m));
  }

  private track(count: i32): void {
    const estimator = this.estimator;
    const harmonics = this.harmonics;
    estimator.follow(count);
    const hz = estimator.modelHz();
    const inharmonicity = estimator.inharmonicity();
    this.pastHz[this.hops & (PAST_HOPS - 1)] = <f32>estimator.hz();
    this.isTracking = hz > this.lowestHz / 2 && hz < this.hilbert.reachHz;
    if (this.isTracking && !estimator.partials.matches(harmonics, inharmonicity)) {
      estimator.start(hz, inharmonicity, this.source, harmonics, this.age + this.classifier.coarse.seconds);
    }
  }

  private updateContext(humHz: f64, humPower: f64): void {
    const context = this.classifier.context;
    const estimator = this.estimator;
    context.isVoice = this.source.isVoice;
    context.usesLevel = this.usesLevel;
    context.lowestHz = (1 - RANGE_SLACK) * this.lowestHz;
    context.thresholdLogOdds = (0.5 - this.sensitivity) * SENSITIVITY_LOG_ODDS - this.source.priorLogOdds;
    context.hysteresisLogOdds = this.source.hysteresisLogOdds;
    context.expectsHum = this.expectsHum;
    context.humHz = humHz;
    context.humPower = humPower;
    context.trackedHz = this.isTracking ? estimator.modelHz() : 0;
    if (!this.isTracking) return;
    context.signalToResidual = <f32>(estimator.signalPower / estimator.errorPower);
    context.purity = <f32>estimator.purity();
    context.uncertaintyCents = <f32>estimator.uncertaintyCents(estimator.hz());
    context.trackedSeconds = <f32>this.age;
    context.secondsSinceTransient = <f32>estimator.secondsSinceTransient;
    context.stationarySeconds = <f32>estimator.stationarySeconds;
  }

  /** Stops the NHE, leaves it on its note, or reinitialises it on the classified one. */
  private applyDecision(): void {
    if (!this.classifier.hasNote) {
      if (this.coastSeconds > this.source.coastSeconds) this.isTracking = false;
      return;
    }
    this.coastSeconds = 0;
    // The hysteresis keeps a note, and starts none.
    if (this.isLocked() || (this.isTracking && this.classifier.isMarginal)) return;
    const coarse = this.classifier.coarse;
    this.isTracking = true;
    this.estimator.start(coarse.hz, coarse.inharmonicity, this.source, this.harmonics, coarse.seconds);
    this.pastHz.fill(<f32>coarse.hz);
    this.pitch.clear();
    this.holdSeconds = Infinity;
    this.age = 0;
  }

  /** Whether the NHE was on the classified note at the middle of the classifier's window. */
  private isLocked(): bool {
    const middle = <i32>((0.5 * this.classifier.coarse.seconds) / this.hopSeconds);
    return this.isTracking && this.isInGate(this.pastHz[(this.hops - middle) & (PAST_HOPS - 1)]);
  }

  private isInGate(hz: f64): bool {
    const estimator = this.estimator;
    const error = this.classifier.coarse.relativeError(hz);
    if (estimator.signalPower > CLOSE_FIT_RATIO * estimator.errorPower) return error < CLOSE_FIT_GATE;
    return error < (estimator.purity() < UNLOCKED_PURITY ? min(GATE, UNLOCKED_HZ / estimator.modelHz()) : GATE);
  }

  /** With no partial clear of the noise, an instrument's NHE wanders. Outside the gate its frequency means nothing. */
  private isValid(hz: f64): bool {
    const isInRange = hz > 0 && hz >= this.lowestHz && hz <= this.highestHz;
    return isInRange && (this.source.isVoice || this.estimator.hasPhase() || this.isInGate(hz));
  }

  private publish(hz: f64): void {
    const pitch = this.pitch;
    const estimator = this.estimator;
    this.holdSeconds = estimator.secondsSinceTransient > TRANSIENT_SECONDS ? 0 : this.holdSeconds + this.hopSeconds;
    const holds = !this.source.isVoice && this.holdSeconds > 0 && this.holdSeconds < LONGEST_HOLD_SECONDS;
    const seconds = this.source.smoothingSeconds;
    if (pitch.frequency == 0) pitch.frequency = hz;
    else if (!holds) pitch.frequency = hz + ((pitch.frequency - hz) * seconds) / (seconds + this.hopSeconds);
    pitch.instantFrequency = estimator.instantHz();
    pitch.inharmonicity = estimator.inharmonicity();
    pitch.uncertaintyCents = <f32>estimator.uncertaintyCents(pitch.frequency);
    pitch.confidence = min(<f32>estimator.purity(), this.classifier.filter.probability);
  }
}
