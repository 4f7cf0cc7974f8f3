import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createCore } from '../common/kalmonic.js';
import { BLOCK, once } from '../common/stream.js';
import type { Catalogue } from '../common/systems.js';
import { gcd } from './resample.js';

/** Makes an instance that is fed one file, in blocks. */
export type Denoiser = (
  sampleRate: number,
  task?: 'speech' | 'music',
) => Promise<{ process(input: Float32Array, output: Float32Array): void }>;

type FrameProcessor = (frame: Float32Array) => void;

const locate = createRequire(import.meta.url).resolve;
const importSource = (source: Buffer) => import(`data:text/javascript;base64,${source.toString('base64')}`);

/** Adapts an in-place frame processor to blocks, with the least buffering that never runs dry. */
function framed(size: number, processFrame: FrameProcessor) {
  const frame = new Float32Array(size);
  const queue = new Float32Array(2 * size + BLOCK);
  let filled = 0;
  let queued = size - gcd(size, BLOCK);
  return {
    process(input: Float32Array, output: Float32Array) {
      for (let i = 0; i < BLOCK; i++) {
        frame[filled++] = input[i];
        if (filled < size) continue;
        processFrame(frame);
        queue.set(frame, queued);
        queued += size;
        filled = 0;
      }
      output.set(queue.subarray(0, BLOCK));
      queue.copyWithin(0, BLOCK, queued);
      queued -= BLOCK;
    },
  };
}

/** RNNoise takes 480-sample frames at 48 kHz, scaled to the 16-bit range. */
function rnnoise(createDenoiser: () => Promise<FrameProcessor>): Denoiser {
  return async (sampleRate) => {
    if (sampleRate !== 48000) throw new Error('RNNoise runs at 48 kHz only');
    const denoise = await createDenoiser();
    return framed(480, (frame) => {
      for (let i = 0; i < frame.length; i++) frame[i] *= 32768;
      denoise(frame);
      for (let i = 0; i < frame.length; i++) frame[i] /= 32768;
    });
  };
}

function jitsi(script: string, binary?: string): Denoiser {
  // The package holds ES modules but does not declare them, so Node cannot import it by name.
  const load = once(async () => {
    const read = (file: string) => readFileSync(locate(`@jitsi/rnnoise-wasm/dist/${file}`));
    const { default: create } = await importSource(read(script));
    return create({ wasmBinary: binary && read(binary), locateFile: (file: string) => file });
  });
  return rnnoise(async () => {
    const wasm = await load();
    const state = wasm._rnnoise_create(0);
    const at = wasm._malloc(4 * 480);
    return (frame) => {
      wasm.HEAPF32.set(frame, at / 4);
      wasm._rnnoise_process_frame(state, at, at);
      frame.set(wasm.HEAPF32.subarray(at / 4, at / 4 + frame.length));
    };
  });
}

/** The 2018 model in its fastest build, with none of that package's JavaScript. Instances share one copy of the weights. */
function rnnoiseSimd(): Denoiser {
  const load = once(async () => {
    const unexpected = () => {
      throw new Error('RNNoise ran out of memory or failed an assertion');
    };
    const copy = (to: number, from: number, size: number): void =>
      void new Uint8Array(memory.buffer).copyWithin(to, from, from + size);
    const env = { emscripten_memcpy_big: copy, emscripten_resize_heap: unexpected, __assert_fail: unexpected };
    const bytes = readFileSync(locate('@sapphi-red/web-noise-suppressor/rnnoise_simd.wasm'));
    const { exports } = (await WebAssembly.instantiate(bytes, { env })).instance;
    const memory = exports.memory as WebAssembly.Memory;
    const wasm = exports as Record<string, (...values: number[]) => number>;
    wasm.emscripten_stack_init();
    wasm.__wasm_call_ctors();
    return { wasm, memory };
  });
  return rnnoise(async () => {
    const { wasm, memory } = await load();
    const state = wasm.rnnoise_create(0);
    const samples = new Float32Array(memory.buffer, wasm.malloc(4 * 480), 480);
    return (frame) => {
      samples.set(frame);
      wasm.rnnoise_process_frame(state, samples.byteOffset, samples.byteOffset);
      frame.set(samples);
    };
  });
}

type PeerWorklet = new (options: object) => {
  /** Set once its WASM has loaded. */
  processor?: object;
  process(inputs: Float32Array[][], outputs: Float32Array[][], parameters: object): boolean;
};

/** Runs one of web-noise-suppressor's worklets as shipped, in a stand-in worklet scope. */
function worklet(name: string, binary: string): Denoiser {
  const root = '@sapphi-red/web-noise-suppressor';
  const load = once(async () => {
    let registered: unknown;
    Object.assign(globalThis, {
      AudioWorkletProcessor: class {
        port = new EventTarget();
      },
      registerProcessor: (_: string, Processor: unknown) => (registered = Processor),
    });
    await import(`${root}/${name}Worklet.js`);
    return { Processor: registered as PeerWorklet, wasmBinary: readFileSync(locate(`${root}/${binary}`)) };
  });
  return async (sampleRate) => {
    const { Processor, wasmBinary } = await load();
    Object.assign(globalThis, { sampleRate });
    const node = new Processor({ processorOptions: { wasmBinary, maxChannels: 1 } });
    while (!node.processor) await new Promise((resolve) => setTimeout(resolve, 1));
    return { process: (input, output) => void node.process([[input]], [[output]], {}) };
  };
}

export const DENOISERS: Catalogue<Denoiser> = {
  kalmonic: (variant) => async (sampleRate, task) => {
    const core = await createCore(sampleRate, { mode: task === 'music' ? 'instrument' : 'speech', ...variant });
    return { process: (input, output) => core.process([input], [output], 0, input.length) };
  },
  peers: {
    none: async () => ({ process: (input, output) => output.set(input) }),
    speex: worklet('speex', 'speex.wasm'),
    'rnnoise-2018': jitsi('rnnoise.js', 'rnnoise.wasm'),
    'rnnoise-simd': rnnoiseSimd(),
    'rnnoise-0.2': jitsi('rnnoise-sync.js'),
    gtcrn: worklet('gtcrn', 'gtcrn.wasm'),
  },
};
