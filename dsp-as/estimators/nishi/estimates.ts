// Entry points of the paper's filters. Each may overwrite `signal`, which is real-valued if `real` is set.
// Frequencies are in cycles per sample.

import { Complexes, Doubles } from '../../math/complex';
import { analyticRecording } from '../shared/analytic-signal';
import { Estimator, normalise } from '../shared/estimator';
import { AllPoleComb, CombResponse, combKappas } from './all-pole-comb';
import { HarmonicModel } from './harmonic-model';
import { KalmanBucy } from './kalman-bucy';
import { RiccatiComb } from './riccati-comb';

class CombFit {
  readonly signal: Complexes;

  /** The filter leaves its last κ_n in `gains`. */
  constructor(
    signal: Complexes,
    real: bool,
    filter: Estimator,
    readonly gains: Doubles,
  ) {
    if (real) analyticRecording(signal, false);
    this.signal = filter.run(signal, normalise(signal)).signal;
  }
}

/** `form` is 0 for the full Riccati equation, 1 for one equation a harmonic, and 2 for their steady state. */
export function kalmanBucy(
  signal: Complexes,
  real: bool,
  pitch: Doubles,
  snrs: Doubles,
  amplitudeFluctuation: f64,
  pitchFluctuation: f64,
  form: i32,
): CombFit {
  const model = new HarmonicModel(pitch, snrs, amplitudeFluctuation, pitchFluctuation);
  if (form == 0) {
    const full = new KalmanBucy(model);
    return new CombFit(signal, real, full, full.kappas);
  }
  const filter = form == 1 ? new RiccatiComb(model) : new AllPoleComb(pitch, model.steadyKappas());
  return new CombFit(signal, real, filter, filter.kappas);
}

export function comb(
  signal: Complexes,
  real: bool,
  pitch: Doubles,
  harmonics: i32,
  constantWidth: f64,
  proportionalWidth: f64,
): CombFit {
  const kappas = combKappas(harmonics, constantWidth, proportionalWidth);
  return new CombFit(signal, real, new AllPoleComb(pitch, kappas), kappas);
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
