// The EKF for DC and M harmonics of an unknown fundamental in autoregressive noise.
// State [Φ, θ, a, μ], with Φ ← Φ + θ and y[n] = −Σ a_l·y[n−l] − Σ μ_k·e^(j·k·Φ) + u[n]. Φ and θ must stay real, so
// the filter is real: a and μ take two states each, and a sample is two measurements.
// Gouraud, Auger and Guglielmi, "Recursive Estimation of Signals in an Autoregressive Noise", equations 15 to 26.

import {
  Complex,
  Complexes,
  ONE,
  ZERO,
  complex,
  complexes,
  doubles,
  im,
  minus,
  phasor,
  plus,
} from '../../math/complex';
import { re, scaled, times, timesJ } from '../../math/complex';
import { TWO_PI } from '../../math/scalar';
import { fitBatch } from './ar-batch';
import { ArModel, DIFFUSE } from './ar-model';
import { Kalman } from '../shared/kalman';

const PHASE: i32 = 0;
const OMEGA: i32 = 1;
const FIRST_UNKNOWN: i32 = 2;

/** The fundamental is held for this long, since the derivative by Φ means nothing until μ is roughly known. */
const WARM_UP_PERIODS: f64 = 2;
const WARM_UP_SAMPLES_PER_UNKNOWN: i32 = 4;
/** A guess is first improved by a trial run over this many warm-ups. */
const TRIAL_WARM_UPS: i32 = 4;
/** The relative error expected of the first guess at the fundamental. */
const GUESS_RELATIVE_ERROR: f64 = 0.02;
/** Keeps the covariance well conditioned on a signal with no noise. */
const MIN_NOISE: f64 = 1e-10;

export class ArEkf extends Kalman {
  readonly model: ArModel;
  /** δC: the derivative of the measurement by each state. */
  readonly gradient: Complexes;
  private readonly warmUp: i32;
  /** The sample at which the filter begins. Before it there is no tone. */
  private readonly first: i32;

  constructor(signal: Complexes, onset: i32, frequency: f64, harmonics: i32, order: i32) {
    super(FIRST_UNKNOWN + 2 * (order + harmonics + 1));
    const model = new ArModel(signal, doubles(harmonics + 1), order);
    const unknowns = model.unknowns.length;
    const wanted = max<f64>(WARM_UP_PERIODS / abs(frequency), WARM_UP_SAMPLES_PER_UNKNOWN * unknowns);
    this.model = model;
    this.gradient = complexes(FIRST_UNKNOWN + 2 * unknowns);
    this.warmUp = <i32>min<f64>(order + wanted, signal.length);
    this.first = onset > this.warmUp ? min(onset, signal.length - this.warmUp) : 0;
    this.stateRe[OMEGA] = TWO_PI * frequency;
    this.updateModel();
    const degreesOfFreedom = max(this.warmUp - order - unknowns, 1);
    this.noise = max(fitBatch(model, this.first, this.first + this.warmUp, 1) / (2 * degreesOfFreedom), MIN_NOISE);
    for (let i = FIRST_UNKNOWN; i < this.size; i++) this.covariance.addToDiagonal(i, DIFFUSE * this.noise);
  }

  /** Refines the guess in a trial run. Without process noise, a wrong one would bias μ permanently. */
  static fromGuess(signal: Complexes, onset: i32, guess: f64, harmonics: i32, order: i32): ArEkf {
    const trial = new ArEkf(signal, onset, guess, harmonics, order);
    trial.trialRun(signal, min(trial.first + TRIAL_WARM_UPS * trial.warmUp, signal.length));
    return new ArEkf(signal, onset, trial.frequency, harmonics, order);
  }

  /** Equation 22, as standard deviations a sample: of the fundamental in cycles per sample, of each a, and of each μ. */
  allowDrift(frequency: f64, noiseCoefficients: f64, amplitudes: f64): void {
    this.processNoise[OMEGA] = (TWO_PI * frequency) ** 2;
    for (let i = FIRST_UNKNOWN; i < this.size; i++) {
      this.processNoise[i] = 0.5 * (i < FIRST_UNKNOWN + 2 * this.model.order ? noiseCoefficients : amplitudes) ** 2;
    }
  }

  step(sample: Complex, n: i32): Complex {
    const age = n - this.first;
    if (age < 0) return ZERO;
    if (age > 0) this.predict();
    if (age == this.warmUp) this.releaseFrequency();
    if (age < this.model.order) return sample;
    const realError = re(minus(sample, this.linearise(n)));
    for (let i = 0; i < this.size; i++) this.rowRe[i] = re(this.gradient[i]);
    this.correct(complex(realError));
    const imaginaryError = im(minus(sample, this.linearise(n)));
    for (let i = 0; i < this.size; i++) this.rowRe[i] = im(this.gradient[i]);
    this.correct(complex(imaginaryError));
    this.linearise(n);
    return age < this.model.order + this.model.unknowns.length ? sample : this.model.sinusoids();
  }

  advance(): void {
    this.stateRe[PHASE] += this.stateRe[OMEGA];
    this.jacobian.add(PHASE, OMEGA, ONE);
    for (let i = 0; i < this.size; i++) this.jacobian.add(i, i, ONE);
  }

  /** Returns C of equation 17 at the present state, and sets `gradient`. */
  linearise(n: i32): Complex {
    const model = this.model;
    const fundamental = phasor(this.stateRe[PHASE]);
    this.updateModel();
    for (let l = 0; l < model.order; l++) model.row[l] = scaled(model.signal[n - 1 - l], -1);
    let harmonicPhasor = complex(-1);
    let byPhase = ZERO;
    for (let k = 0; k < model.frequencies.length; k++, harmonicPhasor = times(harmonicPhasor, fundamental)) {
      model.row[model.order + k] = harmonicPhasor;
      byPhase = plus(byPhase, scaled(times(harmonicPhasor, model.unknowns[model.order + k]), k));
    }
    this.gradient[PHASE] = timesJ(byPhase);
    for (let i = 0; i < model.row.length; i++) {
      this.gradient[FIRST_UNKNOWN + 2 * i] = model.row[i];
      this.gradient[FIRST_UNKNOWN + 2 * i + 1] = timesJ(model.row[i]);
    }
    return model.prediction();
  }

  /** Rotates μ so that Σ μ_k·e^(j·k·n·θ), at the present θ, is in phase with the filter at sample `n`. */
  referToStart(n: i32): void {
    const model = this.model;
    const slip = this.stateRe[PHASE] - this.stateRe[OMEGA] * n;
    for (let k = 0, i = model.order; i < model.unknowns.length; k++, i++) {
      model.unknowns[i] = times(model.unknowns[i], phasor(slip * k));
    }
  }

  /** Starts to estimate Φ and θ. μ has absorbed the warm-up's mean phase error, so half of the total remains. */
  private releaseFrequency(): void {
    const spread = GUESS_RELATIVE_ERROR * this.stateRe[OMEGA];
    this.covariance.addToDiagonal(OMEGA, spread ** 2);
    this.covariance.addToDiagonal(PHASE, (0.5 * spread * this.warmUp) ** 2);
  }

  private updateModel(): void {
    const model = this.model;
    this.frequency = this.stateRe[OMEGA] / TWO_PI;
    for (let k = 0; k < model.frequencies.length; k++) model.frequencies[k] = this.frequency * k;
    for (let i = 0, at = FIRST_UNKNOWN; at < this.size; i++, at += 2) {
      model.unknowns[i] = complex(this.stateRe[at], this.stateRe[at + 1]);
    }
  }
}
