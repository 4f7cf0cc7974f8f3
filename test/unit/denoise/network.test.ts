// The shipped network is the one that was trained.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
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
      'after a change to the network features, fine-tune and export',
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

const sha256 = (path: string) => createHash('sha256').update(readFileSync(path)).digest('hex');

describe.each([
  ['voice', 'docs/model.md'],
  ['note', 'docs/note-network.md'],
])("the %s network's weights", (name, card) => {
  const path = `dsp-as/network/${name}-weights.bin`;

  test("have the model card's checksum", () => expect(readFileSync(card, 'utf8')).toContain(sha256(path)));

  test('were exported from the committed checkpoint', () =>
    expect(readFileSync(path).toString('hex', 0, 32)).toBe(sha256(`training/${name}/checkpoint.pt`)));
});
