import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromInitialState, fromState, toState } from '../../../host/wam/state.js';
import { DEFAULTS } from '../../../worklet/parameters.js';
import { INFOS, ROWS, effective, indexOf } from '../../../worklet/wam/parameters.js';

const settings = { seed: 1, numRuns: 2000, interruptAfterTimeLimit: 60_000, markInterruptAsFailure: true };
const good = toState(fromInitialState(undefined));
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
    expect(fromState(JSON.parse(JSON.stringify(toState(values))))).toEqual(values);
    const [lowest, highest] = ['minPitch', 'maxPitch'].map((name) => effective(values, indexOf(name)));
    expect(25 <= lowest && lowest < highest && highest <= 4500).toBe(true);
  });
  fc.assert(property, { ...settings, numRuns: 300 });
});

test('damaged state is either read into range or refused with a short message', () => {
  const key = fc.oneof(fc.constantFrom(...ROWS.map(({ name }) => name), '__proto__', 'constructor'), fc.string());
  const text = JSON.stringify(good);
  const miswritten = fc.tuple(fc.nat(text.length), fc.string({ maxLength: 2 })).map(([at, typo]) => {
    try {
      return JSON.parse(text.slice(0, at) + typo + text.slice(at + 1));
    } catch {
      return text.slice(0, at);
    }
  });
  const damaged = fc.oneof(
    anything,
    miswritten,
    fc.record({ version: anything, parameters: fc.constant(good.parameters) }),
    fc.record({ version: fc.constant(1), parameters: anything }),
    fc.tuple(key, anything).map(([name, value]) => ({ ...good, parameters: { ...good.parameters, [name]: value } })),
  );
  const huge = 'x'.repeat(1e7);
  const examples = [{ [huge]: 1 }, { mode: huge }].map((bad) => [
    { ...good, parameters: { ...good.parameters, ...bad } },
  ]);
  const property = fc.property(damaged, (state) => {
    let values: Float64Array;
    try {
      values = fromState(state);
    } catch (error) {
      const { message } = error as Error;
      return message.length < 300 && /^Kalmonic cannot restore this state: (its? |"|\w+ must be)/.test(message);
    }
    return INFOS.every(({ minValue, maxValue }, index) => values[index] >= minValue && values[index] <= maxValue);
  });
  fc.assert(property, { ...settings, examples: examples as never });
});

test('any missing parameters take their defaults', () => {
  const names = ROWS.map(({ name }) => name);
  const property = fc.property(values, fc.subarray(names), (values, kept) => {
    const saved = toState(values).parameters;
    const parameters = Object.fromEntries(kept.map((name) => [name, saved[name]]));
    expect(toState(fromState({ version: 1, parameters })).parameters).toEqual({
      ...DEFAULTS,
      midi: false,
      ...parameters,
    });
  });
  fc.assert(property, { ...settings, numRuns: 300 });
});

test.each([
  [{ parameters: good.parameters }, 'it has no version number'],
  [{ version: 1 }, 'it has no parameters'],
  [{ ...good, parameters: { ...good.parameters, volume: 1 } }, '"volume" is not a parameter'],
  [{ ...good, parameters: { ...good.parameters, midi: 1 } }, 'midi must be true or false'],
])('the cause is named: %#', (state, cause) => expect(() => fromState(state)).toThrow(cause));
