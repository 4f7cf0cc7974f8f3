import { expect, test } from 'vitest';
import { odeEkf, odeKalman } from '../../host/estimators/index.js';
import { scoreVanDerPol } from './wigren.js';

test.each(['auto', 'printed'] as const)(
  'with %s settings the EKF finds the Van der Pol coefficients within 10 %',
  async (settings) => {
    const { within, noiseReduction } = await scoreVanDerPol(odeEkf, settings, 6);
    expect(within).toBeGreaterThan(0.8);
    expect(noiseReduction).toBeLessThan(-14);
  },
);

test.each(['auto', 'printed'] as const)('with %s settings the linear Kalman filter is biased', async (settings) => {
  const { within, noiseReduction } = await scoreVanDerPol(odeKalman, settings, 6);
  expect(within).toBe(0);
  expect(noiseReduction).toBeLessThan(-8);
});
