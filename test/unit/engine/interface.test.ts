import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createEngine } from '../../../worklet/engine.js';
import { PARAMETERS } from '../../../worklet/parameters.js';
import { codeBlocks } from '../../support/docs.js';
import { run } from '../../support/run.js';
import { cents, tone, whiteNoise } from '../../support/signals.js';

const create = (options: object) => createEngine({ sampleRate: 48000, ...options });

test.each([
  [{ sampleRate: 4000 }, 'sampleRate must be a number from 8000 to 384000 Hz, not 4000'],
  [{ sampleRate: undefined }, 'sampleRate must be a number from 8000 to 384000 Hz, not undefined'],
  [{ channels: 6 }, 'channels must be a whole number from 1 to 2, not 6'],
  [{ mode: 'karaoke' }, 'mode must be one of speech, instrument, tuner, not "karaoke"'],
  [{ reduction: -3 }, 'reduction must be a number from 0 to 60 dB, not -3'],
  [{ mix: NaN }, 'mix must be a number from 0 to 1, not NaN'],
  [{ reduction: '12' }, 'reduction must be a number from 0 to 60 dB, not "12"'],
  [{ harmonics: 2.5 }, 'harmonics must be a whole number from 1 to 24, not 2.5'],
  [{ bypass: 1 }, 'bypass must be true or false, not 1'],
  [{ minPitch: 500, maxPitch: 100 }, 'minPitch (500 Hz) must be below maxPitch (100 Hz)'],
  [{ reducton: 3 }, 'unknown option "reducton"'],
])('the option %j is refused by name', async (options, message) => {
  await expect(create(options)).rejects.toThrow(message);
});

test('a bad change leaves every parameter as it was', async () => {
  const engine = await create({ reduction: 12, hum: 50 });
  expect(() => engine.set({ reduction: 3, mix: 2 })).toThrow(RangeError);
  expect(engine.settings).toMatchObject({ reduction: 12, mix: 1, hum: '50' });
});

test('bad buffers are refused by name', async () => {
  const engine = await create({});
  const [short, long] = [new Float32Array(4), new Float32Array(8)];
  expect(() => engine.process([short], [long])).toThrow('outputs[0] has 8 samples, not 4');
  expect(() => engine.process([short, short], [short])).toThrow('inputs has 2 channels; this engine takes 1');
  expect(() => engine.process(short as never, [short])).toThrow('inputs must be an array');
  expect(() => engine.process([new Float64Array(4) as never], [short])).toThrow('inputs[0] must be a Float32Array');
});

test('the tuner passes audio untouched and with no delay', async () => {
  const inputs = [tone({ hz: 110, seconds: 0.5 }), whiteNoise(24000, 0.1)];
  const { outputs, engine } = await run(inputs, { mode: 'tuner' });
  expect(engine.latencySamples).toBe(0);
  expect(outputs).toEqual(inputs);
});

test.each([8000, 11025, 22050, 44100, 48000, 96000, 192000, 352800, 384000])(
  'the delay at %i Hz is as stated, and under 8 ms',
  async (sampleRate) => {
    const input = whiteNoise(2000, 0.1);
    const { aligned, engine } = await run(input, { sampleRate, reduction: 0 });
    expect(engine.latencySamples / sampleRate).toBeLessThan(0.008);
    expect(aligned[0]).toEqual(input.subarray(0, aligned[0].length));
  },
);

test('the output and what was removed add up to the input', async () => {
  const input = whiteNoise(24000, 0.1);
  const [[kept], [removed]] = await Promise.all(
    (['output', 'removed'] as const).map(async (listen) => (await run(input, { listen })).aligned),
  );
  expect(kept.reduce((most, sample, n) => Math.max(most, Math.abs(sample + removed[n] - input[n])), 0)).toBeLessThan(
    1e-6,
  );
});

test('it processes in place, and mono fills both outputs', async () => {
  const input = tone({ hz: 220, seconds: 0.2 });
  const { outputs } = await run(input);
  const [left, right] = [input.slice(), new Float32Array(input.length)];
  (await create({})).process([left], [left, right]);
  expect([left, right]).toEqual([outputs[0], outputs[0]]);
});

test('a reading is a snapshot of the time, pitch and levels', async () => {
  const { readings, engine } = await run(tone({ hz: 1000, seconds: 1, partials: [0.5] }), { mode: 'tuner' });
  const { time, frequency, inputLevel, outputLevel, inputPeak, outputPeak } = engine.reading;
  expect(time).toBe(1);
  expect(readings[0].time).toBeLessThan(0.011);
  expect(Math.abs(cents(frequency, 1000))).toBeLessThan(0.01);
  for (const level of [inputLevel, outputLevel]) expect(level).toBeCloseTo(-9.03, 1);
  for (const level of [inputPeak, outputPeak]) expect(level).toBeCloseTo(-6.02, 1);
});

test('the example in docs/engine.md prints what it says', () => {
  const [example] = codeBlocks('docs/engine.md', 'js');
  const printed = execFileSync(process.execPath, ['--input-type=module', '--eval', example], { encoding: 'utf8' });
  expect(example).toContain(`// ${printed}`);
  expect(printed).toBe('440.00\n');
});

test('docs/engine.md gives every parameter its true range and default', () => {
  const rows = readFileSync('docs/engine.md', 'utf8').split('\n');
  for (const parameter of PARAMETERS) {
    const [, , values, initial] = rows
      .find((row) => row.startsWith(`| \`${parameter.name}\``))!
      .replaceAll('`', '')
      .split('|');
    expect(initial.trim()).toBe(String(parameter.default));
    if (parameter.kind === 'choice') expect(values.trim()).toBe(parameter.choices.join(', '));
    else if (parameter.kind !== 'switch') expect(values).toContain(`${parameter.min} to ${parameter.max}`);
  }
});
