// The `input` parameter, which chooses the channel that the pitch is read from.
import { describe, expect, test } from 'vitest';
import { run } from '../../support/run.js';
import { cents, largestDifference, RATE, sawtooth, tone } from '../../support/signals.js';
import { shareNear, tune } from './listening.js';

const loud = tone({ hz: 311, seconds: 1 });
const faint = tone({ hz: 110, seconds: 1, partials: sawtooth(8, 0.02) });

describe.each(['tuner', 'speech'] as const)('in %s mode', (mode) => {
  test.each([
    ['both', [loud, faint], 311],
    ['right', [loud, faint], 110],
    ['left', [faint, loud], 110],
  ] as const)('input %s reads its own note', async (input, channels, hz) => {
    const { between } = await tune([...channels], { mode, input });
    expect(shareNear(between(0.2), hz, 1)).toBe(1);
  });
});

test('a mono input is read whichever channel is chosen', async () => {
  const { engine } = await tune(faint, { input: 'right' });
  expect(Math.abs(cents(engine.reading.frequency, 110))).toBeLessThan(0.1);
});

test('the output keeps both channels', async () => {
  const { outputs } = await tune([loud, faint], { input: 'right' });
  expect([largestDifference(outputs[0], loud), largestDifference(outputs[1], faint)]).toEqual([0, 0]);
});

test('a change of channel takes effect within 0.3 s, there and back', async () => {
  const { engine } = await run([loud, faint], { mode: 'tuner', input: 'left' });
  let at = 0;
  for (const [input, hz] of [
    ['right', 110],
    ['both', 311],
  ] as const) {
    engine.set({ input });
    engine.process([loud.subarray(at, at + 0.3 * RATE), faint.subarray(at, at + 0.3 * RATE)], []);
    at += 0.3 * RATE;
    expect(Math.abs(cents(engine.reading.frequency, hz))).toBeLessThan(1);
  }
});
