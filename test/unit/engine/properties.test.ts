import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Core } from '../../../worklet/core.js';
import { createEngine, type EngineOptions, type ParameterChanges } from '../../../worklet/engine.js';
import { DEFAULTS } from '../../../worklet/parameters.js';
import { wasmModule } from '../../../worklet/wasm.js';
import { run } from '../../support/run.js';
import {
  cents,
  decibels,
  joined,
  peakOf,
  power,
  sawtooth,
  tone,
  whiteNoise,
  withNoise,
} from '../../support/signals.js';
import { changes, sampleRates, sounds } from './arbitrary.js';

/** Renders in blocks of the given lengths in turn, making each change at the start of its equal share of the sound. */
async function render(inputs: Float32Array[], options: EngineOptions, lengths: number[], script: ParameterChanges[]) {
  const engine = await createEngine({ ...options, channels: inputs.length });
  const outputs = inputs.map(({ length }) => new Float32Array(length));
  const readings = [];
  let [at, turn] = [0, 0];
  for (const [index, change] of script.entries()) {
    engine.set(change);
    const end = Math.round(((index + 1) * inputs[0].length) / script.length);
    while (at < end) {
      const next = Math.min(end, at + lengths[turn++ % lengths.length]);
      const cut = (channel: Float32Array) => channel.subarray(at, next);
      engine.process(inputs.map(cut), outputs.map(cut));
      at = next;
    }
    readings.push(engine.reading);
  }
  return { outputs, readings };
}

const script = fc.array(changes, { minLength: 1, maxLength: 5 });

test('any sound, rate and changes give bounded output and readings, the same for any block lengths', async () => {
  const lengths = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 10, max: 3000 })), {
    minLength: 2,
  });
  const channels = fc.array(sounds, { minLength: 1, maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(channels, sampleRates, lengths, script, async (recipes, sampleRate, blocks, steps) => {
      const inputs = recipes.map((make) => make(0.7, sampleRate));
      const even = await render(inputs, { sampleRate }, [128], steps);
      const ragged = await render(inputs, { sampleRate }, blocks, steps);
      even.outputs.forEach((output, channel) => {
        expect(output.findIndex((sample, n) => sample !== ragged.outputs[channel][n])).toBe(-1);
        expect(peakOf(output)).toBeLessThanOrEqual(3 * Math.max(...inputs.map(peakOf)));
      });
      expect(ragged.readings).toEqual(even.readings);
      expect(even.readings.flatMap((reading) => Object.values(reading).flat()).every(Number.isFinite)).toBe(true);
    }),
    { seed: 7, numRuns: 40 },
  );
});

test('no change of parameters clicks', async () => {
  await fc.assert(
    fc.asyncProperty(sampleRates, changes, script, async (sampleRate, first, steps) => {
      const smooth = tone({ hz: 187, seconds: 1, sampleRate, partials: [0.3, 0.1] });
      const input = smooth.map((sample, n) => sample * Math.min(1, n / (0.05 * sampleRate)) ** 2);
      const [output] = (await render([input], { sampleRate }, [128], [first, ...steps])).outputs;
      // A click is a second difference that exceeds the tone's own by 2 % of the tone's amplitude.
      const bends = (samples: Float32Array) => samples.subarray(2).map((x, n) => x - 2 * samples[n + 1] + samples[n]);
      expect(peakOf(bends(output))).toBeLessThan(1.5 * peakOf(bends(input)) + 0.006);
    }),
    { seed: 3, numRuns: 40 },
  );
});

describe.each(['speech', 'instrument', 'tuner'] as const)('in %s mode', (mode) => {
  const note = withNoise(tone({ hz: 220, seconds: 1, partials: sawtooth(6) }), 10);
  const sound = joined(whiteNoise(3 * 48000, Math.sqrt(power(note) / 11)), note);

  async function expectRecovery(before: Float32Array) {
    const [fresh, after] = await Promise.all([run(sound, { mode }), run(joined(before, sound), { mode })]);
    expect(after.outputs[0].every(Number.isFinite)).toBe(true);
    expect(Math.abs(cents(after.engine.reading.frequency, 220))).toBeLessThan(1);
    const level = ({ outputs: [output] }: typeof fresh, from: number, to?: number) =>
      decibels(power(output.subarray(from, to)));
    expect(Math.abs(level(after, -24000) - level(fresh, -24000))).toBeLessThan(0.5);
    expect(level(after, -72000, -48000) - level(fresh, -72000, -48000)).toBeLessThan(3);
  }

  test.each([NaN, Infinity, 1e30, 999, 1e-40])('it recovers from samples of %f', (bad) =>
    expectRecovery(note.map((sample, n) => (n > 40000 && n % 1000 < 10 ? bad : sample))),
  );

  test('it recovers from two minutes of zeros', () => expectRecovery(joined(note, new Float32Array(120 * 48000))));

  test.each([
    [96000, 4],
    [384000, 13],
  ])('in stereo at %i Hz its memory is under %i MB, and does not grow', async (sampleRate, megabytes) => {
    const core = new Core(await wasmModule(), sampleRate, 2, { ...DEFAULTS, mode, harmonics: 24 });
    const { memory } = core.wasm;
    const { buffer } = memory;
    const lastUsed = () => new Int32Array(buffer).findLastIndex((word) => word !== 0);
    const channels = [sound.slice(), sound.slice().reverse()];
    core.process(channels, channels, 0, sound.length);
    const used = lastUsed();
    core.process([sound], channels, 0, sound.length);
    expect(memory.buffer).toBe(buffer);
    expect(buffer.byteLength).toBeLessThanOrEqual(megabytes * 1e6);
    // The allocator only moves upwards, so anything allocated while processing would show here.
    expect(lastUsed()).toBe(used);
  });
});
