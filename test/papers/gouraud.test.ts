import { expect, test } from 'vitest';
import { scoreAmplitudes, scoreDimmer } from './gouraud.js';

test('λ-RLS and the EKF converge to within 1 dB of the Cramér-Rao bound', async () => {
  const { bound, rls, whiteRls, ekf } = await scoreAmplitudes(1000, 100);
  for (const error of [rls, whiteRls, ekf]) expect(Math.abs(error - bound)).toBeLessThan(1);
});

test('on a drifting dimmer current, RLS needs forgetting, and the EKF does better still', async () => {
  const { rlsNoForgetting, rls, ekf, ekfErrorHz } = await scoreDimmer();
  expect(rlsNoForgetting).toBeGreaterThan(0);
  expect(rls).toBeLessThan(-3);
  expect(ekf).toBeLessThan(-15);
  expect(ekfErrorHz).toBeLessThan(0.03);
});
