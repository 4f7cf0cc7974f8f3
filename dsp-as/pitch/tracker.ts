import { Hilbert } from '../filters/hilbert';
import { wrapPhase } from '../math/scalar';
import { Floats, floats } from '../math/vector';
import { NoteChooser } from '../note/chooser';
import { HumChoice, Mode, Settings } from '../settings';
import { Follower } from './follower';
import { History } from './history';
import { isHumResidue, mayBeHum } from './mains';
import { Pitch } from './pitch';
import { INSTRUMENT, Profile, VOICE } from './profile';

/** Hops of pitch that are remembered: a power of two, and more than half of the longest window. */
const TRAIL: i32 = 64;
/** The estimator starts again when it is this share off the chosen note, or further if it fits the sound closely. */
const STRAYED: f64 = 0.025;
const STRAYED_FITTING: f64 = 0.07;
const FITTING_RATIO: f64 = 8;
/** Explaining this little, it has lost a high note already at this distance. */
const LOST_PURITY: f64 = 0.25;
const LOST_HZ: f64 = 12;
/** Once the estimator has held a note for this long, its word counts against the chooser's. */
const VOUCHING_SECONDS: f64 = 0.25;
/** It outweighs a doubt this long if it explains most of the sound, and this long if it finds the note pure and calm. */
const BRIEF_DOUBT_SECONDS: f64 = 0.06;
const LONGEST_DOUBT_SECONDS: f64 = 1;
const VOUCHING_PURITY: f64 = 0.65;
const VOUCHING_RATIO: f64 = 0.35;
/** A held note that has been still for this long leaves the chooser little to do. */
const STILL_SECONDS: f64 = 0.12;
/** While it is less sure than this, it is read only where it agrees with the guess. */
const SURE_CENTS: f64 = 5;
/** Notes are sought this share under the range, since a candidate is only roughly at its pitch. */
const RANGE_SLACK: f64 = 0.03;
/** After the sound jumps or dips, the estimator is shaken for this long, and the reading stands still for at most that. */
const SHAKEN_SECONDS: f64 = 0.02;
const LONGEST_STAND_SECONDS: f64 = 0.07;

/** The reading, from the analytic signal to a `Pitch`: choice of the note, and estimator. */
export class PitchTracker {
  readonly pitch: Pitch = new Pitch();
  readonly follower: Follower;
  readonly chooser: NoteChooser;
  /** The followed pitch at each recent hop, so that a window is compared with the pitch at its middle. */
  private readonly trail: Floats = floats(TRAIL);
  private profile: Profile = VOICE;
  private lowestHz: f64 = 0;
  private highestHz: f64 = 0;
  private hops: i32 = 0;
  private following: bool = false;
  /** Seconds since the note began, since the chooser last agreed, and since the estimator was last calm on it. */
  private age: f64 = 0;
  private unsureSeconds: f64 = 0;
  private shakenSeconds: f64 = 0;

  constructor(
    private readonly hilbert: Hilbert,
    history: History,
    private readonly hopSeconds: f64,
    private readonly settings: Settings,
  ) {
    const chooser = new NoteChooser(hilbert, history, hopSeconds, settings);
    this.chooser = chooser;
    this.follower = new Follower(hilbert, history, chooser.listener.evidence);
  }

  /**
   * Takes the hop that gave the history its latest `count` samples. `humHz` is the mains frequency that was cancelled
   * from it, or 0, and `humPower` the hum's mean square.
   */
  process(mono: Floats, count: i32, humHz: f64, humPower: f64): void {
    this.hops++;
    this.age += this.hopSeconds;
    this.unsureSeconds += this.hopSeconds;
    this.aim();
    if (this.following) this.follow(count);
    const isStill = this.following && this.profile.sustains && this.follower.stillSeconds > STILL_SECONDS;
    if (this.chooser.process(mono, (1 - RANGE_SLACK) * this.lowestHz, isStill)) this.heed();
    if (this.following && this.isWanted(humHz, humPower)) this.publish();
    else this.pitch.clear();
  }

  /** Partial m's cosine phase at the input, now. */
  phaseOf(m: i32): f64 {
    return wrapPhase(this.follower.inputPhase(m));
  }

  /** A range that lies wholly outside the source's own is taken as it is. */
  private aim(): void {
    const settings = this.settings;
    const profile = settings.mode == Mode.Speech ? VOICE : INSTRUMENT;
    const lowest = min(settings.minPitchHz, settings.maxPitchHz);
    const highest = max(settings.minPitchHz, settings.maxPitchHz);
    const overlaps = lowest < profile.highestHz && highest > profile.lowestHz;
    if (profile != this.profile) this.following = false;
    this.profile = profile;
    this.lowestHz = overlaps ? max(lowest, profile.lowestHz) : lowest;
    this.highestHz = overlaps ? min(highest, profile.highestHz) : highest;
  }

