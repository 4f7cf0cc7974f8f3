import { Hilbert } from '../filters/hilbert';
import { wrapPhase } from '../math/scalar';
import { Floats, floats } from '../math/vector';
import { NoteClassifier } from '../note/classifier';
import { HumChoice, Mode, Settings } from '../settings';
import { NoteEstimator } from './note-estimator';
import { AnalyticBuffer } from '../filters/analytic-buffer';
import { isHumResidue, mayBeHum } from './mains';
import { Pitch } from './pitch';
import { INSTRUMENT, SourceModel, VOICE } from './source-model';

/** Hops of pitch that are remembered: a power of two, and more than half of the longest window. */
const PAST_HOPS: i32 = 64;
/** The estimator starts again when it is this share off the chosen note, or further if it fits the sound closely. */
const GATE: f64 = 0.025;
const CLOSE_FIT_GATE: f64 = 0.07;
const CLOSE_FIT_RATIO: f64 = 8;
/** Explaining this little, it has lost a high note already at this distance. */
const LOST_PURITY: f64 = 0.25;
const LOST_HZ: f64 = 12;
/** After this long in lock, the NHE may override the note classifier. */
const LOCKED_SECONDS: f64 = 0.25;
/** It does so for this long if it explains most of the sound, and for this long if the note is pure and free of transients. */
const BRIEF_OVERRIDE_SECONDS: f64 = 0.06;
const LONGEST_OVERRIDE_SECONDS: f64 = 1;
const LOCKED_PURITY: f64 = 0.65;
const LOCKED_RATIO: f64 = 0.35;
/** The classifier may idle once a note has been stationary for this long. */
const STATIONARY_SECONDS: f64 = 0.12;
/** With more uncertainty than this, a reading must agree with the coarse pitch. */
const SURE_CENTS: f64 = 5;
/** Notes are sought this share under the range, since a candidate is only roughly at its pitch. */
const RANGE_SLACK: f64 = 0.03;
/** A transient disturbs the NHE for this long. The reported frequency is held meanwhile, for at most the second time. */
const TRANSIENT_SECONDS: f64 = 0.02;
const LONGEST_HOLD_SECONDS: f64 = 0.07;

/** The reading, from the analytic signal to a `Pitch`: choice of the note, and estimator. */
export class PitchTracker {
  readonly pitch: Pitch = new Pitch();
  readonly estimator: NoteEstimator;
  readonly classifier: NoteClassifier;
  /** The followed pitch at each recent hop, so that a window is compared with the pitch at its middle. */
  private readonly pastHz: Floats = floats(PAST_HOPS);
  private source: SourceModel = VOICE;
  private lowestHz: f64 = 0;
  private highestHz: f64 = 0;
  private hops: i32 = 0;
  private isTracking: bool = false;
  /** Seconds since the note began, since the classifier last agreed, and since the hold began. */
  private age: f64 = 0;
  private disagreementSeconds: f64 = 0;
  private holdSeconds: f64 = 0;

  constructor(
    private readonly hilbert: Hilbert,
    analytic: AnalyticBuffer,
    private readonly hopSeconds: f64,
    private readonly settings: Settings,
  ) {
    const classifier = new NoteClassifier(hilbert, analytic, hopSeconds, settings);
    this.classifier = classifier;
    this.estimator = new NoteEstimator(hilbert, analytic, classifier.extractor.map);
  }

  /**
   * Takes the hop that gave the buffer its latest `count` samples. `humHz` is the mains frequency that was cancelled
   * from it, or 0, and `humPower` the hum's mean square.
   */
  process(mono: Floats, count: i32, humHz: f64, humPower: f64): void {
    this.hops++;
    this.age += this.hopSeconds;
    this.disagreementSeconds += this.hopSeconds;
    this.configure();
    if (this.isTracking) this.follow(count);
    const isStationary =
      this.isTracking && this.source.sustains && this.estimator.stationarySeconds > STATIONARY_SECONDS;
    if (this.classifier.process(mono, (1 - RANGE_SLACK) * this.lowestHz, isStationary)) this.reinitialise();
    if (this.isTracking && this.isWanted(humHz, humPower)) this.publish();
    else this.pitch.clear();
  }

  /** Partial m's cosine phase at the input, now. */
  phaseOf(m: i32): f64 {
    return wrapPhase(this.estimator.inputPhase(m));
  }

  /** A range that lies wholly outside the source's own is taken as it is. */
  private configure(): void {
    const settings = this.settings;
    const source = settings.mode == Mode.Speech ? VOICE : INSTRUMENT;
    const lowest = min(settings.minPitchHz, settings.maxPitchHz);
    const highest = max(settings.minPitchHz, settings.maxPitchHz);
    const overlaps = lowest < source.highestHz && highest > source.lowestHz;
    if (source != this.source) this.isTracking = false;
    this.source = source;
    this.lowestHz = overlaps ? max(lowest, source.lowestHz) : lowest;
    this.highestHz = overlaps ? min(highest, source.highestHz) : highest;
  }

