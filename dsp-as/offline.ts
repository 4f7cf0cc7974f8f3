// Entry for whole arrays, called through as-bind. The host has checked every argument, and the arrays are copies that
// may be overwritten. Frequencies are in cycles a sample; where one is optional, 0 asks for an estimate.

import { AdaptiveComb } from './estimators/nishiyama/adaptive-comb';
import { AllPoleComb, CombResponse, combKappas } from './estimators/nishi/all-pole-comb';
import { fitBatch, synthesise } from './estimators/gouraud/ar-batch';
import { ArEkf } from './estimators/gouraud/ar-ekf';
import { ArFit, ArModel } from './estimators/gouraud/ar-model';
import { ArRls } from './estimators/gouraud/ar-rls';
import { PAPER_POWER } from './estimators/nishiyama/companion-filter';
import { Track, normalise } from './estimators/shared/estimator';
import { HarmonicModel } from './estimators/nishi/harmonic-model';
import { KalmanBucy } from './estimators/nishi/kalman-bucy';
import { CompanionNhe } from './estimators/nishiyama/nhe-companion';
import { tunedNhe } from './estimators/nishiyama/nhe-tuning';
import { Nmse } from './estimators/nishiyama/nmse';
import { OdeFit } from './estimators/wigren/ode-fit';
import { Orbit } from './estimators/wigren/ode-orbit';
import { fitOdeAsPrinted } from './estimators/wigren/ode-printed';
import { OdeTuning } from './estimators/wigren/ode-tuning';
import { Quality } from './estimators/nishiyama/quality';
import { RiccatiComb } from './estimators/nishi/riccati-comb';
import { SvdStart } from './estimators/nishiyama/svd-start';
import { Complexes, Doubles } from './math/complex';

export { analyticSignal } from './estimators/shared/analytic-signal';
export { amplitudeBound } from './estimators/gouraud/ar-bound';

class NmseFit {
  constructor(
    readonly signal: Complexes,
    readonly frequencies: Doubles,
  ) {}
}

class CombFit {
  constructor(
    readonly signal: Complexes,
    readonly gains: Doubles,
  ) {}
}

class ArEkfFit extends ArFit {
  readonly frequency: Doubles;

  constructor(model: ArModel, scale: f64, track: Track) {
    super(model, scale, track.signal);
    this.frequency = track.frequency;
  }
}

function startOf(signal: Complexes, harmonics: i32, frequency: f64): f64 {
  return frequency == 0 ? new SvdStart(signal, harmonics).fundamental : frequency;
}

export function svdStart(signal: Complexes, sinusoids: i32, order: i32): SvdStart {
  normalise(signal);
  return new SvdStart(signal, sinusoids, order);
}

export function modalNhe(signal: Complexes, harmonics: i32, frequency: f64): Track {
  const scale = normalise(signal);
  return tunedNhe(signal, harmonics, frequency).run(signal, scale);
}

export function companionNhe(signal: Complexes, harmonics: i32, frequency: f64): Track {
  const scale = normalise(signal, PAPER_POWER);
  return new CompanionNhe(signal, harmonics, startOf(signal, harmonics, frequency)).run(signal, scale);
}

export function nmse(signal: Complexes, sinusoids: i32): NmseFit {
  const scale = normalise(signal, PAPER_POWER);
  const filter = new Nmse(signal, new SvdStart(signal, sinusoids).roots);
  const track = filter.run(signal, scale);
  return new NmseFit(track.signal, filter.frequencies());
}

export function adaptiveComb(signal: Complexes, harmonics: i32, frequency: f64): Track {
  const scale = normalise(signal);
  return new AdaptiveComb(signal, startOf(signal, harmonics, frequency)).run(signal, scale);
}

export function quality(clean: Complexes, noisy: Complexes, estimate: Complexes): Quality {
  return new Quality(clean, noisy, estimate);
}

/** `form` is 0 for the full Riccati equation, 1 for one equation a harmonic, and 2 for their steady state. */
export function kalmanBucy(
  signal: Complexes,
  pitch: Doubles,
  snrs: Doubles,
  amplitudeFluctuation: f64,
  pitchFluctuation: f64,
  form: i32,
): CombFit {
  const model = new HarmonicModel(pitch, snrs, amplitudeFluctuation, pitchFluctuation);
  if (form == 0) {
    const filter = new KalmanBucy(model);
    return new CombFit(filter.run(signal, normalise(signal)).signal, filter.kappas);
  }
  return runComb(signal, form == 1 ? new RiccatiComb(model) : new AllPoleComb(pitch, model.steadyKappas()));
}

function runComb(signal: Complexes, filter: AllPoleComb): CombFit {
  return new CombFit(filter.run(signal, normalise(signal)).signal, filter.kappas);
}

export function comb(
  signal: Complexes,
  pitch: Doubles,
  harmonics: i32,
  constantWidth: f64,
  proportionalWidth: f64,
): CombFit {
  return runComb(signal, new AllPoleComb(pitch, combKappas(harmonics, constantWidth, proportionalWidth)));
}

export function combResponse(
  frequencies: Doubles,
  fundamental: f64,
  harmonics: i32,
  constantWidth: f64,
  proportionalWidth: f64,
): CombResponse {
  return new CombResponse(frequencies, fundamental, combKappas(harmonics, constantWidth, proportionalWidth));
}

export function arRls(
  signal: Complexes,
  frequencies: Doubles,
  order: i32,
  firstForgetting: f64,
  forgetting: f64,
  growth: f64,
): ArFit {
  const scale = normalise(signal);
  const model = new ArModel(signal, frequencies, order);
  const track = new ArRls(model, firstForgetting, forgetting, growth).run(signal, scale);
  return new ArFit(model, scale, track.signal);
}

export function arBatch(signal: Complexes, frequencies: Doubles, order: i32, forgetting: f64): ArFit {
  const scale = normalise(signal);
  const model = new ArModel(signal, frequencies, order);
  fitBatch(model, signal.length, forgetting);
  return new ArFit(model, scale, synthesise(model, scale));
}

export function arEkf(
  signal: Complexes,
  frequency: f64,
  harmonics: i32,
  order: i32,
  frequencyDrift: f64,
  noiseDrift: f64,
  amplitudeDrift: f64,
): ArEkfFit {
  const scale = normalise(signal);
  const filter = ArEkf.fromGuess(signal, frequency, harmonics, order);
  filter.allowDrift(frequencyDrift, noiseDrift, amplitudeDrift);
  const track = filter.run(signal, scale);
  filter.referToStart(signal.length - 1);
  return new ArEkfFit(filter.model, scale, track);
}

export function fitOde(samples: Doubles, step: f64, degree: i32, extended: bool, printed: bool): OdeFit {
  if (printed) return fitOdeAsPrinted(samples, step, degree, extended);
  const tuning = new OdeTuning(samples, step, degree);
  return extended ? tuning.fitEkf() : tuning.fitKalman();
}

export function odeOrbit(coefficients: Doubles, step: f64, length: i32, position: f64, velocity: f64): Orbit {
  return new Orbit(coefficients, step, length, position, velocity);
}
