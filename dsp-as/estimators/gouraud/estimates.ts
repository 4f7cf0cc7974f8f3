// Entry points of the paper's estimators. Each may overwrite `signal`, which is real-valued if `real` is set.
// Frequencies are in cycles per sample.

import { Complexes, Doubles } from '../../math/complex';
import { analyticRecording } from '../shared/analytic-signal';
import { Track, normalise } from '../shared/estimator';
import { explainedByHarmonics } from '../shared/explained';
import { Sound } from '../shared/sound';
import { fitBatch, synthesise } from './ar-batch';
import { ArEkf } from './ar-ekf';
import { ArFit, ArModel } from './ar-model';
import { ArRls } from './ar-rls';

class ArEkfFit extends ArFit {
  readonly frequency: Doubles;

  constructor(model: ArModel, scale: f64, track: Track) {
    super(model, scale, track.signal);
    this.frequency = track.frequency;
  }
}

/** A real signal keeps its DC offset only if the model has a DC term. Returns the factor that undoes the scaling. */
function prepare(signal: Complexes, real: bool, frequencies: Doubles): f64 {
  if (real)
    analyticRecording(
      signal,
      frequencies.some((frequency: f64): bool => frequency == nearest(frequency)),
    );
  return normalise(signal);
}

export function arRls(
  signal: Complexes,
  real: bool,
  frequencies: Doubles,
  order: i32,
  firstForgetting: f64,
  forgetting: f64,
  growth: f64,
): ArFit {
  const scale = prepare(signal, real, frequencies);
  const model = new ArModel(signal, frequencies, order);
  const track = new ArRls(model, firstForgetting, forgetting, growth).run(signal, scale);
  return new ArFit(model, scale, track.signal);
}

export function arBatch(signal: Complexes, real: bool, frequencies: Doubles, order: i32, forgetting: f64): ArFit {
  const scale = prepare(signal, real, frequencies);
  const model = new ArModel(signal, frequencies, order);
  fitBatch(model, 0, signal.length, forgetting);
  return new ArFit(model, scale, synthesise(model, scale));
}

export function arEkf(
  signal: Complexes,
  real: bool,
  frequency: f64,
  harmonics: i32,
  order: i32,
  frequencyDrift: f64,
  noiseDrift: f64,
  amplitudeDrift: f64,
): ArEkfFit {
  const sound = new Sound(signal.slice<Complexes>(), real);
  if (real) analyticRecording(signal, true);
  const scale = normalise(signal);
  const filter = ArEkf.fromGuess(signal, sound.onset, frequency, harmonics, order);
  filter.allowDrift(frequencyDrift, noiseDrift, amplitudeDrift);
  const track = filter.run(signal, scale);
  filter.referToStart(signal.length - 1);
  const fit = new ArEkfFit(filter.model, scale, track);
  fit.explained = min(fit.explained, explainedByHarmonics(sound, track.frequency, harmonics));
  return fit;
}
