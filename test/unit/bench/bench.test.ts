import { expect, test } from 'vitest';
import { parseVariant } from '../../bench/common/kalmonic.js';
import { recordedVoice } from '../../bench/common/sounds.js';
import { placed, RATE } from '../../bench/common/stream.js';
import { createRunner } from '../../bench/pitch/runner.js';
import { DETECTORS } from '../../bench/pitch/systems.js';
import { scoreVibrato } from '../../bench/pitch/vibrato.js';
import { leastPivot } from '../../bench/soak/health.js';
import { siSdr } from '../../bench/speech/metrics.js';
import { commonDelay } from '../../bench/speech/score.js';
import { stoiAgainst } from '../../bench/speech/stoi.js';
import { atRms, scaled, withNoise } from '../../support/signals.js';

const voice = atRms(recordedVoice().subarray(0, 3 * RATE), 0.05);

test('SI-SDR is the SNR at any gain, and STOI falls from 1 with it', () => {
  expect(siSdr(voice, scaled(withNoise(voice, 7), 0.1))).toBeCloseTo(7, 1);
  const stoi = stoiAgainst(voice, RATE);
  expect(stoi(scaled(voice, 0.5))).toBeCloseTo(1, 6);
  expect(stoi(withNoise(voice, -10))).toBeLessThan(stoi(withNoise(voice, 10)) - 0.1);
});

test("a system's delay is found to the sample", () => {
  expect(commonDelay([{ input: voice, reference: voice, start: 0 }], [placed(withNoise(voice, 0), 383)])).toBe(383);
});

test('a window of 2048 samples lags a vibrato by half its length', async () => {
  const { lagMs } = await scoreVibrato(createRunner(DETECTORS.peers['pitchy-2048']));
  expect(lagMs).toBeCloseTo((1000 * 1024) / RATE, 0);
});

test('a system name carries parameters', () => {
  expect(parseVariant('kalmonic:comb=composite,hum=50,freeze=true')).toEqual({
    comb: 'composite',
    hum: 50,
    freeze: true,
  });
  expect(parseVariant('speex')).toBeUndefined();
});

test('the soak tells a healthy covariance from a broken one', () => {
  const pivot = (matrix) => leastPivot(2, (i, j) => matrix[2 * i + j]);
  expect(pivot([4, 3, 3, 9])).toBeCloseTo(0.75, 9);
  for (const broken of [
    [4, 7, 7, 9],
    [4, 0, 0, -1],
    [4, NaN, NaN, 9],
    [Infinity, 0, 0, 1],
  ]) {
    expect(pivot(broken)).toBeLessThan(0);
  }
});
