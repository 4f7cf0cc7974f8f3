import { beforeAll } from 'vitest';
import { RATE } from '../../bench/common/stream.js';
import { compileProbe } from '../../support/probe.js';
import { decibels, largestDifference, power, scaled, sum } from '../../support/signals.js';

const CHOICES = ['off', 'auto', '50', '60'];

let instantiate: Awaited<ReturnType<typeof compileProbe>>;
beforeAll(async () => void (instantiate = await compileProbe('test/unit/hum/probe.ts')));

interface Options {
  sampleRate?: number;
  /** Each is a function of seconds. `pitch` is what the tracker reports. */
  choice?: (time: number) => string;
  channels?: (time: number) => number;
  pitch?: (time: number) => number;
}

/** Runs the canceller alone over whole channels. */
export function cancel(input: Float32Array | Float32Array[], options: Options = {}) {
  const inputs = Array.isArray(input) ? input : [input];
  const { sampleRate = RATE, choice = () => 'auto', channels = () => inputs.length, pitch = () => 0 } = options;
  const hop = (sampleRate / 375) & ~3;
  const { call, floats } = instantiate();
  call.start(sampleRate, hop);
  const blocks = inputs.map((_, channel) => floats(call.address(channel), hop));
  const outputs = inputs.map((samples) => samples.slice());
  const frequencies: number[] = [];
  for (let at = 0, before = 1; at + hop <= inputs[0].length; at += hop) {
    const time = at / sampleRate;
    if (channels(time) > before) call.splitMono();
    before = channels(time);
    blocks.forEach((block, channel) => block.set(inputs[channel].subarray(at, at + hop)));
    frequencies.push(call.process(before, CHOICES.indexOf(choice(time)), pitch(time)));
    blocks.forEach((block, channel) => outputs[channel].set(block, at));
  }
  const span = (samples: Float32Array, from: number, to: number) =>
    samples.subarray(from * sampleRate, Math.min(to * sampleRate, frequencies.length * hop));
  return {
    outputs,
    get isUntouched() {
      return outputs.every((output, channel) => largestDifference(output, inputs[channel]) === 0);
    },
    hzAt: (time: number) => frequencies[Math.floor((time * sampleRate) / hop)],
    /** How far under `hum` the output's difference from `wanted` is, in dB. Damage to the wanted sound counts too. */
    depth(hum: Float32Array, wanted: Float32Array | null, from: number, to = Infinity, channel = 0) {
      const error = wanted ? sum(outputs[channel], scaled(wanted, -1)) : outputs[channel];
      return decibels(power(hum) / power(span(error, from, to)));
    },
  };
}
