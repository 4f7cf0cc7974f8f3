// The page's side of the browser benchmark.
import { createKalmonicNode, playFor } from '/rig/rig.js';

const PEER = '/node_modules/@sapphi-red/web-noise-suppressor/dist';
const SAMPLE_RATE = 48000;
/** Lets the compiler finish optimising, and `playbackStats`, which moves once a second, catch up. */
const SETTLE_SECONDS = 3;
const NOISE_PEAK = 0.03;

/** Each resolves to a function that makes one node. */
const SYSTEMS = {
  speech: async (context) => () => createKalmonicNode(context, { mode: 'speech' }),
  tuner: async (context) => () => createKalmonicNode(context, { mode: 'tuner' }),
  async rnnoise(context) {
    const { RnnoiseWorkletNode, loadRnnoise } = await import(`${PEER}/index.js`);
    const wasmBinary = await loadRnnoise({ url: `${PEER}/rnnoise.wasm`, simdUrl: `${PEER}/rnnoise_simd.wasm` });
    await context.audioWorklet.addModule(`${PEER}/rnnoise/workletProcessor.js`);
    return () => new RnnoiseWorkletNode(context, { wasmBinary, maxChannels: 1 });
  },
};

async function noisySpeech(context) {
  const buffer = await context.decodeAudioData(await (await fetch('/node_modules/audio-lena/lena.wav')).arrayBuffer());
  buffer.getChannelData(0).forEach((_, i, samples) => (samples[i] += NOISE_PEAK * (2 * Math.random() - 1)));
  return buffer;
}

/** Milliseconds to create each of several nodes on one running context. */
export async function creationTimes(count) {
  const context = new AudioContext({ sampleRate: SAMPLE_RATE });
  await playFor(context, 0.1);
  const times = [];
  while (times.length < count) {
    const start = performance.now();
    const node = await createKalmonicNode(context);
    times.push(performance.now() - start);
    node.dispose();
  }
  await context.close();
  return times;
}

/** Underruns while `count` nodes play side by side, each at its own place in the recording. */
export async function underruns({ system, count, seconds }) {
  const context = new AudioContext({ sampleRate: SAMPLE_RATE });
  const [buffer, create] = await Promise.all([noisySpeech(context), SYSTEMS[system](context), context.suspend()]);
  const mixer = new GainNode(context, { gain: 1 / count });
  mixer.connect(context.destination);
  for (let index = 0; index < count; index++) {
    const source = new AudioBufferSourceNode(context, { buffer, loop: true });
    source.connect(await create()).connect(mixer);
    source.start(0, (index / count) * buffer.duration);
  }
  await context.resume();
  const wait = (seconds) => new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  await wait(SETTLE_SECONDS);
  const before = context.playbackStats.underrunEvents;
  await wait(seconds);
  const events = context.playbackStats.underrunEvents - before;
  await context.close();
  return events;
}