  private follow(count: i32): void {
    const estimator = this.estimator;
    const harmonics = this.settings.harmonics;
    estimator.follow(count);
    const hz = estimator.modelHz();
    this.pastHz[this.hops & (PAST_HOPS - 1)] = <f32>estimator.hz();
    this.isTracking = hz > this.lowestHz / 2 && hz < this.hilbert.reachHz;
    if (this.isTracking && !estimator.partials.matches(harmonics, estimator.inharmonicity())) {
      estimator.start(hz, estimator.inharmonicity(), this.source, harmonics, this.age + this.classifier.coarse.seconds);
    }
  }

  /** Stops the estimator, leaves it on its note, or starts it on the one that has been chosen. */
  private reinitialise(): void {
    const coarse = this.classifier.coarse;
    const middle = <i32>((0.5 * coarse.seconds) / this.hopSeconds);
    const residual = coarse.relativeError(this.pastHz[(this.hops - middle) & (PAST_HOPS - 1)]);
    const agrees = this.classifier.hasNote && this.isTracking && residual < this.tolerance();
    if (agrees) this.disagreementSeconds = 0;
    if (agrees || this.isLocked()) return;
    if (!this.classifier.hasNote) {
      if (!this.source.sustains || this.disagreementSeconds > BRIEF_OVERRIDE_SECONDS) this.isTracking = false;
      return;
    }
    this.isTracking = true;
    this.estimator.start(coarse.hz, coarse.inharmonicity, this.source, this.settings.harmonics, coarse.seconds);
    this.pastHz.fill(<f32>coarse.hz);
    this.pitch.clear();
    this.holdSeconds = Infinity;
    this.age = this.disagreementSeconds = 0;
  }

  /** Whether the NHE is locked on an undisturbed note, and so overrides the classifier. */
  private isLocked(): bool {
    const estimator = this.estimator;
    if (!this.isTracking || !this.source.sustains || this.age < LOCKED_SECONDS) return false;
    if (!(estimator.uncertaintyCents(estimator.hz()) < SURE_CENTS)) return false;
    if (this.disagreementSeconds <= BRIEF_OVERRIDE_SECONDS) return estimator.signalPower > estimator.errorPower;
    if (this.classifier.hasNote || this.disagreementSeconds > LONGEST_OVERRIDE_SECONDS) return false;
    const isClear = estimator.purity() > LOCKED_PURITY && estimator.signalPower > LOCKED_RATIO * estimator.errorPower;
    return isClear && estimator.secondsSinceTransient > LOCKED_SECONDS;
  }

  /** How far the estimator may be from the chosen note, as a share. */
  private tolerance(): f64 {
    const estimator = this.estimator;
    if (estimator.signalPower > CLOSE_FIT_RATIO * estimator.errorPower) return CLOSE_FIT_GATE;
    return estimator.purity() < LOST_PURITY ? min(GATE, LOST_HZ / estimator.modelHz()) : GATE;
  }

  private isWanted(humHz: f64, humPower: f64): bool {
    const estimator = this.estimator;
    const hz = estimator.hz();
    if (!(hz >= this.lowestHz && hz <= this.highestHz)) return false;
    const uncertainty = estimator.uncertaintyCents(hz);
    const isNear = abs(this.classifier.coarse.hz / hz - 1) < max(GATE, this.tolerance());
    const isOff = this.source.sustains && uncertainty > SURE_CENTS && !isNear;
    if ((isOff || !this.classifier.hasNote) && !this.isLocked()) return false;
    // An analytic signal has twice the power of the real one.
    const isHum = mayBeHum(hz, uncertainty, this.age) || isHumResidue(hz, estimator.signalPower / 2, humHz, humPower);
    return !isHum || this.settings.hum == HumChoice.Off;
  }

  private publish(): void {
    const pitch = this.pitch;
    const estimator = this.estimator;
    const hz = estimator.hz();
    this.holdSeconds = estimator.secondsSinceTransient > TRANSIENT_SECONDS ? 0 : this.holdSeconds + this.hopSeconds;
    const holds = this.source.sustains && this.holdSeconds > 0 && this.holdSeconds < LONGEST_HOLD_SECONDS;
    const seconds = this.source.smoothingSeconds;
    if (pitch.frequency == 0) pitch.frequency = hz;
    else if (!holds) pitch.frequency = hz + ((pitch.frequency - hz) * seconds) / (seconds + this.hopSeconds);
    pitch.instantFrequency = estimator.instantHz();
    pitch.inharmonicity = estimator.inharmonicity();
    pitch.uncertaintyCents = <f32>estimator.uncertaintyCents(pitch.frequency);
    pitch.confidence = min(<f32>estimator.purity(), this.classifier.filter.probability);
  }
}
