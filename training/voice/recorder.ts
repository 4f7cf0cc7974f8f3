// AssemblyScript. Runs the product's own signal path, and keeps what the network hears and what its gains act on.
import { Chain } from '../../dsp-as/chain/chain';
import { bandCentres } from '../../dsp-as/denoise/bands';
import { LOW } from '../../dsp-as/denoise/framing';
import { addressOf, copy, floats } from '../../dsp-as/math/vector';
import { HumChoice, Settings } from '../../dsp-as/settings';

/** Floats in each buffer. */
const CAPACITY: i32 = 1 << 16;
const first = floats(CAPACITY);
const second = floats(CAPACITY);
const features = floats(CAPACITY);
let chain = changetype<Chain>(0);

/** Returns the hop in samples. The other parameters have the defaults of worklet/parameters.ts. */
export function start(sampleRate: f64, comb: i32, bandwidthHz: f64, cancelsHum: i32): i32 {
  const settings = new Settings();
  settings.mix = 1;
  settings.reductionDb = 30;
  settings.hum = cancelsHum ? HumChoice.Auto : HumChoice.Off;
  settings.comb = comb;
  settings.bandwidthHz = <f32>bandwidthHz;
  settings.harmonics = 12;
  settings.minPitchHz = 25;
  settings.maxPitchHz = 4500;
  settings.sensitivity = 0.5;
  chain = new Chain(sampleRate, 2, settings);
  // Nothing that is recorded depends on the network, and a frozen noise spares running it.
  settings.freeze = chain.denoiser.noise.isKnown = true;
  return chain.hop;
}

/** The address of a buffer: the first signal, the second, the features, or the bands' centres. */
export function address(buffer: i32): usize {
  return addressOf(buffer == 0 ? first : buffer == 1 ? second : buffer == 2 ? features : bandCentres(), 0);
}

/** Takes the two signals as channels. Leaves in them the first channel as it is analysed, and its comb's output. */
export function record(frames: i32, channels: i32): void {
  const step = LOW.step * chain.hop;
  const channel = chain.denoiser.low.channels[0];
  const values = chain.denoiser.voices[0].features.values;
  for (let frame = 0, at = 0; frame < frames; frame++, at += step) {
    copy(chain.block[0], 0, first, at, step);
    copy(chain.block[1], 0, second, at, step);
    chain.process(step, channels);
    copy(first, at, channel.past, channel.past.length - step, step);
    copy(second, at, channel.combPast, channel.past.length - step, step);
    copy(features, frame * values.length, values, 0, values.length);
  }
}
