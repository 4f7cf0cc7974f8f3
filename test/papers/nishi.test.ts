import { expect, test } from 'vitest';
import { gapToEquation8, scoreCombs } from './nishi.js';

// For 16 equal harmonics, with each comb at its best width, theory puts the wins at 1.27 dB and 0.56 dB.
test('constant-BW wins under amplitude fluctuation', async () => {
  const { constantBw, constantQ, kalmanBucy } = await scoreCombs({ fluctuation: 'amplitude' });
  expect(constantQ - constantBw).toBeGreaterThan(1);
  expect(kalmanBucy).toBeLessThan(constantBw);
});

test('constant-Q wins under pitch fluctuation', async () => {
  const { constantBw, constantQ, kalmanBucy } = await scoreCombs({ fluctuation: 'pitch' });
  expect(constantBw - constantQ).toBeGreaterThan(0.3);
  expect(kalmanBucy).toBeLessThan(constantQ);
});

test.each([
  ['full', 0.02],
  ['independent', 1e-6],
  ['steady', 1e-12],
] as const)('the %s Riccati solution settles to equation 8 within a share of %d', async (form, budget) => {
  expect(await gapToEquation8(form)).toBeLessThan(budget);
});
