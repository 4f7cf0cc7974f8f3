// The hum canceller alone, so that tests see its output before the denoiser does.
import { HumCanceller } from '../../../dsp-as/hum/canceller';
import { Channels, channelsOf } from '../../../dsp-as/math/vector';

let canceller = changetype<HumCanceller>(0);
let block = changetype<Channels>(0);

export function start(sampleRate: f64, hop: i32): void {
  canceller = new HumCanceller(sampleRate, hop, 2);
  block = channelsOf(2, hop);
}

export function address(channel: i32): usize {
  return changetype<usize>(block[channel]);
}

/** Processes one hop, and returns the hum's frequency. */
export function process(channels: i32, choice: i32, pitchHz: f64): f64 {
  canceller.process(block, channels, pitchHz, choice, true);
  return canceller.frequency;
}

export function splitMono(): void {
  canceller.splitMono();
}
