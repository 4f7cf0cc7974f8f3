import { expect, test } from 'vitest';
import { odeEkf, odeOrbit } from '../../../host/estimators/index.js';
import { series } from '../../../host/page/lab/experiments/synthesis.js';
import { vanDerPol } from '../../../host/page/lab/experiments/van-der-pol.js';

const VAN_DER_POL = [0, 2, 0, -1, 0, 0, 0, -2, 0];

test.each([
  [1e-3, 2e-5, 1],
  [500, 2, 10],
])(
  'odeEkf gives coefficients in the units of amplitude %d and step %d, keeping one sample in %d',
  async (gain, step, skip) => {
    const samples = vanDerPol({ seed: 1, snrDb: 30, length: 10_000 }).noisy.filter((_, n) => n % skip === 0);
    const { coefficients } = await odeEkf(
      samples.map((value) => value * gain),
      { step, degree: 2 },
    );
    const speed = (0.01 * skip) / step;
    VAN_DER_POL.forEach((truth, at) => {
      const [l, m] = [Math.floor(at / 3), at % 3];
      expect(Math.abs(coefficients[at] * gain ** (l + m - 1) * speed ** (m - 2) - truth)).toBeLessThan(0.1);
    });
  },
);

test('odeEkf fits a sine about an offset', async () => {
  const { coefficients } = await odeEkf(
    series(3000, (n) => 3 + Math.sin(0.04 * n)),
    { step: 0.02, degree: 1 },
  );
  [12, 0, -4, 0].forEach((truth, at) => expect(coefficients[at]).toBeCloseTo(truth, 1));
});

test('at degree 3, where the paper reports that its EKF fails, the fitted orbit has the right period', async () => {
  const { coefficients } = await odeEkf(vanDerPol({ seed: 1, length: 8000 }).noisy, { step: 0.01, degree: 3 });
  const { period } = await odeOrbit(coefficients, { step: 0.01, length: 4000, start: [2, 0] });
  expect(Math.abs(period / 7.63 - 1)).toBeLessThan(0.015);
});

test('odeOrbit follows the Van der Pol oscillator, at a coarse step too', async () => {
  const { clean } = vanDerPol({ seed: 1, length: 5000 });
  const { signal, period } = await odeOrbit(VAN_DER_POL, { step: 0.1, length: 500, start: [0, 1] });
  signal.forEach((value, n) => expect(value).toBeCloseTo(clean[10 * n], 3));
  expect(period).toBeCloseTo(7.63, 1);
});

test("odeOrbit gives a harmonic oscillator's period and spectrum, and no period where there are no turns", async () => {
  const orbit = await odeOrbit([0, 0, -((2 * Math.PI * 5) ** 2), 0], { step: 0.01, length: 400, start: [3, 0] });
  expect(orbit.period).toBeCloseTo(0.2, 6);
  expect(orbit.frequencies[10]).toBeCloseTo(5, 12);
  expect(orbit.spectrum[10]).toBeCloseTo(3, 4);
  expect((await odeOrbit([0, -3, -1, 0], { step: 0.01, length: 400, start: [1, 0] })).period).toBe(0);
});
