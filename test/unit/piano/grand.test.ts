import { expect, test } from 'vitest';
import { quantile } from '../../bench/common/stats.js';
import { HAS_FFMPEG } from '../cli/ffmpeg.js';
import { measureGrand } from './grand.js';

const corpus = process.env.KALMONIC_CORPUS;

test.runIf(corpus && HAS_FFMPEG)(
  'on a recorded grand, 12 keys predict B within 15 %, and a Railsback curve',
  async () => {
    const { dozen, errors, curve } = await measureGrand(corpus!);
    expect(new Set(dozen).size).toBe(12);
    expect(errors.length).toBeGreaterThanOrEqual(20);
    expect(quantile(errors, 0.5)).toBeLessThan(0.15);
    const [a0, c3, c5, c8] = [21, 48, 72, 108].map((midi) => curve[midi - 21].cents);
    expect(a0).toBeLessThan(-10);
    expect(c5 - c3).toBeLessThan(6);
    expect(c8).toBeGreaterThan(20);
    expect(c8).toBeLessThan(50);
  },
);