  private follow(count: i32): void {
    const follower = this.follower;
    const harmonics = this.settings.harmonics;
    follower.follow(count);
    const hz = follower.modelHz();
    this.trail[this.hops & (TRAIL - 1)] = <f32>follower.hz();
    this.following = hz > this.lowestHz / 2 && hz < this.hilbert.reachHz;
    if (this.following && !follower.partials.suit(harmonics, follower.stretch())) {
      follower.start(hz, follower.stretch(), this.profile, harmonics, this.age + this.chooser.guess.seconds);
    }
  }

  /** Stops the estimator, leaves it on its note, or starts it on the one that has been chosen. */
  private heed(): void {
    const guess = this.chooser.guess;
    const middle = <i32>((0.5 * guess.seconds) / this.hopSeconds);
    const miss = guess.missOf(this.trail[(this.hops - middle) & (TRAIL - 1)]);
    const agrees = this.chooser.hasNote && this.following && miss < this.tolerance();
    if (agrees) this.unsureSeconds = 0;
    if (agrees || this.isVouchedFor()) return;
    if (!this.chooser.hasNote) {
      if (!this.profile.sustains || this.unsureSeconds > BRIEF_DOUBT_SECONDS) this.following = false;
      return;
    }
    this.following = true;
    this.follower.start(guess.hz, guess.stretch, this.profile, this.settings.harmonics, guess.seconds);
    this.trail.fill(<f32>guess.hz);
    this.pitch.clear();
    this.shakenSeconds = Infinity;
    this.age = this.unsureSeconds = 0;
  }

  /** Whether the estimator hears a held note go on undisturbed. That outweighs a doubt. */
  private isVouchedFor(): bool {
    const follower = this.follower;
    if (!this.following || !this.profile.sustains || this.age < VOUCHING_SECONDS) return false;
    if (!(follower.uncertaintyCents(follower.hz()) < SURE_CENTS)) return false;
    if (this.unsureSeconds <= BRIEF_DOUBT_SECONDS) return follower.signalPower > follower.errorPower;
    if (this.chooser.hasNote || this.unsureSeconds > LONGEST_DOUBT_SECONDS) return false;
    const isClear = follower.purity() > VOUCHING_PURITY && follower.signalPower > VOUCHING_RATIO * follower.errorPower;
    return isClear && follower.calmSeconds > VOUCHING_SECONDS;
  }

  /** How far the estimator may be from the chosen note, as a share. */
  private tolerance(): f64 {
    const follower = this.follower;
    if (follower.signalPower > FITTING_RATIO * follower.errorPower) return STRAYED_FITTING;
    return follower.purity() < LOST_PURITY ? min(STRAYED, LOST_HZ / follower.modelHz()) : STRAYED;
  }

  private isWanted(humHz: f64, humPower: f64): bool {
    const follower = this.follower;
    const hz = follower.hz();
    if (!(hz >= this.lowestHz && hz <= this.highestHz)) return false;
    const uncertainty = follower.uncertaintyCents(hz);
    const isNear = abs(this.chooser.guess.hz / hz - 1) < max(STRAYED, this.tolerance());
    const isOff = this.profile.sustains && uncertainty > SURE_CENTS && !isNear;
    if ((isOff || !this.chooser.hasNote) && !this.isVouchedFor()) return false;
    // An analytic signal has twice the power of the real one.
    const isHum = mayBeHum(hz, uncertainty, this.age) || isHumResidue(hz, follower.signalPower / 2, humHz, humPower);
    return !isHum || this.settings.hum == HumChoice.Off;
  }

  private publish(): void {
    const pitch = this.pitch;
    const follower = this.follower;
    const hz = follower.hz();
    this.shakenSeconds = follower.calmSeconds > SHAKEN_SECONDS ? 0 : this.shakenSeconds + this.hopSeconds;
    const stands = this.profile.sustains && this.shakenSeconds > 0 && this.shakenSeconds < LONGEST_STAND_SECONDS;
    const seconds = this.profile.smoothingSeconds;
    if (pitch.frequency == 0) pitch.frequency = hz;
    else if (!stands) pitch.frequency = hz + ((pitch.frequency - hz) * seconds) / (seconds + this.hopSeconds);
    pitch.instantFrequency = follower.instantHz();
    pitch.inharmonicity = follower.stretch();
    pitch.uncertaintyCents = <f32>follower.uncertaintyCents(pitch.frequency);
    pitch.confidence = min(<f32>follower.purity(), this.chooser.belief.probability);
  }
}
