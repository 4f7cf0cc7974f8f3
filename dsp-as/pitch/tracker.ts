import { Hilbert } from '../filters/hilbert';
import { TWO_PI, wrapPhase } from '../math/scalar';
import { Floats, floats } from '../math/vector';
import { Mode, Settings } from '../settings';
import { Follower } from './follower';
import { History } from './history';
import { PeriodFinder } from './period-finder';
import { Pitch } from './pitch';
import { INSTRUMENT, Quarry, VOICE } from './profile';
import { LONGEST_WINDOW_SECONDS, NoteSearch } from './search/search';
import { View, isSameNote } from './search/view';
import { Voicing } from './voicing';

/** Hops of pitch that are remembered: a power of two, and more than half of the longest window. */
const TRAIL: i32 = 64;
/** After a longer silence than this, a note is a new sound and not a leap. */
const LEGATO_SECONDS: f64 = 0.03;
/** A note that comes back within this time is the same one, however faint it has become. */
const RESUME_SECONDS: f64 = 0.5;
/** The first verdict on an instrument's attack is often wrong, so the extra looks go on for this long. */
const ATTACK_SECONDS: f64 = 0.03;
/** The estimator may stray this far out of the pitch range, as a share, before the note is dropped. */
const RANGE_SLACK: f32 = 0.1;
/** With this confidence a note is surely not noise, and the noise floor must not rise to it. */
const NOTE_CONFIDENCE: f64 = 0.6;
/** After the sound jumps or dips, the estimator is shaken for this long, and a held reading stands still. */
const SHAKEN_SECONDS: f64 = 0.02;
/** A greater change of pitch than this share is a leap, and is passed on at once. */
const LEAP: f64 = 0.15;

/** The side chain: Hilbert stage, note search and estimator, from a hop of sound to a `Pitch`. */
export class PitchTracker {
  readonly pitch: Pitch = new Pitch();
  readonly follower: Follower;
  private readonly quarry: Quarry;
  private readonly hilbert: Hilbert;
  private readonly history: History;
  private readonly search: NoteSearch;
  private readonly voicing: Voicing;
  private readonly period: PeriodFinder;
  private readonly hopSeconds: f64;
  /** The followed pitch at each recent hop, so that a window is compared with the pitch at its middle. */
  private readonly trail: Floats = floats(TRAIL);
  private hops: i32 = 0;
  private following: bool = false;
  private lastHz: f32 = 0;
  /** Times in seconds. */
  private now: f64 = 0;
  private soundStart: f64 = 0;
  private lastHeard: f64 = -Infinity;
  private lastCalm: f64 = -Infinity;

  constructor(
    sampleRate: f64,
    hop: i32,
    private readonly settings: Settings,
  ) {
    const hilbert = new Hilbert(sampleRate, hop);
    const history = new History(hilbert.outputRate, LONGEST_WINDOW_SECONDS);
    const quarry = new Quarry();
    const search = new NoteSearch(history, hilbert.topHz, quarry);
    const follower = new Follower(hilbert, history, search.floor);
    this.quarry = quarry;
    this.hilbert = hilbert;
    this.history = history;
    this.search = search;
    this.follower = follower;
    this.voicing = new Voicing(follower, quarry, settings, hop / sampleRate);
    this.period = new PeriodFinder(history, hop / sampleRate);
    this.hopSeconds = hop / sampleRate;
  }

  /** `humHz` is the mains frequency that was cancelled from `mono`, or 0, and `humPower` the hum's mean square. */
  process(mono: Floats, humHz: f64, humPower: f64): void {
    const settings = this.settings;
    const profile = settings.mode == Mode.Speech ? VOICE : INSTRUMENT;
    const count = this.hilbert.process(mono);
    this.history.append(this.hilbert.re, this.hilbert.im, count);
    this.now += this.hopSeconds;
    this.hops++;
    if (profile != this.quarry.profile) this.following = false;
    this.quarry.aim(profile, settings.minPitchHz, settings.maxPitchHz);

    if (this.following) this.follow(count);
    const started = this.listen(this.search.next());
    const isUnsure = !this.following || (profile.sustains && ATTACK_SECONDS > this.now - this.soundStart);
    if (!started && isUnsure && this.history.isRising()) this.listen(this.search.extra(this.now));

    const heard = this.following && this.voicing.deservesReading(humHz, humPower);
    if (heard) this.publish();
    else if (!this.holds()) this.pitch.clear();
    this.voicing.advance(heard);
    if (profile == VOICE) this.carry(count, heard);
  }

