// Entry for the audio thread: raw exports and fixed memory. Nothing allocates after `start`.
import { BLOCK_CAPACITY, Chain } from './chain/chain';
import { REPORT_LENGTH, report } from './chain/report';
import { Settings } from './settings';

const settings = new Settings();
const packed = new StaticArray<f64>(REPORT_LENGTH);
let chain = changetype<Chain>(0);

export function start(sampleRate: f64, channels: i32): void {
  chain = new Chain(sampleRate, channels, settings);
}

export function blockCapacity(): i32 {
  return BLOCK_CAPACITY;
}

/** Where a channel's samples go in, and come out. */
export function blockAddress(channel: i32): usize {
  return changetype<usize>(chain.block[channel]);
}

export function process(frames: i32, channels: i32): void {
  chain.process(frames, channels);
}

export function denoiserLatency(): i32 {
  return chain.latency;
}

export function reportLength(): i32 {
  return REPORT_LENGTH;
}

/** Packs the latest reading, and returns its address. */
export function writeReport(): usize {
  report(chain, packed);
  return changetype<usize>(packed);
}

export function skipStages(stages: i32): void {
  settings.skippedStages = stages;
}

// One setter for each row of the parameter table.

export function setMode(value: i32): void {
  settings.mode = value;
}

export function setReduction(value: f32): void {
  settings.reductionDb = value;
}

export function setMix(value: f32): void {
  settings.mix = value;
}

export function setBypass(value: bool): void {
  settings.bypass = value;
}

export function setListen(value: i32): void {
  settings.listen = value;
}

export function setHum(value: i32): void {
  settings.hum = value;
}

export function setFreeze(value: bool): void {
  settings.freeze = value;
}

export function setComb(value: i32): void {
  settings.comb = value;
}

export function setBandwidth(value: f32): void {
  settings.bandwidthHz = value;
}

export function setHarmonics(value: i32): void {
  settings.harmonics = value;
}

export function setMinPitch(value: f32): void {
  settings.minPitchHz = value;
}

export function setMaxPitch(value: f32): void {
  settings.maxPitchHz = value;
}
