import { expect, test } from 'vitest';
import { scoreAmplitudes, scoreDimmer } from './gouraud.js';

test('λ-RLS and the EKF end within 1 dB of the bound', async () => {
  const { bound, rls, whiteRls, ekf } = await scoreAmplitudes(1000, 100);
  for (const error of [rls, whiteRls, ekf]) expect(Math.abs(error - bound)).toBeLessThan(1);
});

test('15 harmonics of a drifting dimmer current need forgetting, or better the EKF', async () => {
  const { rlsNoForgetting, rls, ekf, ekfErrorHz } = await scoreDimmer();
  expect(rlsNoForgetting).toBeGreaterThan(0);
  expect(rls).toBeLessThan(-3);
  expect(ekf).toBeLessThan(-15);
  expect(ekfErrorHz).toBeLessThan(0.03);
});
