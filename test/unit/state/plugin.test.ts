import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromInitialState, fromState, toState } from '../../../host/wam/state.js';
import { DEFAULTS } from '../../../worklet/parameters.js';
import { INFOS, ROWS, effective, indexOf } from '../../../worklet/wam/parameters.js';
import { MIDI_DEFAULTS } from '../../support/plugin.js';
import { FUZZING, damagedJson } from './damage.js';

const settings = { seed: 1, numRuns: 300 };
const good = toState(fromInitialState(undefined));
const frozen = { ...good, parameters: { ...good.parameters, freeze: true }, noise: Array(48).fill(-80) };
const anything = fc.anything({
  withBigInt: true,
  withBoxedValues: true,
  withMap: true,
  withNullPrototype: true,
  withObjectString: true,
  withTypedArray: true,
});
const values = fc
  .tuple(
    ...INFOS.map(({ minValue: min, maxValue: max, discreteStep }) =>
      discreteStep ? fc.integer({ min, max }) : fc.double({ min, max, noNaN: true }),
    ),
  )
  .map((numbers) => Float64Array.from(numbers));

test('any values survive JSON exactly, and give the engine a valid pitch range', () => {
  const property = fc.property(values, (values) => {
    expect(fromState(JSON.parse(JSON.stringify(toState({ values })))).values).toEqual(values);
    const [lowest, highest] = ['minPitch', 'maxPitch'].map((name) => effective(values, indexOf(name)));
    expect(25 <= lowest && lowest < highest && highest <= 4500).toBe(true);
  });
  fc.assert(property, settings);
});

test('damaged state is either read into range or refused with a short message', () => {
  const key = fc.oneof(fc.constantFrom(...ROWS.map(({ name }) => name), '__proto__', 'constructor'), fc.string());
  const parsed = damagedJson(frozen).map((text) => {
    try {
      return JSON.parse(text);
    } catch {
      return text;
    }
  });
  const damaged = fc.oneof(
    { weight: 3, arbitrary: parsed },
    anything,
    fc.tuple(fc.constantFrom(...Object.keys(frozen)), anything).map(([name, value]) => ({ ...frozen, [name]: value })),
    fc.tuple(key, anything).map(([name, value]) => ({ ...good, parameters: { ...good.parameters, [name]: value } })),
  );
  const huge = 'x'.repeat(1e7);
  const examples = [{ [huge]: 1 }, { mode: huge }].map((bad) => [
    { ...good, parameters: { ...good.parameters, ...bad } },
  ]);
  const property = fc.property(damaged, (state) => {
    let snapshot;
    try {
      snapshot = fromState(state);
    } catch (error) {
      const { message } = error as Error;
      return message.length < 300 && /^Kalmonic cannot restore this state: (its? |"|[\w[\]]+ must be)/.test(message);
    }
    const { values, noise = [] } = snapshot;
    return (
      INFOS.every(({ minValue, maxValue }, index) => values[index] >= minValue && values[index] <= maxValue) &&
      noise.every((density) => density > 0 && density < Infinity)
    );
  });
  fc.assert(property, { ...FUZZING, examples: examples as never });
});

test('a state saved in version 1 loads without loss', () => {
  const parameters = {
    ...{ mode: 'instrument', reduction: 12.5, mix: 0.75, bypass: true, listen: 'removed', hum: '60', freeze: true },
    ...{ comb: 'constant-q', bandwidth: 44, harmonics: 7, minPitch: 80, maxPitch: 900, midi: true },
  };
  expect(toState(fromState({ version: 1, parameters }))).toEqual({
    version: 4,
    parameters: {
      ...parameters,
      sensitivity: 0.5,
      latency: 'low',
      dereverb: 0,
      singing: true,
      input: 'both',
      ...MIDI_DEFAULTS,
    },
  });
});

test('any noise is saved again as it was opened', () => {
  const levels = fc.array(fc.integer({ min: -22000, max: 8000 }), { minLength: 48, maxLength: 48 });
  const property = fc.property(levels, (hundredths) => {
    const state = { ...frozen, noise: hundredths.map((level) => level / 100) };
    expect(toState(fromState(state))).toEqual(state);
  });
  fc.assert(property, settings);
});

test('any missing parameters take their defaults', () => {
  const names = ROWS.map(({ name }) => name);
  const property = fc.property(values, fc.subarray(names), (values, kept) => {
    const saved = toState({ values }).parameters;
    const parameters = Object.fromEntries(kept.map((name) => [name, saved[name]]));
    expect(toState(fromState({ version: 4, parameters })).parameters).toEqual({
      ...DEFAULTS,
      midi: false,
      ...MIDI_DEFAULTS,
      ...parameters,
    });
  });
  fc.assert(property, settings);
});

test.each([
  [{ parameters: good.parameters }, 'it has no version number'],
  [{ version: 1 }, 'it has no parameters'],
  [{ ...frozen, noise: [1] }, 'noise must be 48 numbers'],
  [{ ...frozen, noise: Array(48).fill(null) }, 'noise[0] must be a number from -220 to 80 dB, not null'],
  [{ ...good, parameters: { ...good.parameters, volume: 1 } }, '"volume" is not a parameter'],
  [{ ...good, parameters: { ...good.parameters, midi: 1 } }, 'midi must be true or false'],
  [{ ...good, parameters: { ...good.parameters, bendRange: 2.5 } }, 'bendRange must be a whole number from 0 to 24'],
  [{ ...good, parameters: { ...good.parameters, scale: 'dorian' } }, 'scale must be one of chromatic, major'],
])('the cause is named: %#', (state, cause) => expect(() => fromState(state)).toThrow(cause));

test('a state saved in version 2 loads without loss, with its noise', () => {
  const { latency, dereverb, singing, input, ...parameters } = frozen.parameters;
  const noise = Array.from({ length: 48 }, (_, band) => -70 - band / 4);
  expect(toState(fromState({ version: 2, parameters, noise }))).toEqual({
    version: 4,
    parameters: { ...parameters, latency, dereverb, singing, input },
    noise,
  });
});

test.each([
  [3, 'speech', 'low'],
  [3, 'instrument', 'studio'],
  [3, 'tuner', 'studio'],
  [4, 'speech', 'studio'],
])('a state of version %i in %s mode with the studio latency keeps its timing: %s', (version, mode, latency) => {
  const parameters = { mode, latency: 'studio', reduction: 12.5 };
  const [noise, profile] = [Array(48).fill(-80), Array(4096).fill(-70)];
  expect(toState(fromState({ version, parameters, noise, profile }))).toEqual({
    version: 4,
    parameters: { ...good.parameters, ...parameters, latency },
    noise,
    profile,
  });
});

test('a fine profile is saved again as it was opened, and one of the wrong length is refused', () => {
  const state = { ...frozen, profile: Array.from({ length: 4096 }, (_, index) => -60 - (index % 50)) };
  expect(toState(fromState(state))).toEqual(state);
  expect(() => fromState({ ...frozen, profile: [-60] })).toThrow('profile must be 4096 numbers');
});
