// Picks the part of a recording in which its strings ring, and brings it to the lowest rate that holds their partials.

import { Complexes, Doubles, complex, complexes, doubles } from '../../math/complex';
import { hann } from '../../math/dft';

const FRAME_SECONDS: f64 = 0.02;
/** The stroke is the first frame with this fraction of the loudest one's variance. */
const ONSET_FRACTION: f64 = 0.1;
/** Time for a strum to cross the strings, and for its sharp attack and the room's response to pass. */
const SETTLE_SECONDS: f64 = 0.3;
/** At most this fraction of a short recording is skipped. */
const MAX_SETTLE_FRACTION: f64 = 0.25;
/** Strings are damped where the level falls 12 dB more in the next 0.2 s than in the last, and stays down for 0.1 s. */
const DAMPING_RATIO: f64 = 16;
const SLOPE_FRAMES: i32 = 10;
const QUIET_FRAMES: i32 = 5;
/** −60 dB. Below this, a fall to digital silence is no steeper. */
const FLOOR_RATIO: f64 = 1e-6;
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

function frameVariances(samples: Doubles, frame: i32): Doubles {
  const variances = doubles(samples.length / frame);
  for (let i = 0; i < variances.length; i++) variances[i] = varianceOf(samples, i * frame, frame);
  return variances;
}

/** The frame from `first` on at which the decay steepens most, if that is enough to be a hand or a damper. */
function dampedAt(variances: Doubles, first: i32): i32 {
  // Each frame takes the greatest variance that is still to come, which bridges the nulls of a beat.
  const envelope = variances.slice<Doubles>();
  for (let i = envelope.length - 2; i >= 0; i--) envelope[i] = max(envelope[i], envelope[i + 1]);
  const last = envelope.length - QUIET_FRAMES;
  let knee = variances.length + 1;
  let steepest = DAMPING_RATIO;
  for (let i = first; i < last; i++) {
    const before = envelope[max(i - SLOPE_FRAMES, 0)] / envelope[i];
    const steepening = envelope[i] / (envelope[min(i + SLOPE_FRAMES, last)] + FLOOR_RATIO * envelope[0]) / before;
    if (!(steepening > steepest)) continue;
    knee = i;
    steepest = steepening;
  }
  return knee;
}

/** The part of the sound from when the strings have settled until they are damped. It is empty if nothing varies. */
export function ringingPart(samples: Doubles, sampleRate: f64): Doubles {
  const frame = <i32>(FRAME_SECONDS * sampleRate);
  const variances = frameVariances(samples, frame);
  let loudest: f64 = 0;
  for (let i = 0; i < variances.length; i++) loudest = max(loudest, variances[i]);
  if (loudest == 0) return doubles(0);
  let onset = 0;
  while (variances[onset] < ONSET_FRACTION * loudest) onset++;
  const end = min(dampedAt(variances, onset + <i32>(SETTLE_SECONDS / FRAME_SECONDS)) * frame, samples.length);
  const start = onset * frame;
  return samples.slice<Doubles>(
    start + <i32>min(SETTLE_SECONDS * sampleRate, MAX_SETTLE_FRACTION * (end - start)),
    end,
  );
}

export function decimationFor(sampleRate: f64, highestHz: f64): i32 {
  return max(1, <i32>(sampleRate / (OVERSAMPLING * highestHz)));
}

/** Every `factor`th sample, through a windowed-sinc low-pass. */
export function decimate(samples: Doubles, factor: i32): Complexes {
  const taps = doubles(LOW_PASS_SAMPLES * factor + 1);
  for (let n = 0; n < taps.length; n++) {
    const radians = (Math.PI * (n - (taps.length >> 1))) / factor;
    taps[n] = hann(n, taps.length) * (radians == 0 ? 1 : Math.sin(radians) / radians);
  }
  const decimated = complexes(max(0, (samples.length - taps.length) / factor));
  for (let i = 0; i < decimated.length; i++) {
    let sum: f64 = 0;
    for (let n = 0, at = i * factor; n < taps.length; n++, at++) sum += taps[n] * samples[at];
    decimated[i] = complex(sum);
  }
  return decimated;
}
