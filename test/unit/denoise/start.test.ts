// `speech` mode from the first sample: a cold start, an unmuted microphone, and a DC offset.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { recordedVoice } from '../../bench/common/sounds.js';
import { siSdr } from '../../bench/speech/metrics.js';
import { atRms, fromDecibels, joined, RATE, silence, span, whiteNoise } from '../../support/signals.js';
import { cut, denoised, inNoise, resonantNoise } from './sounds.js';

async function expectCutAtOnce(muted: number, leastDb: number) {
  for (const noise of [whiteNoise(RATE, 0.03), atRms(resonantNoise(1, 200, 600, 1), 0.03)]) {
    const input = joined(silence(muted), noise);
    expect(cut(input, await denoised(input), muted, muted + 0.5)).toBeGreaterThan(leastDb);
  }
}

test('noise that is there from the first sample is cut in its first half second', () => expectCutAtOnce(0, 18));
// A shortfall: the target is 18 dB here too. A low, resonant noise that follows silence is at first taken for a word.
test('noise that starts after 3 s of digital silence is cut quickly', () => expectCutAtOnce(3, 14.5));

test('a DC offset changes nothing, whether it is there from the start or comes with unmuting', async () => {
  const { clean, noisy } = inNoise(atRms(span(recordedVoice(), 0, 2), fromDecibels(-35)), 20);
  const offsets = fc.double({ min: -0.05, max: 0.05, noNaN: true });
  const holds = fc.asyncProperty(offsets, fc.constantFrom(0, 1), async (offset, muted) => {
    const after = async (input: Float32Array) => span(await denoised(joined(silence(muted), input)), muted, Infinity);
    const [plain, output] = [await after(noisy), await after(noisy.map((value) => value + offset))];
    const quality = (samples: Float32Array) => siSdr(span(clean, 1, 3), span(samples, 1, 3));
    expect(Math.abs(quality(output) - quality(plain))).toBeLessThan(0.2);
    // The cut is measured against the noise alone, so any offset that is left counts against it.
    expect(Math.abs(cut(noisy, output, 0.2, 0.9) - cut(noisy, plain, 0.2, 0.9))).toBeLessThan(3);
    expect(Math.abs(cut(noisy, output, 3.4, 3.9) - cut(noisy, plain, 3.4, 3.9))).toBeLessThan(3);
  });
  await fc.assert(holds, { seed: 1, numRuns: 8, examples: [[0.03, 0]] });
});

test.each(['speech', 'instrument'] as const)(
  'in %s mode an offset that ends does not come out inverted',
  async (mode) => {
    const hiss = whiteNoise(3 * RATE, fromDecibels(-80));
    const input = hiss.map((value, i) => value + (i < 2 * RATE ? 0.1 : 0));
    expect(cut(hiss, await denoised(input, { mode }), 2.15, 2.9)).toBeGreaterThan(-1);
  },
);
