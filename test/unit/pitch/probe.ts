// AssemblyScript: the side chain's kernels, one at a time.
import { FrontEnd } from '../../../dsp-as/chain/front-end';
import { configurePitch } from '../../../dsp-as/chain/pitch-settings';
import { Hilbert } from '../../../dsp-as/filters/hilbert';
import { Covariance } from '../../../dsp-as/math/covariance';
import { Fft } from '../../../dsp-as/math/fft';
import { cosCycles, sinCycles } from '../../../dsp-as/math/phasor';
import { Floats, channelsOf, copy, floats, splat } from '../../../dsp-as/math/vector';
import { AnalyticBuffer } from '../../../dsp-as/filters/analytic-buffer';
import { Nhe } from '../../../dsp-as/pitch/nhe';
import { Partials } from '../../../dsp-as/pitch/partials';
import { PitchTracker } from '../../../dsp-as/pitch/tracker';
import { HumChoice, Mode, Settings } from '../../../dsp-as/settings';

export { reserveWeights } from '../../../dsp-as/network/weights';

export function newFloats(length: i32): Floats {
  return floats(length);
}

export function transform(size: i32, re: Floats, im: Floats): void {
  new Fft(size).transform(re, im);
}

export function sine(cycles: f32): f32 {
  return f32x4.extract_lane(sinCycles(splat(cycles)), 1);
}

export function cosine(cycles: f32): f32 {
  return f32x4.extract_lane(cosCycles(splat(cycles)), 2);
}

export function newHilbert(sampleRate: f64, hop: i32): Hilbert {
  return new Hilbert(sampleRate, hop);
}

export function hilbertProcess(hilbert: Hilbert, input: Floats): i32 {
  return hilbert.process(input);
}

export function hilbertOutput(hilbert: Hilbert, index: i32, imaginary: bool): f32 {
  return imaginary ? hilbert.im[index] : hilbert.re[index];
}

export function hilbertGain(hilbert: Hilbert, hz: f64): f32 {
  return hilbert.gainAt(hz);
}

export function hilbertDecimation(hilbert: Hilbert): i32 {
  return hilbert.decimation;
}

export function hilbertTopHz(hilbert: Hilbert): f64 {
  return hilbert.topHz;
}

export function hilbertLag(hilbert: Hilbert): f64 {
  return hilbert.lag();
}

export function newCovariance(size: i32): Covariance<f32> {
  return new Covariance<f32>(size);
}

export function covariancePart(covariance: Covariance<f32>, imaginary: bool): Floats {
  return imaginary ? covariance.im : covariance.re;
}

/** One update of the state x with a unit innovation. Returns the innovation's variance. */
export function observe(covariance: Covariance<f32>, hRe: Floats, hIm: Floats, xRe: Floats, xIm: Floats): f32 {
  const variance = covariance.observe(hRe, hIm, 1);
  covariance.correct(xRe, xIm, 1, 0, variance);
  return variance;
}

const STEP: i32 = 16;
const HISTORY_SECONDS: f64 = 1;

/** Runs the estimator alone on an analytic signal at 6 kHz, from a wrong guess. Returns its frequency in Hz. */
export function estimate(re: Floats, im: Floats, guessHz: f64, count: i32, amplitudes: Floats): f64 {
  const hilbert = new Hilbert(48000, 128);
  const analytic = new AnalyticBuffer(hilbert.outputRate, HISTORY_SECONDS);
  const partials = new Partials(hilbert);
  const nhe = new Nhe(partials);
  const period = <i32>(hilbert.outputRate / guessHz);
  analytic.append(re, im, re.length);
  partials.reset(guessHz / hilbert.outputRate, 0, count);
  nhe.bandwidth = 0.02;
  nhe.seed(analytic, analytic.startOfLast(re.length), period);
  nhe.initialiseCovariance();
  for (let left = re.length - period; left >= STEP; left -= STEP) {
    nhe.compare(analytic, analytic.startOfLast(left), STEP);
    nhe.correct(STEP);
  }
  for (let m = 0; m < count; m++) amplitudes[m] = sqrt(partials.power(m));
  return partials.frequency * hilbert.outputRate;
}

/** Replaces the first values of `sound` by the probability of no note in each classified frame, and returns their number. */
export function noNoteProbabilities(sound: Floats, sampleRate: f64, hop: i32): i32 {
  const settings = new Settings();
  settings.mode = Mode.Tuner;
  settings.hum = HumChoice.Auto;
  settings.sensitivity = 0.5;
  settings.harmonics = 12;
  settings.minPitchHz = 25;
  settings.maxPitchHz = 4500;
  const frontEnd = new FrontEnd(sampleRate, hop, 1, settings);
  const tracker = new PitchTracker(frontEnd.hilbert, frontEnd.analytic, hop / sampleRate);
  configurePitch(tracker, settings);
  const work = channelsOf(1, hop);
  let frames = 0;
  for (let at = 0; at < sound.length; at += hop) {
    copy(work[0], 0, sound, at, hop);
    frontEnd.condition(work, 1, tracker.pitch);
    const count = frontEnd.analyse(work, 1);
    if (!tracker.process(at / hop, frontEnd.mono, count, frontEnd.hum.frequency, frontEnd.hum.power)) continue;
    sound[frames++] = tracker.classifier.filter.none;
  }
  return frames;
}
