import { dbToGain } from '../math/scalar';
import { HumChoice, Settings } from '../settings';
import { Follower } from './follower';
import { Quarry } from './profile';
import { View } from './search/view';

/** The partials must hold this many times the noise that the estimator lets into one. */
const LEAST_SNR: f64 = 2;
/** While the note is unproven, they must also hold as much as neither they nor the noise explain. */
const UNPROVEN_RATIO: f64 = 1;
/** The noise floor is trusted to within this factor. */
const NOISE_MARGIN: f64 = 1.5;
/** A note that is 25 dB under what it was just now has ended. */
const ENDED: f64 = 0.003;
/** The same goes for a new one that is 18 dB under the strongest peak in the window that named it. */
const ENDED_ALREADY: f64 = 0.016;
/** A note that rumble could have made by chance is unproven for this many periods. */
const PROVING_PERIODS: f64 = 1;
/** Until the noise floor has been learned, so is any note that explains less than this share of the peaks, for longer. */
const OPENING_SECONDS: f64 = 0.25;
const CLEAN_BREADTH: f32 = 0.93;
const OPENING_PROOF_SECONDS: f64 = 0.04;
/** A note with less evidence than this is then not taken at all. */
const OPENING_EVIDENCE: f32 = 80;

/** Only a clear note is remembered as the loudest, and as no louder than a full-scale sine, so a bang is not. */
const LOUDEST_CONFIDENCE: f64 = 0.7;
const FULL_SCALE: f64 = 1;
/** A note 14 dB under the recent loudest is faint. To be read, it must last this long... */
const FAINT: f64 = 0.04;
const FAINT_SECONDS: f64 = 0.12;
/** ...and span no more than this share of its pitch for each second of its age, which talk seldom does. */
const FAINT_SPAN_PER_SECOND: f64 = 0.25;

/** A talker's usual pitch is a mean over this much voiced time. One this many times off must last this long. */
const USUAL_PITCH_SECONDS: f64 = 0.3;
const UNUSUAL_RATIO: f64 = 1.6;
const UNUSUAL_SECONDS: f64 = 0.03;

/** While hum is being cancelled, a pitch under this share of its power is what is left of it... */
const RESIDUE_SHARE: f64 = 0.002;
/** ...and so is one under this share, if it is this near to a multiple of the mains frequency. */
const HARMONIC_RESIDUE_SHARE: f64 = 0.05;
const MAINS_TOLERANCE: f64 = 0.006;

/** A new pitch this near to 50 or 60 Hz waits this long, in which the canceller finds it if it is hum. */
const NEAR_MAINS_HZ: f64 = 0.3;
const HUM_SEARCH_SECONDS: f64 = 0.42;

function isMains(hz: f64): bool {
  return NEAR_MAINS_HZ > min(abs(hz - 50), abs(hz - 60));
}

/** Decides whether the followed note still sounds, and whether it deserves a reading. */
export class Voicing {
  /** How long the note has been followed, in seconds. */
  age: f64 = 0;
  private provingSeconds: f64 = 0;
  private admitted: bool = false;
  private leastPower: f64 = 0;
  private lowestHz: f64 = 0;
  private highestHz: f64 = 0;
  private usualHz: f64 = 0;
  /** The greatest power of any recent note. */
  private loudest: f64 = 0;

  constructor(
    private readonly follower: Follower,
    private readonly quarry: Quarry,
    private readonly settings: Settings,
    private readonly hopSeconds: f64,
  ) {}

  /** Whether a view's best pitch is so far from the talker's usual one that it must last a little before it is taken. */
  doubts(view: View): bool {
    if (this.quarry.profile.sustains || this.usualHz == 0 || view.dissentSeconds > UNUSUAL_SECONDS) return false;
    return view.best.hz > UNUSUAL_RATIO * this.usualHz || this.usualHz > UNUSUAL_RATIO * view.best.hz;
  }

  /** The follower has started on this view's best pitch, which `resumes` a note that was reported just now, or not. */
  begin(view: View, resumes: bool): void {
    this.age = 0;
    this.provingSeconds = view.isConvincing() ? 0 : PROVING_PERIODS / view.best.hz;
    this.admitted = resumes;
    this.leastPower = ENDED_ALREADY * view.strongestPower;
    this.lowestHz = this.highestHz = view.best.hz;
    if (view.lookedAt > OPENING_SECONDS) return;
    if (CLEAN_BREADTH > view.best.breadth) this.provingSeconds = OPENING_PROOF_SECONDS;
    if (OPENING_EVIDENCE > view.best.evidence) this.leastPower = Infinity;
  }

  /** Ends a hop, on which a note was `heard` or not. */
  advance(heard: bool): void {
    const faded = this.loudest * dbToGain(-2 * this.quarry.profile.forgetDbPerSecond * this.hopSeconds);
    const counts = heard && this.follower.confidence() > LOUDEST_CONFIDENCE;
    this.loudest = max(faded, counts ? min(this.follower.signalPower, FULL_SCALE) : f32.MIN_NORMAL_VALUE);
    if (counts) {
      const rate = this.usualHz > 0 ? this.hopSeconds / USUAL_PITCH_SECONDS : 1;
      this.usualHz += rate * (this.follower.modelHz() - this.usualHz);
    }
    this.age += this.hopSeconds;
    this.leastPower = 0;
  }

  /** The search's windows hear a note for a while after it ends. The estimator knows sooner. */
  sounds(): bool {
    const follower = this.follower;
    const power = follower.signalPower;
    const unexplained = follower.errorPower - NOISE_MARGIN * follower.nhe.noisePower;
    return (
      power > LEAST_SNR * follower.nhe.noiseInPartial() &&
      power > (this.provingSeconds > this.age ? UNPROVEN_RATIO : this.quarry.profile.keepRatio) * unexplained &&
      power > max(this.leastPower, ENDED * follower.recentPeak) &&
      power > this.quarry.profile.faintest * this.loudest
    );
  }

  /** `humHz` is the mains frequency being cancelled, or 0, and `humPower` the hum's mean square. */
  deservesReading(humHz: f64, humPower: f64): bool {
    const hz = this.follower.hz();
    if (this.settings.hum != HumChoice.Off && HUM_SEARCH_SECONDS > this.age && isMains(hz)) return false;
    this.admitted = this.admitted || this.admits(hz);
    return this.admitted && this.quarry.reports(<f32>hz) && !this.isHumResidue(hz, humHz, humPower);
  }

  private admits(hz: f64): bool {
    this.lowestHz = min(this.lowestHz, hz);
    this.highestHz = max(this.highestHz, hz);
    if (this.provingSeconds > this.age) return false;
    if (!this.quarry.profile.sustains || this.follower.signalPower >= FAINT * this.loudest) return true;
    return this.age > FAINT_SECONDS && FAINT_SPAN_PER_SECOND * this.age * hz > this.highestHz - this.lowestHz;
  }

  private isHumResidue(hz: f64, humHz: f64, humPower: f64): bool {
    if (humHz == 0) return false;
    const multiple = hz / humHz;
    const isHarmonic = MAINS_TOLERANCE * multiple > abs(multiple - nearest(multiple));
    // An analytic signal has twice the power of the real one.
    return 2 * humPower * (isHarmonic ? HARMONIC_RESIDUE_SHARE : RESIDUE_SHARE) > this.follower.signalPower;
  }
}
