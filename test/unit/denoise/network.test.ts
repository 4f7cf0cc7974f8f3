// The shipped network is the one that was trained.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readWav } from '../../bench/common/wav.js';
import { siSdr } from '../../bench/speech/metrics.js';
import { denoised } from './sounds.js';

test('the built engine gives the samples that PyTorch gives', async () => {
  const [noisy, pytorch] = ['noisy', 'pytorch'].map((name) => readWav(`test/unit/denoise/vector-${name}.wav`));
  const output = await denoised(noisy.samples, { sampleRate: noisy.rate, reduction: 20 });
  // PyTorch's output lacks its first hop of 32 samples.
  const [expected, actual] = [pytorch.samples.subarray(32, output.length), output.subarray(32)];
  expect(siSdr(expected, noisy.samples.subarray(32, output.length))).toBeLessThan(20);
  expect(siSdr(expected, actual), 'after a change to what the network hears, train on and export').toBeGreaterThan(50);
});

test.each(['voice', 'note'])("the %s network's weights have the model card's checksum", (name) => {
  const source = readFileSync(`dsp-as/network/${name}-weights.ts`, 'utf8');
  const [bytes, floats] = [...source.matchAll(/\[([^\]]+),\s*\]/g)].map(([, list]) => list.split(',').map(Number));
  const checksum = createHash('sha256').update(Int8Array.from(bytes)).update(Float32Array.from(floats)).digest('hex');
  expect(readFileSync('docs/model.md', 'utf8')).toContain(checksum);
});
