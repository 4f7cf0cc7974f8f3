// Chooses the modal NHE's start and process noises for a signal, by the likelihood of the filter's own innovations.

import { Complexes } from '../math/complex';
import { TWO_PI } from '../math/scalar';
import { ModalNhe } from './nhe-modal';
import { MAX_WINDOW, Start, findStarts } from './nhe-start';
import { withWhiteFloor } from './noise-fill';

/** A start from a window suits a pitch that holds for about that long: its loop turns this far in the window. */
const PITCH_RADIANS_PER_WINDOW: f64 = 10;
/** Amplitudes are first taken to move this much more slowly than the pitch. */
const AMPLITUDE_RATE_SHARE: f64 = 0.1;
/** The share of the power taken as noise until a filter has measured it. */
const FIRST_NOISE: f64 = 0.2;
/** Keeps the covariance well conditioned on a signal with no noise. */
const MIN_NOISE: f64 = 1e-9;
/** In radians a sample. At the second, the filter passes its input. */
const MAX_PITCH_RATE: f64 = 2;
const MAX_AMPLITUDE_RATE: f64 = 100;
/** The ratios by which each round of the search moves the pitch rate. The amplitude rate moves by their squares. */
const STEPS: StaticArray<f64> = [2, 2, 1.4];
/** A pitch that moves starts away from its mean in the window. The search moves it by this share of a bin. */
const SHIFT_BINS: f64 = 0.1;
/** The least gain in log-likelihood that is worth another step. */
const MIN_GAIN: f64 = 0.5;

class Tuning {
  private pitchRate: f64 = 0;
  private amplitudeRate: f64 = 0;
  private noise: f64 = FIRST_NOISE;
  private measuredNoise: f64 = FIRST_NOISE;
  private cost: f64 = Infinity;

  constructor(
    private readonly signal: Complexes,
    private start: Start,
  ) {}

  best(): ModalNhe {
    return new ModalNhe(this.start, this.noise, this.pitchRate, this.amplitudeRate);
  }

  /** Tries each start with rates that suit its window. */
  chooseStart(starts: Start[]): void {
    const length = min(this.signal.length, starts[starts.length - 1].onset + MAX_WINDOW);
    for (let i = 0; i < starts.length; i++) {
      const rate = min(PITCH_RADIANS_PER_WINDOW / starts[i].window, TWO_PI * abs(starts[i].frequency));
      this.attempt(starts[i], rate, AMPLITUDE_RATE_SHARE * rate, length);
    }
  }

  /** Adopts the noise that the best filter measured, then moves each setting in turn for as long as that gains. */
  refine(step: f64): void {
    this.noise = max(this.measuredNoise, MIN_NOISE);
    this.cost = Infinity;
    this.attempt(this.start, this.pitchRate, this.amplitudeRate, this.signal.length);
    if (!this.walk(step, 1, 0)) this.walk(1 / step, 1, 0);
    if (!this.walk(1, step * step, 0)) this.walk(1, 1 / (step * step), 0);
    if (!this.walk(1, 1, SHIFT_BINS)) this.walk(1, 1, -SHIFT_BINS);
  }

  /** Returns whether it moved. */
  private walk(pitchFactor: f64, amplitudeFactor: f64, shift: f64): bool {
    const first = this.cost;
    for (let before = Infinity; before - this.cost > MIN_GAIN;) {
      before = this.cost;
      const pitchRate = min(this.pitchRate * pitchFactor, MAX_PITCH_RATE);
      const amplitudeRate = min(this.amplitudeRate * amplitudeFactor, MAX_AMPLITUDE_RATE);
      this.attempt(shift == 0 ? this.start : this.start.shifted(shift), pitchRate, amplitudeRate, this.signal.length);
    }
    return this.cost < first;
  }

  /** Runs a filter over the first `length` samples, and keeps its settings if they are the likeliest so far. */
  private attempt(start: Start, pitchRate: f64, amplitudeRate: f64, length: i32): void {
    const filter = new ModalNhe(start, this.noise, pitchRate, amplitudeRate);
    filter.rehearse(this.signal, length);
    if (filter.cost() >= this.cost) return;
    this.cost = filter.cost();
    this.measuredNoise = filter.measuredNoise();
    this.start = start;
    this.pitchRate = pitchRate;
    this.amplitudeRate = amplitudeRate;
  }
}

/** A fresh filter that suits `signal`, which has unit power. A `frequency` of 0 is searched for. */
export function tunedNhe(signal: Complexes, harmonics: i32, frequency: f64): ModalNhe {
  const starts = findStarts(signal, harmonics, frequency);
  const tuning = new Tuning(withWhiteFloor(signal), starts[0]);
  tuning.chooseStart(starts);
  for (let round = 0; round < STEPS.length; round++) tuning.refine(STEPS[round]);
  return tuning.best();
}
