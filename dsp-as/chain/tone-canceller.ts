// Takes a tuner's own reference tone out of the analysis. Its frequency is known, so only the amplitude and phase with
// which each harmonic reaches the microphone are estimated, by a narrowband LMS filter. The filter's slew is limited to
// a share of the tone's own amplitude: it follows a drifting clock, but cannot absorb a player who is a few cents away,
// nor anyone at all when the tone is in headphones.

import { Complex, Complexes, Doubles, ONE, ZERO, complexes, conj, doubles, minus } from '../math/complex';
import { norm, phasor, plus, re, scaled, times } from '../math/complex';
import { TWO_PI, smoothing, wrapPhase } from '../math/scalar';
import { Floats } from '../math/vector';
import { Pitch } from '../pitch/pitch';
import { SteadyPhasor } from './steady-phasor';

/** As many as host/ui/tuner/oscillator.ts plays. */
const HARMONICS: i32 = 10;
const HIGHEST_SHARE: f64 = 0.45;
/** The error is low-passed over this time, and the filter's fastest rate keeps that loop critically damped. */
const ERROR_SECONDS: f64 = 0.03;
const FASTEST_PER_SECOND: f64 = 0.25 / ERROR_SECONDS;
const ENVELOPE_SECONDS: f64 = 0.2;
/** The slew follows a speaker whose clock differs from the microphone's by up to this share. */
const DRIFT: f64 = 3e-4;
/** A tone that was not heard at first, and is then turned up, grows from this share of the error. */
const SEED_SHARE: f64 = 0.05;
/** The filter runs at its fastest while a new tone makes its way to the microphone, and then slows down. */
const ARRIVAL_SECONDS: f64 = 0.7;
const SLOWING_SECONDS: f64 = 0.15;
/** A pitch within 5 cents of a harmonic may be what is left of the tone, unless it has this many times its power. */
const NEAR_SHARE: f64 = 0.0029;
const LOUDER: f64 = 2;
/** −200 dBFS. Keeps the states out of the denormals. */
const MIN_AMPLITUDE: f64 = 1e-10;

export class ToneCanceller {
  private readonly amplitudes: Complexes = complexes(HARMONICS);
  private readonly errors: Complexes = complexes(HARMONICS);
  /** The peak size of each error. */
  private readonly envelopes: Doubles = doubles(HARMONICS);
  private readonly input: SteadyPhasor = new SteadyPhasor();
  private hz: f64 = 0;
  private count: i32 = 0;
  private phase: f64 = 0;
  private isPlaying: bool = false;
  /** Since the tone started or stopped. */
  private seconds: f64 = Infinity;

  constructor(
    private readonly sampleRate: f64,
    private readonly hop: i32,
  ) {}

  /** 0 Hz says that the tone has stopped. */
  tune(hz: f64): void {
    if (hz == (this.isPlaying ? this.hz : 0)) return;
    this.isPlaying = hz > 0;
    this.seconds = 0;
    if (!this.isPlaying) return;
    this.hz = hz;
    this.count = <i32>min<f64>(HARMONICS, (HIGHEST_SHARE * this.sampleRate) / hz);
    this.amplitudes.fill(ZERO);
    this.errors.fill(ZERO);
    this.envelopes.fill(0);
  }

  /** Takes the tone out of a hop, in place. */
  process(signal: Floats): void {
    this.seconds += this.hop / this.sampleRate;
    if (!this.isPlaying) return;
    const radians = (TWO_PI * this.hz) / this.sampleRate;
    const start = phasor(this.phase);
    const turn = phasor(radians);
    for (let m = 0, first = start, step = turn; m < this.count; m++) {
      this.subtract(signal, times(this.amplitudes[m], first), step);
      first = times(first, start);
      step = times(step, turn);
    }
    for (let m = 0, first = start, step = turn; m < this.count; m++) {
      this.adapt(m, times(this.correlate(signal, step), conj(first)));
      first = times(first, start);
      step = times(step, turn);
    }
    this.phase = wrapPhase(this.phase + radians * this.hop);
    this.detectChange();
  }

  /** Whether a note, with this mean square, cannot be told from the tone. */
  masks(pitch: Pitch, power: f64): bool {
    const isChanging = this.seconds < ARRIVAL_SECONDS;
    if (!this.isPlaying && !isChanging) return false;
    const harmonic = <i32>nearest(pitch.frequency / this.hz);
    if (harmonic < 1 || harmonic > this.count) return false;
    if (abs(pitch.frequency / (harmonic * this.hz) - 1) > NEAR_SHARE) return false;
    let tonePower: f64 = 0;
    for (let k = harmonic; k <= this.count; k += harmonic) tonePower += norm(this.amplitudes[k - 1]) / 2;
    return (this.isPlaying && isChanging) || power < LOUDER * tonePower;
  }

  /** A steady error that keeps the tone's own phase is the tone: unmuted, turned up or late. It then arrives anew. */
  private detectChange(): void {
    let m = 0;
    for (let k = 1; k < this.count; k++) if (this.envelopes[k] > this.envelopes[m]) m = k;
    const driftRate = DRIFT * TWO_PI * (m + 1) * this.hz;
    const isSteady = this.input.update(this.amplitudes[m], this.errors[m], driftRate, this.hop / this.sampleRate);
    if (isSteady && this.seconds > ARRIVAL_SECONDS) this.seconds = 0;
  }

  private subtract(signal: Floats, value: Complex, step: Complex): void {
    for (let i = 0; i < this.hop; i++, value = times(value, step)) signal[i] -= <f32>re(value);
  }

  /** The hop's complex amplitude at one frequency. */
  private correlate(signal: Floats, step: Complex): Complex {
    let sum = ZERO;
    for (let i = 0, wave = ONE; i < this.hop; i++, wave = times(wave, step)) sum = plus(sum, scaled(wave, signal[i]));
    return scaled(conj(sum), 2 / <f64>this.hop);
  }

  private adapt(m: i32, left: Complex): void {
    const hopSeconds = this.hop / this.sampleRate;
    const error = plus(this.errors[m], scaled(minus(left, this.errors[m]), smoothing(ERROR_SECONDS, hopSeconds)));
    const size = sqrt(norm(error));
    const envelope = max(max(size, MIN_AMPLITUDE), this.envelopes[m] * (1 - hopSeconds / ENVELOPE_SECONDS));
    const slew = DRIFT * TWO_PI * (m + 1) * this.hz * max(sqrt(norm(this.amplitudes[m])) / envelope, SEED_SHARE);
    const arrival = FASTEST_PER_SECOND * Math.exp((ARRIVAL_SECONDS - this.seconds) / SLOWING_SECONDS);
    const rate = min(FASTEST_PER_SECOND, max(slew, arrival));
    this.errors[m] = size < MIN_AMPLITUDE ? ZERO : error;
    this.envelopes[m] = envelope;
    this.amplitudes[m] = plus(this.amplitudes[m], scaled(this.errors[m], rate * hopSeconds));
  }
}
