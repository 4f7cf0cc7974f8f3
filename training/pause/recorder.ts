// AssemblyScript. Runs the engine's noise profile, and records the pause's features and spectrum after each frame.
import { Channels, addressOf, channelsOf, copy } from '../../dsp-as/math/vector';
import { NoiseProfile } from '../../dsp-as/noise/profile';

/** Floats in each buffer. */
const CAPACITY: i32 = 180000;
const buffers = channelsOf(5, CAPACITY);
let profile = changetype<NoiseProfile>(0);
let input = changetype<Channels>(0);

/** Returns the number of bins. */
export function start(sampleRate: f64, hop: i32): i32 {
  profile = new NoiseProfile(sampleRate, hop, 1);
  input = channelsOf(1, hop);
  return profile.bins;
}

export function featureCount(): i32 {
  return profile.pause.features.length;
}

/**
 * The address of a buffer. The first is the input. The rest hold, for each frame: the sample at which it is used, the
 * pause's features, the pause's capped spectrum, and the inter-harmonic floor.
 */
export function address(buffer: i32): usize {
  return addressOf(buffers[buffer], 0);
}

/** Returns the number of frames that had a pause. */
export function record(samples: i32): i32 {
  const hop = input[0].length;
  const bins = profile.bins;
  const pause = profile.pause;
  let frame = 0;
  for (let at = 0; at + hop <= samples; at += hop) {
    copy(input[0], 0, buffers[0], at, hop);
    profile.push(input, 1);
    if (!profile.runStep(1, false) || pause.frames == 0) continue;
    buffers[1][frame] = <f32>(at + hop);
    copy(buffers[2], frame * featureCount(), pause.features, 0, featureCount());
    for (let bin = 0; bin < bins; bin++) {
      buffers[3][frame * bins + bin] = min(pause.density[bin], profile.ceiling.density[bin]);
    }
    copy(buffers[4], frame * bins, profile.interharmonicFloor.density, 0, bins);
    frame++;
  }
  return frame;
}
