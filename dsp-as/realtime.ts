// Entry for the audio thread: raw exports and no garbage collector. Nothing allocates after `start`.
import { BLOCK_CAPACITY, Chain } from './chain/chain';
import { REPORT_LENGTH, report } from './chain/report';
import { Settings } from './settings';

export { reserveWeights } from './network/weights';

const settings = new Settings();
const packed = new StaticArray<f64>(REPORT_LENGTH);
const staged = new StaticArray<f64>(1);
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

/** The delay of a denoising mode with a `latency`, in samples. */
export function denoiserLatency(mode: i32, latency: i32): i32 {
  return chain.mixer.latencyOf(chain.denoiser.stftFor(mode, latency));
}

export function reportLength(): i32 {
  return REPORT_LENGTH;
}

/** Packs the latest reading, and returns its address. */
export function writeReport(): usize {
  report(chain, packed);
  return changetype<usize>(packed);
}

/** Where the steady noise goes out and comes in. */
export function noiseAddress(): usize {
  return changetype<usize>(chain.denoiser.noise.saved);
}

/** Returns how many densities it has written, which is none until the noise has been learned. */
export function writeNoise(): i32 {
  return chain.denoiser.noise.isKnown ? chain.denoiser.noise.save() : 0;
}

export function readNoise(count: i32): void {
  chain.denoiser.noise.restore(count);
}

/** Scans the block for its noise. `isNoise` says that it holds nothing else. Returns true once the profile is final. */
export function survey(frames: i32, channels: i32, isNoise: bool): bool {
  return chain.survey(frames, channels, isNoise);
}

export function forgetNoise(): void {
  chain.denoiser.noise.forget();
}

/** Where a setter finds its value. Passed as an argument, a number would be boxed on the JavaScript heap. */
export function stagedAddress(): usize {
  return changetype<usize>(staged);
}

export function cancelTone(): void {
  chain.frontEnd.tone.tune(staged[0]);
}

/** Whether anybody reads the pitch. If not, `speech` mode does not measure it. */
export function reportPitch(isWanted: bool): void {
  chain.pitchGate.hasListener = isWanted;
}

export function isPitchSettled(): bool {
  return chain.pitchGate.isSettled;
}

export function chunkAddress(): usize {
  return changetype<usize>(chain.frontEnd.tap.full);
}

/** Returns whether the chunk of analysed sound is new since the last call. */
export function takeChunk(): bool {
  const isFresh = chain.frontEnd.tap.isFresh;
  chain.frontEnd.tap.isFresh = false;
  return isFresh;
}

// One setter for each row of the parameter table.

export function setMode(): void {
  settings.mode = <i32>staged[0];
}

export function setReduction(): void {
  settings.reductionDb = <f32>staged[0];
}

export function setMix(): void {
  settings.mix = <f32>staged[0];
}

export function setBypass(): void {
  settings.bypass = staged[0] != 0;
}

export function setListen(): void {
  settings.listen = <i32>staged[0];
}

export function setHum(): void {
  settings.hum = <i32>staged[0];
}

export function setFreeze(): void {
  settings.freeze = staged[0] != 0;
}

export function setComb(): void {
  settings.comb = <i32>staged[0];
}

export function setBandwidth(): void {
  settings.bandwidthHz = <f32>staged[0];
}

export function setHarmonics(): void {
  settings.harmonics = <i32>staged[0];
}

export function setMinPitch(): void {
  settings.minPitchHz = <f32>staged[0];
}

export function setMaxPitch(): void {
  settings.maxPitchHz = <f32>staged[0];
}

export function setSensitivity(): void {
  settings.sensitivity = <f32>staged[0];
}

export function setLatency(): void {
  settings.latency = <i32>staged[0];
}

export function setDereverb(): void {
  settings.dereverb = <f32>staged[0];
}

export function setSinging(): void {
  settings.singing = staged[0] != 0;
}

export function setInput(): void {
  settings.input = <i32>staged[0];
}
