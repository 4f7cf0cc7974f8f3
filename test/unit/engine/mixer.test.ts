import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createEngine } from '../../../worklet/engine.js';
import { run } from '../../support/run.js';
import { largestDifference, RATE, whiteNoise, withNoise } from '../../support/signals.js';
import { talk } from '../denoise/sounds.js';

test("when mono turns to stereo, the right channel continues from the left one's state", async () => {
  const input = withNoise(talk(0.5), 20);
  const mode = fc.constantFrom('speech' as const, 'instrument' as const);
  const listen = fc.constantFrom('output' as const, 'harmonics' as const, 'removed' as const);
  const property = fc.asyncProperty(mode, listen, fc.integer({ min: 4000, max: 20000 }), async (mode, listen, at) => {
    const engine = await createEngine({ sampleRate: RATE, channels: 2, mode, listen });
    const ears = [input.slice(), input.slice()];
    const [before, after] = [ears.map((ear) => ear.subarray(0, at)), ears.map((ear) => ear.subarray(at))];
    engine.process([before[0]], before);
    engine.process(after, after);
    expect(largestDifference(ears[1], ears[0])).toBe(0);
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

test.each([{ reduction: 0 }, { mix: 0 }])(
  'listening to what is removed with %o still runs the denoiser',
  async (none) => {
    const hiss = whiteNoise(RATE, 0.01);
    const [{ engine, outputs }, usual] = [await run(hiss, { listen: 'removed', ...none }), await run(hiss)];
    expect(outputs[0].every((sample) => sample === 0)).toBe(true);
    expect(engine.reading.noiseLevel).toBe(usual.engine.reading.noiseLevel);
    expect(Math.abs(engine.reading.noiseLevel + 40)).toBeLessThan(2);
  },
);
