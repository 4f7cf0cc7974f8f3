// Entry points of the paper's estimators. Each may overwrite `signal`, which is real-valued if `real` is set.
// Frequencies are in cycles per sample; where one is optional, 0 asks for an estimate.

import { Complexes, Doubles, doubles } from '../../math/complex';
import { TWO_PI, wrapPhase } from '../../math/scalar';
import { analyticRecording } from '../shared/analytic-signal';
import { Track, normalise } from '../shared/estimator';
import { explainedByHarmonics, explainedBySinusoids } from '../shared/explained';
import { Sound } from '../shared/sound';
import { AdaptiveComb } from './adaptive-comb';
import { PAPER_POWER } from './companion-filter';
import { ModalTracker } from './modal-tracker';
import { CompanionNhe } from './nhe-companion';
import { CompanionNmse } from './nmse-companion';
import { Quality } from './quality';
import { findSinusoids } from './sinusoid-search';
import { SvdStart, printedStart, sizedStart } from './svd-start';
import { ToneTracker } from './tone-tracker';

export class HarmonicFit {
  readonly signal: Complexes;
  readonly frequency: Doubles;
  readonly explained: f64;

  constructor(track: Track, sound: Sound, harmonics: i32) {
    this.signal = track.signal;
    this.frequency = track.frequency;
    this.explained = explainedByHarmonics(sound, track.frequency, harmonics);
  }
}

export class NmseFit {
  readonly explained: f64;

  constructor(
    readonly signal: Complexes,
    readonly frequencies: Doubles,
    sound: Sound,
  ) {
    this.explained = explainedBySinusoids(sound, frequencies);
  }
}

/** A copy for the printed forms, whose model is complex. */
function complexCopy(signal: Complexes, real: bool): Complexes {
  const copy = signal.slice<Complexes>();
  return real ? analyticRecording(copy, false) : copy;
}

/** An `order` of 0 chooses the window and the order from the signal. */
export function svdStart(signal: Complexes, real: bool, sinusoids: i32, order: i32): SvdStart {
  const values = order == 0 ? signal : complexCopy(signal, real);
  const sound = new Sound(signal, real);
  normalise(values);
  const start =
    order == 0
      ? sizedStart(findSinusoids(sound, sinusoids).sinusoids, sinusoids)
      : printedStart(values, sinusoids, order);
  start.explained = explainedBySinusoids(sound, start.frequencies);
  return start;
}

export function modalNhe(signal: Complexes, real: bool, harmonics: i32, frequency: f64): HarmonicFit {
  const sound = new Sound(signal, real);
  return new HarmonicFit(new ToneTracker(sound, harmonics, frequency).run(), sound, harmonics);
}

export function companionNhe(signal: Complexes, real: bool, harmonics: i32, frequency: f64): HarmonicFit {
  const values = complexCopy(signal, real);
  const scale = normalise(values, PAPER_POWER);
  const filter = new CompanionNhe(
    values,
    harmonics,
    frequency == 0 ? printedStart(values, harmonics).fundamental : frequency,
  );
  return new HarmonicFit(filter.run(values, scale), new Sound(signal, real), harmonics);
}

export function modalNmse(signal: Complexes, real: bool, sinusoids: i32): NmseFit {
  const sound = new Sound(signal, real);
  const found = findSinusoids(sound, sinusoids);
  const lines = found.sinusoids.concat(found.marginal);
  const track = new Track(sound.length, false);
  const frequencies = doubles(sinusoids);
  if (found.sinusoids.length > 0) {
    const starts = doubles(lines.length);
    for (let k = 0; k < lines.length; k++) starts[k] = lines[k].frequency;
    const tracker = new ModalTracker(sound, track, starts, lines.length);
    tracker.run(found, 0, sound.length, false);
    for (let k = 0; k < found.sinusoids.length; k++) frequencies[k] = wrapPhase(tracker.final.omega(k)) / TWO_PI;
  }
  return new NmseFit(track.signal, frequencies.sort(), sound);
}

export function companionNmse(signal: Complexes, real: bool, sinusoids: i32): NmseFit {
  const values = complexCopy(signal, real);
  const scale = normalise(values, PAPER_POWER);
  const filter = new CompanionNmse(values, printedStart(values, sinusoids).roots);
  return new NmseFit(filter.run(values, scale).signal, filter.frequencies(), new Sound(signal, real));
}

export function adaptiveComb(
  signal: Complexes,
  real: bool,
  harmonics: i32,
  frequency: f64,
  printed: bool,
): HarmonicFit {
  const values = complexCopy(signal, real);
  const sound = new Sound(signal, real);
  const scale = normalise(values);
  if (frequency == 0)
    frequency = printed ? printedStart(values, harmonics).fundamental : new ToneTracker(sound, harmonics).firstPitch();
  return new HarmonicFit(new AdaptiveComb(values, frequency).run(values, scale), sound, harmonics);
}

export function quality(clean: Complexes, noisy: Complexes, estimate: Complexes): Quality {
  return new Quality(clean, noisy, estimate);
}
