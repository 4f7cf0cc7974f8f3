// Chooses the modal NHE's start and process noises for a signal, by the likelihood of the filter's own innovations.

import { Complexes, doubles } from '../math/complex';
import { TWO_PI, clamp } from '../math/scalar';
import { powerAt, searchFundamental } from './harmonic-search';
import { ModalNhe, ModalSettings } from './nhe-modal';

/** Starts are searched in windows that double between these lengths, and compared over the longest. */
const MIN_WINDOW: i32 = 16;
const MAX_WINDOW: i32 = 1 << 15;
/** A start from a window suits a pitch that holds for about that long: its loop turns this far in the window. */
const PITCH_RADIANS_PER_WINDOW: f64 = 6;
/** Amplitudes are first taken to move this much more slowly than the pitch. */
const AMPLITUDE_RATE_SHARE: f64 = 0.1;
/** Harmonic m is allowed at least this over m² of the power, in case it appears later. */
const MIN_POWER: f64 = 0.02;
/** Keeps the covariance well conditioned on a signal with no noise. */
const MIN_NOISE: f64 = 1e-8;
/** The least noise assumed before a filter has measured it. */
const MIN_FIRST_NOISE: f64 = 0.05;
const PITCH_RATE_STEP: f64 = 2;
const AMPLITUDE_RATE_STEP: f64 = 4;
/** A scan ends after this many steps in a row without a gain. */
const PATIENCE: i32 = 2;

function startAt(signal: Complexes, harmonics: i32, frequency: f64, window: i32): ModalSettings {
  const powers = doubles(harmonics);
  let unexplained: f64 = 1;
  for (let m = 1; m <= harmonics; m++) {
    const power = abs(frequency) * m < 1 ? powerAt(signal, window, frequency * m) : 0;
    powers[m - 1] = power + MIN_POWER / (m * m);
    unexplained -= power;
  }
  const rate = min(PITCH_RADIANS_PER_WINDOW / window, Math.PI * abs(frequency));
  return new ModalSettings(
    frequency,
    window,
    powers,
    max(unexplained, MIN_FIRST_NOISE),
    rate,
    AMPLITUDE_RATE_SHARE * rate,
  );
}

class Tuning {
  private cost: f64 = Infinity;
  private noise: f64 = 1;

  constructor(
    private readonly signal: Complexes,
    public best: ModalSettings,
  ) {}

  /** Runs a filter over the first `length` samples, and keeps its settings if they are the likeliest so far. */
  attempt(settings: ModalSettings, length: i32): f64 {
    const filter = new ModalNhe(settings);
    filter.rehearse(this.signal, length);
    const cost = filter.cost();
    if (cost >= this.cost) return cost;
    this.cost = cost;
    this.noise = max(filter.measuredNoise(), MIN_NOISE);
    this.best = settings;
    return cost;
  }

  /** Scans each rate downwards from the spacing of the harmonics, the fastest that can tell them apart. */
  refine(): void {
    const fastest = TWO_PI * abs(this.best.frequency);
    this.cost = Infinity;
    this.attemptRates(this.best.pitchRate, this.best.amplitudeRate);
    this.scan(fastest, true);
    this.scan(fastest, false);
    const pitchRate = this.best.pitchRate;
    const halfStep = sqrt(PITCH_RATE_STEP);
    this.attemptRates(pitchRate * halfStep, this.best.amplitudeRate);
    this.attemptRates(pitchRate / halfStep, this.best.amplitudeRate);
  }

  private scan(fastest: f64, pitch: bool): void {
    const step = pitch ? PITCH_RATE_STEP : AMPLITUDE_RATE_STEP;
    const slowest = 1 / (step * this.signal.length);
    let least = Infinity;
    for (let rate = fastest, misses = 0; rate > slowest && misses < PATIENCE; rate /= step) {
      const cost = pitch
        ? this.attemptRates(rate, AMPLITUDE_RATE_SHARE * rate)
        : this.attemptRates(this.best.pitchRate, rate);
      misses = cost < least || !isFinite(least) ? 0 : misses + 1;
      least = min(least, cost);
    }
  }

  private attemptRates(pitchRate: f64, amplitudeRate: f64): f64 {
    const best = this.best;
    const settings = new ModalSettings(best.frequency, best.window, best.powers, this.noise, pitchRate, amplitudeRate);
    return this.attempt(settings, this.signal.length);
  }
}

/** `signal` has unit power. A `frequency` of 0 is searched for. */
export function tuneNhe(signal: Complexes, harmonics: i32, frequency: f64): ModalSettings {
  const longest = clamp(signal.length, MIN_WINDOW, MAX_WINDOW);
  const tuning = new Tuning(signal, startAt(signal, harmonics, frequency, longest));
  for (let size = MIN_WINDOW; size < 2 * longest; size *= 2) {
    const window = min(size, longest);
    const start = frequency == 0 ? searchFundamental(signal, window, harmonics) : frequency;
    if (start != 0) tuning.attempt(startAt(signal, harmonics, start, window), longest);
  }
  tuning.refine();
  return tuning.best;
}
