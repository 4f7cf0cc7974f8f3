// Picks the part of a recording in which its strings ring, and brings it to the lowest rate that holds their partials.

import { Complexes, Doubles, complex, complexes, doubles } from '../../math/complex';
import { hann } from '../../math/dft';

const FRAME_SECONDS: f64 = 0.02;
/** The stroke is the first frame with this share of the loudest one's variance. */
const ONSET_SHARE: f64 = 0.1;
/** Time for a strum to cross the strings, and for its sharp attack and the room's response to pass. */
const SETTLE_SECONDS: f64 = 0.3;
/** Of a short sound, no more than this share is given up to that. */
const SETTLE_SHARE: f64 = 0.25;
/** The decimated rate over the highest frequency that is wanted, and the low-pass's length in decimated samples. */
const OVERSAMPLING: f64 = 2.6;
const LOW_PASS_SAMPLES: i32 = 20;

function varianceOf(samples: Doubles, from: i32, count: i32): f64 {
  let sum: f64 = 0;
  let squares: f64 = 0;
  for (let n = from; n < from + count; n++) {
    const value = samples[n] - samples[from];
    sum += value;
    squares += value * value;
  }
  return (squares - (sum * sum) / count) / count;
}

/** The index of the sample at which the strings have settled. */
export function settledAt(samples: Doubles, sampleRate: f64): i32 {
  const frame = <i32>(FRAME_SECONDS * sampleRate);
  let loudest: f64 = 0;
  for (let at = 0; at + frame <= samples.length; at += frame) loudest = max(loudest, varianceOf(samples, at, frame));
  let onset = 0;
  while (onset + frame <= samples.length && varianceOf(samples, onset, frame) < ONSET_SHARE * loudest) onset += frame;
  return onset + <i32>min(SETTLE_SECONDS * sampleRate, SETTLE_SHARE * (samples.length - onset));
}

export function decimationFor(sampleRate: f64, highestHz: f64): i32 {
  return max(1, <i32>(sampleRate / (OVERSAMPLING * highestHz)));
}

/** Every `factor`th sample from `from` on, through a windowed-sinc low-pass. */
export function decimate(samples: Doubles, from: i32, factor: i32): Complexes {
  const taps = doubles(LOW_PASS_SAMPLES * factor + 1);
  for (let n = 0; n < taps.length; n++) {
    const radians = (Math.PI * (n - (taps.length >> 1))) / factor;
    taps[n] = hann(n, taps.length) * (radians == 0 ? 1 : Math.sin(radians) / radians);
  }
  const decimated = complexes(max(0, (samples.length - from - taps.length) / factor));
  for (let i = 0; i < decimated.length; i++) {
    let sum: f64 = 0;
    for (let n = 0, at = from + i * factor; n < taps.length; n++, at++) sum += taps[n] * samples[at];
    decimated[i] = complex(sum);
  }
  return decimated;
}
