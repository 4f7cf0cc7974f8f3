// Short-time objective intelligibility (Taal, Hendriks, Heusdens and Jensen 2011).
import { energy, mean } from '../common/stats.js';
import { fft } from './fft.js';
import { TINY } from './metrics.js';
import { resample } from './resample.js';

const STOI_RATE = 10000;
const FRAME = 256;
const HOP = FRAME / 2;
const FFT_SIZE = 512;
const SEGMENT = 30; // frames, 384 ms
const SILENCE = 10 ** (-40 / 10);
const CLIP = 1 + 10 ** (15 / 20);
const WINDOW = Float64Array.from({ length: FRAME }, (_, i) => Math.sin((Math.PI * (i + 1)) / (FRAME + 1)) ** 2);
// FFT bins that bound 15 third-octave bands, the lowest centred on 150 Hz.
const BAND_EDGES = Array.from({ length: 16 }, (_, band) =>
  Math.round((150 * 2 ** ((band - 0.5) / 3) * FFT_SIZE) / STOI_RATE),
);

function windowedFrames(x: Float32Array | Float64Array): Float64Array[] {
  const frames = [];
  for (let start = 0; start + FRAME < x.length; start += HOP) {
    const frame = new Float64Array(FRAME);
    for (let i = 0; i < FRAME; i++) frame[i] = WINDOW[i] * x[start + i];
    frames.push(frame);
  }
  return frames;
}

function overlapAdd(frames: Float64Array[]): Float64Array {
  const x = new Float64Array((frames.length + 1) * HOP);
  frames.forEach((frame, m) => {
    for (let i = 0; i < FRAME; i++) x[m * HOP + i] += frame[i];
  });
  return x;
}

/** Magnitude over time in each third-octave band. */
function bandEnvelopes(x: Float64Array): Float64Array[] {
  const frames = windowedFrames(x);
  const bands = BAND_EDGES.slice(1).map(() => new Float64Array(frames.length));
  const re = new Float64Array(FFT_SIZE);
  const im = new Float64Array(FFT_SIZE);
  frames.forEach((frame, m) => {
    re.fill(0).set(frame);
    fft(re, im.fill(0));
    bands.forEach((envelope, band) => {
      let power = 0;
      for (let k = BAND_EDGES[band]; k < BAND_EDGES[band + 1]; k++) power += re[k] * re[k] + im[k] * im[k];
      envelope[m] = Math.sqrt(power);
    });
  });
  return bands;
}

/** Correlation of two envelope segments, the second scaled to the first and clipped. */
function segmentScore(x: Float64Array, y: Float64Array): number {
  const gain = Math.sqrt(energy(x) / (energy(y) + TINY));
  let [sx, sy, sxx, syy, sxy] = [0, 0, 0, 0, 0];
  for (let i = 0; i < SEGMENT; i++) {
    const clipped = Math.min(gain * y[i], CLIP * x[i]);
    sx += x[i];
    sy += clipped;
    sxx += x[i] * x[i];
    syy += clipped * clipped;
    sxy += x[i] * clipped;
  }
  const spread = (SEGMENT * sxx - sx * sx) * (SEGMENT * syy - sy * sy);
  return spread > 0 ? (SEGMENT * sxy - sx * sy) / Math.sqrt(spread) : 0;
}

/** Returns a function that gives the STOI of signals aligned with `reference`. */
export function stoiAgainst(reference: Float32Array, rate: number): (estimate: Float32Array) => number {
  const framesOf = (x: Float32Array) => windowedFrames(resample(x, rate, STOI_RATE));
  const frames = framesOf(reference);
  const levels = frames.map(energy);
  const floor = SILENCE * levels.reduce((a, b) => Math.max(a, b), 0);
  const speechEnvelopes = (all: Float64Array[]) => bandEnvelopes(overlapAdd(all.filter((_, m) => levels[m] > floor)));
  const clean = speechEnvelopes(frames);
  if (clean[0].length < SEGMENT) throw new Error('too little speech for STOI');

  return (estimate) => {
    const scores: number[] = [];
    speechEnvelopes(framesOf(estimate)).forEach((envelope, band) => {
      for (let m = 0; m + SEGMENT <= envelope.length; m++) {
        scores.push(segmentScore(clean[band].subarray(m, m + SEGMENT), envelope.subarray(m, m + SEGMENT)));
      }
    });
    return mean(scores);
  };
}
