import { Hilbert } from '../filters/hilbert';
import { Floats, floats } from '../math/vector';
import { Mode, Settings } from '../settings';
import { Follower } from './follower';
import { History } from './history';
import { Pitch } from './pitch';
import { LONGEST_WINDOW_SECONDS, NoteSearch, VIEWS } from './search/search';

const LOWEST_VOICE_HZ: f32 = 55;
const HIGHEST_VOICE_HZ: f32 = 1400;
const VOICE_JITTER: f32 = 0.008;
const INSTRUMENT_JITTER: f32 = 0.003;
/** The reading outlasts the note by this long, which bridges a dip or a change of bow. */
const VOICE_HOLD_SECONDS: f64 = 0.012;
const INSTRUMENT_HOLD_SECONDS: f64 = 0.09;
const TRAIL: i32 = 64;

/** The side chain: Hilbert stage, note search and estimator, from a hop of sound to a `Pitch`. */
export class PitchTracker {
  readonly pitch: Pitch = new Pitch();
  readonly follower: Follower;
  readonly search: NoteSearch;
  private readonly hilbert: Hilbert;
  private readonly history: History;
  private readonly hopSeconds: f64;
  /** The followed pitch at each recent hop, so that a window is compared with the pitch at its middle. */
  private readonly trail: Floats = floats(TRAIL);
  private hops: i32 = 0;
  private now: f64 = 0;
  private following: bool = false;
  private noteStart: f64 = 0;
  private soundStart: f64 = 0;
  private lastHeard: f64 = -1;

  constructor(
    sampleRate: f64,
    hop: i32,
    private readonly settings: Settings,
  ) {
    const hilbert = new Hilbert(sampleRate, hop);
    const history = new History(hilbert.outputRate, <i32>(LONGEST_WINDOW_SECONDS * hilbert.outputRate) + 8);
    this.hilbert = hilbert;
    this.history = history;
    this.follower = new Follower(hilbert, history);
    this.search = new NoteSearch(history, hilbert.topHz);
    this.hopSeconds = hop / sampleRate;
  }

  process(mono: Floats): void {
    const count = this.hilbert.process(mono);
    this.history.append(this.hilbert.re, this.hilbert.im, count);
    this.now += this.hopSeconds;
    this.hops++;
    this.aim();
    if (this.following) this.follow(count);
    this.listen();
    this.publish();
  }

  harmonicCount(): i32 {
    return this.pitch.frequency > 0 ? this.follower.partials.count : 0;
  }

  harmonicPower(m: i32): f64 {
    return this.follower.inputPower(m);
  }

  harmonicPhase(m: i32): f64 {
    return this.follower.inputPhase(m);
  }

  strobePhase(): f64 {
    return this.follower.inputPhase(0);
  }

  private aim(): void {
    const settings = this.settings;
    const quarry = this.search.quarry;
    const voice = settings.mode == Mode.Speech;
    const lowest = min(settings.minPitchHz, settings.maxPitchHz);
    const highest = max(settings.minPitchHz, settings.maxPitchHz);
    const narrowed = voice && lowest < HIGHEST_VOICE_HZ && highest > LOWEST_VOICE_HZ;
    quarry.lowestHz = narrowed ? max(lowest, LOWEST_VOICE_HZ) : lowest;
    quarry.highestHz = narrowed ? min(highest, HIGHEST_VOICE_HZ) : highest;
    quarry.stiff = !voice;
    quarry.jitter = voice ? VOICE_JITTER : INSTRUMENT_JITTER;
  }

  private follow(count: i32): void {
    const follower = this.follower;
    follower.follow(count);
    const hz = <f32>(follower.partials.frequency * this.history.rate);
    this.trail[this.hops & (TRAIL - 1)] = hz;
    this.following = hz > 0.9 * this.search.quarry.lowestHz && hz < 1.1 * this.search.quarry.highestHz;
    if (this.following) this.measureNoise();
  }

  private measureNoise(): void {
    const partials = this.follower.partials;
    let noise = 0.0;
    let power = f64.MIN_NORMAL_VALUE;
    for (let m = 0; m < partials.count; m++) {
      const hz = min(partials.ratio[m] * partials.frequency * this.history.rate, this.hilbert.topHz);
      noise += <f64>partials.power(m) * this.search.floor.at(<f32>hz);
      power += partials.power(m);
    }
    this.follower.noisePower = (noise / power) * this.history.rate;
  }

  private listen(): void {
    const search = this.search;
    const view = search.next();
    const middle = <i32>((0.5 * view.spectrum.seconds) / this.hopSeconds);
    const heldHz = this.following ? this.trail[(this.hops - middle) & (TRAIL - 1)] : 0;
    search.look(this.now, heldHz);
    const age = <f32>(this.now - this.noteStart);
    if (this.following ? search.overrules(heldHz, age, <f32>(this.now - this.soundStart)) : search.proposes()) {
      this.start(view.best.hz, view.best.stretch);
    }
    if (!this.following) return;
    let supported = false;
    for (let i = 0; i < VIEWS; i++) supported = supported || search.supports(i);
    this.following = supported && this.isPresent();
  }

  /** The windows hear a note for some time after it ends. The estimator knows sooner. */
  private isPresent(): bool {
    const follower = this.follower;
    const noiseInTooth = follower.noisePower * follower.nhe.bandwidth * 0.25;
    const unexplained = follower.errorPower - 1.5 * follower.noisePower;
    return follower.signalPower > 3 * noiseInTooth && follower.signalPower > 0.4 * unexplained;
  }

  private start(hz: f32, stretch: f32): void {
    if (this.now - this.lastHeard > 0.03) this.soundStart = this.now;
    this.follower.noisePower = this.search.floor.at(hz) * this.history.rate;
    this.follower.start(hz, stretch, this.search.quarry.stiff, this.settings.harmonics);
    this.measureNoise();
    this.search.adopt(hz);
    for (let i = 0; i < TRAIL; i++) this.trail[i] = hz;
    this.noteStart = this.now;
    this.following = true;
  }

  private publish(): void {
    const pitch = this.pitch;
    const follower = this.follower;
    if (this.following) {
      this.lastHeard = this.now;
      pitch.frequency = follower.hz();
      pitch.instantFrequency = follower.instantHz();
      pitch.inharmonicity = follower.stretch();
      pitch.uncertaintyCents = <f32>follower.uncertaintyCents();
      const unexplained = max(0, follower.errorPower - follower.noisePower);
      pitch.confidence = <f32>(follower.signalPower / (follower.signalPower + unexplained));
      pitch.ageSeconds = <f32>(this.now - this.noteStart);
    } else if (this.now - this.lastHeard > (this.search.quarry.stiff ? INSTRUMENT_HOLD_SECONDS : VOICE_HOLD_SECONDS)) {
      memory.fill(changetype<usize>(pitch), 0, offsetof<Pitch>());
    }
  }
}
