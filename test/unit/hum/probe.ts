// The hum canceller alone, so that tests see its output before the denoiser does.
import { HumCanceller } from '../../../dsp-as/hum/canceller';
import { Channels, channelsOf } from '../../../dsp-as/math/vector';
import { Pitch } from '../../../dsp-as/pitch/pitch';
import { Settings } from '../../../dsp-as/settings';

const settings = new Settings();
const pitch = new Pitch();
let canceller = changetype<HumCanceller>(0);
let block = changetype<Channels>(0);

export function start(sampleRate: f64, hop: i32): void {
  canceller = new HumCanceller(sampleRate, hop, 2, settings);
  block = channelsOf(2, hop);
}

export function address(channel: i32): usize {
  return changetype<usize>(block[channel]);
}

/** Processes one hop, and returns the hum's frequency. */
export function process(channels: i32, choice: i32, pitchHz: f64): f64 {
  settings.hum = choice;
  pitch.frequency = pitchHz;
  canceller.process(block, channels, pitch);
  return canceller.frequency;
}

export function splitMono(): void {
  canceller.splitMono();
}
