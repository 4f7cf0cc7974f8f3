import { expect, test } from 'vitest';
import { Inlet } from '../../../worklet/inlet.js';

const [a, b] = [1, 2].map((value) => new Float32Array(100).fill(value));
const spare = () => new Float32Array(100).fill(9);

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
