import type { Core } from '../../../worklet/core.js';
import { atRms, joined, silence, sum, withNoise } from '../../support/signals.js';
import { createCore, type Mode, type Variant } from '../common/kalmonic.js';
import { mains, plucks, recordedVoice } from '../common/sounds.js';
import { BLOCK, once, RATE } from '../common/stream.js';
import { DETECTORS } from '../pitch/systems.js';
import { resample } from '../speech/resample.js';
import { DENOISERS } from '../speech/systems.js';
import { playing, type Case } from './timing.js';

/** As in the pitch suite, a reading is taken after every fourth block. */
const BLOCKS_A_READING = 4;
/** V8 compiles a faster way into an instance's export at about its 1000th call. That is warm-up, not a block's cost. */
const WARMING_CALLS = 1100;
const SILENT_SECONDS = 20;
const SECONDS_TO_STOP = 1.5;

const noisyVoice = once(() => withNoise(atRms(recordedVoice(), 0.05), 10));
const noisyPlucks = once(() => withNoise(plucks(), 30));

/** A voice at 10 dB SNR for `speech`; plucked notes at 30 dB, with an onset every second, for the other modes. */
export const sceneFor = (mode: Mode) => (mode === 'speech' ? noisyVoice() : noisyPlucks());

export const withHum = (scene: Float32Array) => sum(scene, mains(50.02, scene.length / RATE));
export const thenSilence = (scene: Float32Array) => joined(scene, silence(SILENT_SECONDS));

interface Setup {
  scene?: Float32Array;
  sampleRate?: number;
  channels?: number;
  module?: WebAssembly.Module;
  /** False for a node that has no `reading` listener. */
  reads?: boolean;
}

/** The pitch tracker runs on for a while after the last listener has gone. */
function stopReading(core: Core, sampleRate: number, channels: number) {
  core.reportPitch(false);
  for (let at = 0; at < SECONDS_TO_STOP * sampleRate; at += BLOCK) core.wasm.process(BLOCK, channels);
}

export function engineCase(variant: Variant & { mode: Mode }, setup: Setup = {}): Case {
  const { scene = sceneFor(variant.mode), sampleRate = RATE, channels = 1, module, reads = true } = setup;
  const left = resample(scene, RATE, sampleRate);
  return playing(channels === 1 ? [left] : [left, withNoise(left, 20, 2)], sampleRate, async () => {
    const core = await createCore(sampleRate, variant, channels, module);
    for (let call = 0; call < WARMING_CALLS; call++) {
      core.wasm.process(0, channels);
      core.report();
    }
    if (!reads) stopReading(core, sampleRate, channels);
    const outputs = Array.from({ length: channels }, () => new Float32Array(BLOCK));
    return (inputs, index) => {
      core.process(inputs, outputs, 0, BLOCK);
      if (reads && index % BLOCKS_A_READING === 0) core.report();
    };
  });
}

export const denoiserCase = (name: string) =>
  playing([sceneFor('speech')], RATE, async () => {
    const peer = await DENOISERS.peers[name](RATE);
    const output = new Float32Array(BLOCK);
    return ([input]) => peer.process(input, output);
  });

export const detectorCase = (name: string) =>
  playing([sceneFor('tuner')], RATE, async () => {
    const peer = await DETECTORS.peers[name](RATE, 'instrument');
    return ([input], index) => {
      peer.process(input);
      if (index % BLOCKS_A_READING === 0) peer.pitch();
    };
  });