  /** Partial m's cosine phase at the input, now. While the reading outlasts the note, it runs on. */
  phaseOf(m: i32): f64 {
    const follower = this.follower;
    const coasted = this.following ? 0 : this.now - this.lastHeard;
    return wrapPhase(follower.inputPhase(m) + TWO_PI * follower.partials.ratio[m] * this.pitch.frequency * coasted);
  }

  private carry(count: i32, heard: bool): void {
    this.period.process(count);
    this.pitch.periodicity = this.period.periodicity;
    this.pitch.carrierHz = heard ? <f32>this.pitch.instantFrequency : this.period.hz;
  }

  private follow(count: i32): void {
    const follower = this.follower;
    const harmonics = this.settings.harmonics;
    follower.follow(count);
    const hz = <f32>follower.modelHz();
    this.trail[this.hops & (TRAIL - 1)] = hz;
    this.following = this.quarry.covers(hz, RANGE_SLACK);
    if (this.following && !follower.partials.suit(harmonics)) {
      follower.start(hz, follower.stretch(), this.quarry.profile, harmonics, this.voicing.age + LEGATO_SECONDS);
    }
  }

  /** Looks through one view, and returns whether it started a note. */
  private listen(view: View): bool {
    const search = this.search;
    const middle = <i32>((0.5 * view.spectrum.seconds) / this.hopSeconds);
    const heldHz = this.following ? this.trail[(this.hops - middle) & (TRAIL - 1)] : 0;
    search.look(this.now, heldHz, this.following && this.follower.confidence() > NOTE_CONFIDENCE);
    const starts =
      !this.voicing.doubts(view) &&
      search.changesNote(heldHz, <f32>this.voicing.age, <f32>(this.now - this.soundStart));
    if (starts) {
      const hz = view.best.hz;
      this.follower.start(hz, view.best.stretch, this.quarry.profile, this.settings.harmonics, view.spectrum.seconds);
      this.voicing.begin(view, RESUME_SECONDS > this.now - this.lastHeard && isSameNote(hz, this.lastHz));
      search.adopt(hz);
      this.trail.fill(hz);
      if (this.pitch.frequency == 0 && this.now - this.lastHeard > LEGATO_SECONDS) this.soundStart = this.now;
    }
    this.following = (starts || this.following) && search.hearsHeldNote() && this.voicing.sounds();
    return starts;
  }

  /** Whether the reading outlasts the note: from when it was last calm, or for half as long if it lasted unsettled. */
  private holds(): bool {
    const seconds = this.quarry.profile.holdSeconds;
    const lasted = this.lastHeard - this.soundStart > seconds;
    return seconds > this.now - this.lastCalm || (lasted && 0.5 * seconds > this.now - this.lastHeard);
  }

  private publish(): void {
    const pitch = this.pitch;
    const follower = this.follower;
    const profile = this.quarry.profile;
    const hz = follower.hz();
    const isNew = pitch.frequency == 0 || this.now - this.lastHeard > this.voicing.age;
    const leapt = isNew && abs(hz - pitch.frequency) > LEAP * hz;
    if (leapt) this.lastCalm = -Infinity;
    else if (follower.calmSeconds > SHAKEN_SECONDS) this.lastCalm = this.now;
    if (this.lastCalm == this.now || this.now - this.lastCalm > profile.holdSeconds) {
      const seconds = leapt ? 0 : profile.smoothingSeconds;
      pitch.frequency = hz + ((pitch.frequency - hz) * seconds) / (seconds + this.hopSeconds);
    }
    pitch.instantFrequency = follower.instantHz();
    pitch.inharmonicity = follower.stretch();
    pitch.uncertaintyCents = <f32>follower.uncertaintyCents(pitch.frequency);
    pitch.confidence = <f32>follower.confidence();
    pitch.ageSeconds = <f32>this.voicing.age;
    this.lastHeard = this.now;
    this.lastHz = <f32>hz;
  }
}
