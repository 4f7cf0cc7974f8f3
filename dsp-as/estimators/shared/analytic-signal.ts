import {
  Complexes,
  Doubles,
  complex,
  complexes,
  conj,
  doubles,
  fromReal,
  im,
  re,
  scaled,
  times,
} from '../../math/complex';
import { dft, hann, inverseDft, nextPowerOfTwo } from '../../math/dft';
import { removeOffset } from './sound';

/** The most samples that a recording is extended by, at each end: a few periods of the lowest note. */
const MAX_CONTINUATION: i32 = 1 << 13;
/** The extension repeats the best match to the last samples. The match is this fraction of its length. */
const MATCHED_FRACTION: f64 = 0.25;

/** Gives real values j times their Hilbert transform, in place. */
function addQuadrature(values: Complexes): Complexes {
  const length = values.length;
  dft(values);
  for (let bin = 1; bin < length; bin++) values[bin] = scaled(values[bin], 1 + Math.sign(length - 2 * bin));
  return inverseDft(values);
}

/** The samples plus j times their Hilbert transform, taking the array as one period. */
export function analyticSignal(samples: Doubles): Complexes {
  const values = addQuadrature(fromReal(samples));
  for (let n = 0; n < samples.length; n++) values[n] = complex(samples[n], im(values[n]));
  return values;
}

/** The lag, from `matched` up, at which `past` is nearest to its own first `matched` values. */
function bestLag(past: Complexes, matched: i32): i32 {
  const size = nextPowerOfTwo(past.length);
  const all = complexes(size);
  const head = complexes(size);
  for (let n = 0; n < past.length; n++) all[n] = past[n];
  for (let n = 0; n < matched; n++) head[n] = past[n];
  dft(all);
  dft(head);
  for (let k = 0; k < size; k++) all[k] = times(all[k], conj(head[k]));
  inverseDft(all);
  const energies = doubles(past.length + 1);
  for (let n = 0; n < past.length; n++) energies[n + 1] = energies[n] + re(past[n]) ** 2;
  let best = matched;
  let least = Infinity;
  for (let lag = matched; lag + matched <= past.length; lag++) {
    const distance = energies[lag + matched] - energies[lag] - 2 * re(all[lag]);
    if (distance < least) best = lag;
    least = min(least, distance);
  }
  return best;
}

/** Writes `count` fading samples past index `end`, in the direction `step`, by repeating the `known` up to it. */
function continuePast(values: Complexes, end: i32, step: i32, known: i32, count: i32): void {
  const mask = values.length - 1;
  const past = complexes(known);
  for (let n = 0; n < known; n++) past[n] = values[end - step * n];
  const lag = bestLag(past, <i32>ceil(MATCHED_FRACTION * count));
  for (let n = 0; n < count; n++) {
    values[(end + step * (n + 1)) & mask] = scaled(past[lag - 1 - (n % lag)], 0.5 * hann(count + n, 2 * count));
  }
}

/**
 * The analytic signal of a recording, with or without its offset. A transform rings where the sound is cut off, which is
 * where a filter ends, so the sound is first extended at both ends.
 */
export function analyticRecording(samples: Complexes, keepsOffset: bool): Complexes {
  const length = samples.length;
  const count = min(length >> 1, MAX_CONTINUATION);
  const offset = removeOffset(samples);
  const values = complexes(nextPowerOfTwo(length + 2 * count));
  for (let n = 0; n < length; n++) values[n] = samples[n];
  if (count > 0) {
    continuePast(values, length - 1, 1, 2 * count, count);
    continuePast(values, 0, -1, 2 * count, count);
  }
  addQuadrature(values);
  for (let n = 0; n < length; n++) samples[n] = complex(re(samples[n]) + (keepsOffset ? re(offset) : 0), im(values[n]));
  return samples;
}
