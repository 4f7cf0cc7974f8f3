// The shipped network is the one that was trained.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readWav } from '../../bench/common/wav.js';
import { siSdr } from '../../bench/speech/metrics.js';
import { largestDifference, RATE, sum, tone, whiteNoise } from '../../support/signals.js';
import { denoised, inNoise, talk } from './sounds.js';

test.each(['low', 'studio'] as const)(
  'at %s latency the built engine gives the samples that PyTorch gives',
  async (latency) => {
    const [noisy, pytorch] = ['noisy', latency].map((name) => readWav(`test/unit/denoise/vector-${name}.wav`));
    const output = await denoised(noisy.samples, { sampleRate: noisy.rate, reduction: 20, dereverb: 0.5, latency });
    // PyTorch's output lacks its first hop of 32 samples.
    const common = (samples: Float32Array) => samples.subarray(32, Math.min(output.length, pytorch.samples.length));
    const expected = common(pytorch.samples);
    expect(siSdr(expected, common(noisy.samples))).toBeLessThan(20);
    expect(
      siSdr(expected, common(output)),
      'after a change to what the network hears, train on and export',
    ).toBeGreaterThan(50);
  },
);

test('the output does not depend on the note classifier, its sensitivity or the pitch range', async () => {
  const { noisy } = inNoise(talk(2), 10, 1, (length) =>
    sum(whiteNoise(length, 1), tone({ hz: 100, seconds: length / RATE, partials: [2, 1, 1] })),
  );
  const output = await denoised(noisy, { sensitivity: 0, minPitch: 400, maxPitch: 500, harmonics: 2 });
  expect(largestDifference(output, await denoised(noisy))).toBe(0);
});

test.each(['voice', 'note'])("the %s network's weights have the model card's checksum", (name) => {
  const source = readFileSync(`dsp-as/network/${name}-weights.ts`, 'utf8');
  const [bytes, floats] = [...source.matchAll(/\[([^\]]+),\s*\]/g)].map(([, list]) => list.split(',').map(Number));
  const checksum = createHash('sha256').update(Int8Array.from(bytes)).update(Float32Array.from(floats)).digest('hex');
  expect(readFileSync('docs/model.md', 'utf8')).toContain(checksum);
});

test.each(['voice', 'note'])("the %s network's weights were exported from the committed checkpoint", (name) => {
  const checksum = createHash('sha256')
    .update(readFileSync(`training/${name}/checkpoint.pt`))
    .digest('hex');
  expect(readFileSync(`dsp-as/network/${name}-weights.ts`, 'utf8').slice(0, 400)).toContain(checksum);
});
