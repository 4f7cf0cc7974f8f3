// Chooses the modal NHE's start and process noises for a signal, by the likelihood of the filter's own innovations.

import { Complexes } from '../../math/complex';
import { TWO_PI } from '../../math/scalar';
import { ModalNhe } from './nhe-modal';
import { MAX_WINDOW, Start, findStarts } from './nhe-start';
import { withLeastFloor, withWhiteFloor } from './noise-fill';

/** A start from a window suits a pitch that holds for about that long: its loop turns this far in the window. */
const PITCH_RADIANS_PER_WINDOW: f64 = 10;
/** Amplitudes are first taken to move this much more slowly than the pitch. */
const AMPLITUDE_RATE_SHARE: f64 = 0.1;
/** The share of the power taken as noise until a filter has measured it. */
const FIRST_NOISE: f64 = 0.2;
/** The tone is first found under at least this much white noise, which hides rumble and the like. */
const MASKING_NOISE: f64 = 0.1;
/** A filter whose mean frequency is under this share of its start has let go, and follows the waveform as a low-pass. */
const MIN_MEAN_FREQUENCY: f64 = 0.6;
/** So has one whose mean frequency moves by more than this share when the mask comes off. */
const MAX_SLIP: f64 = 0.03;
/** Keeps the covariance well conditioned on a signal with no noise. */
const MIN_NOISE: f64 = 1e-9;
/** In multiples of the fundamental. The coloured noise of a recording would draw a fast loop off the pitch. */
const MAX_PITCH_RATE: f64 = 10;
const MAX_PITCH_RATE_IF_REAL: f64 = 1.2;
/** In radians a sample. Here the filter passes its input. */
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
  private trialNoise: f64 = FIRST_NOISE;
  private measuredNoise: f64 = FIRST_NOISE;
  private cost: f64 = Infinity;
  private turns: f64 = 0;
  /** The turns that the fundamental made under the mask, or 0. */
  private lockedTurns: f64 = 0;

  constructor(
    private signal: Complexes,
    private start: Start,
    private readonly maxPitchRate: f64,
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

  /** Goes on with a cleaner copy of the signal, keeping to the tone found so far. */
  unmask(signal: Complexes): void {
    this.signal = signal;
    this.lockedTurns = this.turns;
  }

  /** Adopts the noise that the best filter measured, then moves each setting in turn for as long as that gains. */
  refine(step: f64): void {
    this.trialNoise = max(this.measuredNoise, MIN_NOISE);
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
      const pitchRate = min(this.pitchRate * pitchFactor, this.maxPitchRate * TWO_PI * abs(this.start.frequency));
      const amplitudeRate = min(this.amplitudeRate * amplitudeFactor, MAX_AMPLITUDE_RATE);
      this.attempt(shift == 0 ? this.start : this.start.shifted(shift), pitchRate, amplitudeRate, this.signal.length);
    }
    return this.cost < first;
  }

  /** Runs a filter over the first `length` samples, and keeps its settings if they are the likeliest so far. */
  private attempt(start: Start, pitchRate: f64, amplitudeRate: f64, length: i32): void {
    const filter = new ModalNhe(start, this.trialNoise, pitchRate, amplitudeRate);
    filter.rehearse(this.signal, length);
    const slipped = this.lockedTurns != 0 && abs(filter.turns / this.lockedTurns - 1) > MAX_SLIP;
    const collapsed = filter.turns / (start.frequency * length) < MIN_MEAN_FREQUENCY;
    if (slipped || collapsed || filter.cost() >= this.cost) return;
    this.turns = filter.turns;
    this.cost = filter.cost();
    this.measuredNoise = filter.measuredNoise();
    this.start = start;
    this.noise = this.trialNoise;
    this.pitchRate = pitchRate;
    this.amplitudeRate = amplitudeRate;
  }
}

/** A fresh filter that suits `signal`, which has unit power. A `frequency` of 0 is searched for. */
export function tunedNhe(signal: Complexes, harmonics: i32, frequency: f64): ModalNhe {
  const starts = findStarts(signal, harmonics, frequency);
  const white = withWhiteFloor(signal);
  const masked = withLeastFloor(white, MASKING_NOISE);
  const tuning = new Tuning(masked, starts[0], white == signal ? MAX_PITCH_RATE : MAX_PITCH_RATE_IF_REAL);
  tuning.chooseStart(starts);
  if (masked != white) {
    tuning.refine(STEPS[0]);
    tuning.unmask(white);
  }
  for (let round = 0; round < STEPS.length; round++) tuning.refine(STEPS[round]);
  return tuning.best();
}
