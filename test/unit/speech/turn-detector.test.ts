import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TurnDetector, type TurnRules } from '../../../host/speech/turn-detector.js';

/** In milliseconds. */
const RULES: TurnRules = { threshold: 0.5, preRoll: 300, minSpeech: 150, minSilence: 600, maxTurn: 30_000 };
const FRAME = 10;

type Stretch = [ms: number, probability: number];

function detect(stretches: Stretch[], rules: Partial<TurnRules> = {}) {
  const detector = new TurnDetector({ ...RULES, ...rules });
  const frames = stretches.flatMap(([ms, probability]) => Array<number>(ms / FRAME).fill(probability));
  const changes = frames.flatMap((probability, index) => {
    const [at, oldest] = [(index + 1) * FRAME, detector.oldestNeeded];
    return detector.update(at, probability).map((change) => ({ ...change, at, oldest }));
  });
  const all = [...changes, ...detector.flush()];
  return { frames, changes, all, turns: all.filter((change) => change.type === 'speechend') };
}

const quiet = (ms: number): Stretch => [ms, 0];
const speech = (ms: number): Stretch => [ms, 1];

test('a turn starts after the shortest speech, bridges a short pause, and ends after the silence', () => {
  const { changes } = detect([quiet(1000), speech(500), quiet(590), speech(10), quiet(1000)]);
  expect(changes).toMatchObject([
    { type: 'speechstart', at: 1150, from: 700, start: 1000 },
    { type: 'speechend', at: 2700, from: 700, start: 1000, end: 2100, to: 2700, reason: 'silence' },
  ]);
});

test('clicks start nothing, however many there are', () => {
  expect(
    detect(
      Array(50)
        .fill([speech(140), quiet(50)])
        .flat(),
    ).all,
  ).toEqual([]);
});

test('a probability just under the threshold keeps speech going, but does not start it', () => {
  const { turns } = detect([[500, 0.45], [10, 0.55], [990, 0.45], quiet(1000)]);
  expect(turns).toMatchObject([{ start: 500, end: 1500 }]);
});

test('the pre-roll stops at the start of the sound and at the turn before', () => {
  const { turns } = detect([quiet(100), speech(400), quiet(700), speech(400)]);
  expect(turns).toMatchObject([
    { from: 0, to: 1100 },
    { from: 1100, start: 1200, reason: 'flush' },
  ]);
});

test('a long turn is cut at its limit, and even a short remainder is kept', () => {
  expect(detect([speech(5020), quiet(1000)], { maxTurn: 5000 }).turns).toMatchObject([
    { from: 0, to: 5000, reason: 'maxTurn' },
    { from: 5000, end: 5020, reason: 'silence' },
  ]);
});

test('near its limit a turn is cut in a pause, and no empty turn follows the last word', () => {
  const words = [speech(1000), quiet(200), speech(3500), quiet(200), speech(1000)];
  const [first, second] = detect(words, { maxTurn: 5000 }).turns;
  expect([first.end, first.to < 4900, second.from, second.start]).toEqual([4700, true, first.to, 4900]);
  expect(detect([speech(4900), quiet(2000)], { maxTurn: 5000 }).turns).toMatchObject([{ reason: 'silence', at: 5500 }]);
});

test('for any input, starts and ends come in pairs, and turns keep their limit, and hold all speech that is long enough', () => {
  const frames = (min: number, max: number) => fc.integer({ min, max }).map((count) => count * FRAME);
  const stretches = fc.array(fc.tuple(frames(1, 150), fc.constantFrom(0, 1)), { maxLength: 20, size: 'max' });
  const ms = (min: number, max: number) => fc.integer({ min, max });
  const rules = fc.record({
    preRoll: ms(0, 300),
    minSpeech: ms(0, 200),
    minSilence: ms(50, 500),
    maxTurn: ms(1001, 3000),
  });
  let cuts = 0;
  const property = fc.property(stretches, rules, (stretches, rules) => {
    const { frames, changes, all, turns } = detect(stretches, rules);
    expect(all.map(({ type }) => type)).toEqual(turns.flatMap(() => ['speechstart', 'speechend']));
    expect(changes.every(({ from, oldest }) => from >= oldest)).toBe(true);
    const times = turns.flatMap(({ from, start, end, to }) => [from, start, end, to]);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(turns.every(({ from, start, end, to }) => start < end && to - from <= rules.maxTurn)).toBe(true);
    const held = (from: number, to: number) =>
      turns.reduce((sum, { start, end }) => sum + Math.max(0, Math.min(to, end) - Math.max(from, start)), 0);
    for (const { index, 0: run } of frames.join('').matchAll(/1+/g)) {
      const length = run.length * FRAME;
      if (length >= rules.minSpeech) expect(held(index * FRAME, index * FRAME + length)).toBe(length);
    }
    turns.forEach(({ reason, to }, index) => reason === 'maxTurn' && expect(turns[index + 1].from).toBe(to));
    cuts += turns.filter(({ reason }) => reason === 'maxTurn').length;
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
  expect(cuts).toBeGreaterThan(100);
});
