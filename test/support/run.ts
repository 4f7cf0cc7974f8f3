import { createEngine, type EngineOptions, type Reading } from '../../worklet/engine.js';

const READING_SECONDS = 0.01;

/** Runs the built engine over whole channels, taking a reading about every 10 ms. */
export async function run(input: Float32Array | Float32Array[], options: Partial<EngineOptions> = {}) {
  const inputs = Array.isArray(input) ? input : [input];
  const { sampleRate = 48000 } = options;
  const engine = await createEngine({ channels: inputs.length, ...options, sampleRate });
  const outputs = inputs.map(({ length }) => new Float32Array(length));
  const readings: Reading[] = [];
  const step = Math.round(READING_SECONDS * sampleRate);
  for (let at = 0; at < inputs[0].length; at += step) {
    const cut = (channel: Float32Array) => channel.subarray(at, at + step);
    engine.process(inputs.map(cut), outputs.map(cut));
    readings.push(engine.reading);
  }
  return {
    engine,
    outputs,
    /** The outputs with the latency taken off, so that they line up with the input. */
    aligned: outputs.map((output) => output.subarray(engine.latencySamples)),
    readings,
    between: (from: number, to = Infinity) => readings.filter(({ time }) => time >= from && time <= to),
  };
}
