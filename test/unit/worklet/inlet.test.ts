import { expect, test } from 'vitest';
import { Inlet } from '../../../worklet/inlet.js';

const [a, b] = [1, 2].map((value) => new Float32Array(100).fill(value));
const spare = () => [9, 9].map((value) => new Float32Array(100).fill(value));

test('mono, equal channels and no input take the mono path', () => {
  const inlet = new Inlet(1000);
  expect(inlet.select([a], spare())).toEqual([a]);
  expect(inlet.select([a, a.slice()], spare())).toEqual([a]);
  expect(inlet.select([], spare())).toEqual([new Float32Array(100)]);
});

test('stereo starts with the first difference, and lasts a second', () => {
  const inlet = new Inlet(1000);
  expect(inlet.select([a, b], spare())).toEqual([a, b]);
  const counts = Array.from({ length: 10 }, () => inlet.select([a], spare()).length);
  expect(counts).toEqual([2, 2, 2, 2, 2, 2, 2, 2, 2, 1]);
});

/** What one channel of many puts in each output channel. */
function gainsOf(channel: number, count: number) {
  const input = Array.from({ length: count }, (_, index) => new Float32Array(100).fill(Number(index === channel)));
  const ears = new Inlet(1000).select(input, spare());
  return [ears[0][0], ears.at(-1)![0]];
}

test('every channel of every layout is downmixed, and the first two stay left and right', () => {
  for (let count = 3; count <= 32; count++) {
    for (let channel = 0; channel < count; channel++) {
      expect(Math.hypot(...gainsOf(channel, count))).toBeCloseTo(
        count === 4 ? 0.5 : channel > 3 && count === 6 ? Math.SQRT1_2 : 1,
      );
    }
    expect([gainsOf(0, count)[1], gainsOf(1, count)[0]]).toEqual([0, 0]);
  }
});
