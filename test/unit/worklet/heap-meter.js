// Runs a built processor under a stand-in for the worklet scope, and prints how much the heap grows over many blocks.
// It is a program of its own, so that nothing else is using the heap.
import { readFileSync } from 'node:fs';
import { GCProfiler } from 'node:v8';
import { runInThisContext } from 'node:vm';
import initializeWamEnv from '@webaudiomodules/sdk/src/WamEnv.js';
import initializeWamGroup from '@webaudiomodules/sdk/src/WamGroup.js';

const [scriptName, optionsJson] = process.argv.slice(2);
const { settings, values, copyMessages, tapsOutput } = JSON.parse(optionsJson);
const BLOCK = 128;
const WARM_BLOCKS = 16_000;
const MEASURED_BLOCKS = 8_000;

let messages = 0;
let Processor;
Object.assign(globalThis, {
  sampleRate: 48000,
  currentFrame: 0,
  registerProcessor: (_, constructor) => (Processor ??= constructor),
  AudioWorkletProcessor: class {
    port = { postMessage: (message) => (messages++, copyMessages && (this.copy = message.slice?.())) };
  },
});
initializeWamEnv('2.0.0');
initializeWamGroup('group', 'key');
runInThisContext((await import(`#built/${scriptName}`)).default);

const wasm = readFileSync('build/realtime.wasm');
const ids = { groupId: 'group', moduleId: 'module', instanceId: 'instance' };
const processor = new Processor({
  processorOptions: { wasm, settings, tapsOutput, values: Float64Array.from(values), ...ids },
});

// A multiple of 375 Hz fills a block with whole periods, so one block repeated is a steady note.
const [low, high] = [1, 2].map((periods) => {
  const note = Float32Array.from({ length: BLOCK }, (_, i) => 0.2 * Math.sin((2 * Math.PI * periods * i) / BLOCK));
  return [
    [[note]],
    [[note, note.map((sample) => sample * 0.999)]],
    [[note, note.slice()]],
    [Array(8).fill(note.map((sample) => sample / 5))],
  ];
});
const outputs = [0, 1].map(() => [new Float32Array(BLOCK), new Float32Array(BLOCK)]);
const automation = [0.25, 0.6].map((value) => ({
  type: 'wam-automation',
  data: { id: 'mix', value, normalized: true },
}));
const parameters = { reduction: new Float32Array(1), mix: Float32Array.of(1), bandwidth: Float32Array.of(20) };

function play(layouts, blocks) {
  for (let block = 0; block < blocks; block++) {
    parameters.reduction[0] = 20 + (block % 100) / 7;
    processor.scheduleEvents?.(automation[block % 2]);
    processor.process(layouts[(block >> 7) % layouts.length], outputs, parameters);
    globalThis.currentFrame += BLOCK;
  }
}

// The warm-up has leaps in it, since code that first runs after it was optimised is thrown back to the interpreter.
for (let played = 0; played < WARM_BLOCKS; played += 400) play(played % 800 ? low : high, 400);
const profiler = new GCProfiler();
profiler.start();
const before = process.memoryUsage().heapUsed;
messages = 0;
play(low, MEASURED_BLOCKS);
const bytesPerBlock = (process.memoryUsage().heapUsed - before) / MEASURED_BLOCKS;
console.log(JSON.stringify({ bytesPerBlock, collections: profiler.stop().statistics.length, messages }));
