// Where nobody reads the pitch, `speech` mode does not measure it.
import { expect, test } from 'vitest';
import { decodeReading } from '../../../worklet/reading.js';
import { createCore } from '../../bench/common/kalmonic.js';
import { cents, largestDifference, RATE, tone, withNoise } from '../../support/signals.js';

const noisy = (hz: number, seconds: number) => withNoise(tone({ hz, seconds }), 20, 1);

async function start(options: object, reportsPitch: boolean) {
  const core = await createCore(RATE, options);
  core.reportPitch(reportsPitch);
  const play = (input: Float32Array) => {
    const output = new Float32Array(input.length);
    core.process([input], [output], 0, input.length);
    return output;
  };
  return { core, play, frequency: () => decodeReading(core.report()).frequency };
}

test.each([{}, { latency: 'studio' }, { listen: 'harmonics' }, { mode: 'instrument' }])(
  'with %o the sound is the same whether or not the pitch is read',
  async (options) => {
    const input = noisy(220, 2);
    const [read, unread] = [await start(options, true), await start(options, false)];
    expect(largestDifference(read.play(input), unread.play(input))).toBe(0);
  },
);

test('the tracker stops while unread, and reads the current note once it has settled again', async () => {
  const { core, play, frequency } = await start({}, false);
  play(noisy(220, 1.5));
  expect([frequency(), core.isPitchSettled]).toEqual([0, false]);

  const later = noisy(165, 1);
  play(later.subarray(0, RATE / 2));
  core.reportPitch(true);
  let at = RATE / 2;
  for (; !core.isPitchSettled && at < RATE; at += 128) play(later.subarray(at, at + 128));
  expect(at / RATE).toBeLessThan(0.8);
  expect(Math.abs(cents(frequency(), 165))).toBeLessThan(2);
});
