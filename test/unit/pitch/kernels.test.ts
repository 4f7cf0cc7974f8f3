import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { readWav } from '../../bench/common/wav.js';
import { compileProbe } from '../../support/probe.js';
import { cents, decibels, seeded } from '../../support/signals.js';

let instantiate: Awaited<ReturnType<typeof compileProbe>>;
beforeAll(async () => {
  instantiate = await compileProbe('test/unit/pitch/probe.ts');
});

/** A fresh instance, with a way to make arrays in its memory. */
function probe() {
  const { call, floats } = instantiate();
  const array = (length: number, value: (index: number) => number = () => 0) => {
    const view = floats(call.newFloats(length), length);
    view.forEach((_, index) => (view[index] = value(index)));
    return view;
  };
  return { call, floats, array };
}

test.each([16, 32, 64, 128, 512, 2048])('the FFT of size %i agrees with the plain sum to −120 dB', (size) => {
  const { call, array } = probe();
  const { gaussian } = seeded(size);
  const [re, im] = [array(size, gaussian), array(size, gaussian)];
  const [xRe, xIm] = [[...re], [...im]];
  call.transform(size, re.byteOffset, im.byteOffset);
  let error = 0;
  for (let k = 0; k < size; k++) {
    let [sumRe, sumIm] = [0, 0];
    for (let n = 0; n < size; n++) {
      const angle = (-2 * Math.PI * k * n) / size;
      sumRe += xRe[n] * Math.cos(angle) - xIm[n] * Math.sin(angle);
      sumIm += xRe[n] * Math.sin(angle) + xIm[n] * Math.cos(angle);
    }
    error += (re[k] - sumRe) ** 2 + (im[k] - sumIm) ** 2;
  }
  expect(decibels(error / (2 * size * size))).toBeLessThan(-120);
});

test('the vector sine and cosine agree with the plain ones to 1e-6', () => {
  const { call } = probe();
  const property = fc.property(fc.float({ min: -1, max: 1, noNaN: true }), (cycles) => {
    expect(Math.abs(call.sine(cycles) - Math.sin(2 * Math.PI * cycles))).toBeLessThan(1e-6);
    expect(Math.abs(call.cosine(cycles) - Math.cos(2 * Math.PI * cycles))).toBeLessThan(1e-6);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each([1, 4, 7, 15, 27])('the Kalman update of %i states agrees with the plain formula', (size) => {
  const { call, floats, array } = probe();
  const { gaussian } = seeded(size);
  const stride = 8 * Math.ceil(size / 8);
  const covariance = call.newCovariance(size);
  const [pRe, pIm] = [0, 1].map((part) => floats(call.covariancePart(covariance, part), stride * stride));
  const states = Array.from({ length: size }, (_, i) => i);
  for (const i of states) pRe[i * stride + i] = 1 + i;
  const [re, im] = [Float64Array.from(pRe), Float64Array.from(pIm)];

  for (let step = 0; step < 10; step++) {
    const [hRe, hIm] = [0, 1].map(() => array(stride, (i) => (i < size ? gaussian() : 0)));
    const [xRe, xIm] = [array(stride), array(stride)];
    const total = (term: (j: number) => number) => states.reduce((sum, j) => sum + term(j), 0);
    const uRe = states.map((i) => total((j) => re[i * stride + j] * hRe[j] + im[i * stride + j] * hIm[j]));
    const uIm = states.map((i) => total((j) => im[i * stride + j] * hRe[j] - re[i * stride + j] * hIm[j]));
    const variance = 1 + total((i) => hRe[i] * uRe[i] - hIm[i] * uIm[i]);
    const addresses = [hRe, hIm, xRe, xIm].map(({ byteOffset }) => byteOffset);
    expect(call.observe(covariance, ...addresses) / variance).toBeCloseTo(1, 4);
    for (const i of states) {
      expect(Math.hypot(xRe[i] - uRe[i] / variance, xIm[i] - uIm[i] / variance)).toBeLessThan(1e-4);
      for (const j of states) {
        re[i * stride + j] -= (uRe[i] * uRe[j] + uIm[i] * uIm[j]) / variance;
        im[i * stride + j] -= (uIm[i] * uRe[j] - uRe[i] * uIm[j]) / variance;
      }
    }
    expect(Math.max(...re.map((value, at) => Math.hypot(value - pRe[at], im[at] - pIm[at])))).toBeLessThan(1e-4);
  }
});

describe.each([8000, 11025, 16000, 22050, 44100, 48000, 96000, 192000])('the Hilbert stage at %i Hz', (sampleRate) => {
  const HOP = 100;

  /** Fits a·e^(jωt) + b·e^(−jωt) to its answer to a cosine, with t taken from the lag that it states. */
  function respond(hz: number) {
    const { call, array } = probe();
    const hilbert = call.newHilbert(sampleRate, HOP);
    const decimation = call.hilbertDecimation(hilbert);
    const omega = (2 * Math.PI * hz) / sampleRate;
    const input = array(HOP);
    const sums = { cc: 0, ss: 0, cs: 0, reCos: 0, reSin: 0, imCos: 0, imSin: 0, power: 0, count: 0 };
    let lagSeconds = 0;
    for (let at = 0; at < 0.12 * sampleRate; at += HOP) {
      const first = at - call.hilbertLag(hilbert) * decimation;
      lagSeconds = Math.max(lagSeconds, (at - first) / sampleRate);
      input.forEach((_, n) => (input[n] = Math.cos(omega * (at + n))));
      const count = call.hilbertProcess(hilbert, input.byteOffset);
      for (let i = 0; i < count && at > 0.01 * sampleRate; i++) {
        const [cos, sin] = [Math.cos, Math.sin].map((wave) => wave(omega * (first + i * decimation)));
        const [re, im] = [0, 1].map((part) => call.hilbertOutput(hilbert, i, part));
        const terms = { cc: cos * cos, ss: sin * sin, cs: cos * sin, power: re * re + im * im, count: 1 };
        const products = { reCos: re * cos, reSin: re * sin, imCos: im * cos, imSin: im * sin };
        for (const [name, term] of Object.entries({ ...terms, ...products })) sums[name as keyof typeof sums] += term;
      }
    }
    const { cc, ss, cs } = sums;
    const solve = (c: number, s: number) => [c * ss - s * cs, s * cc - c * cs].map((x) => x / (cc * ss - cs * cs));
    const [[reCos, reSin], [imCos, imSin]] = [solve(sums.reCos, sums.reSin), solve(sums.imCos, sums.imSin)];
    return {
      gain: (reCos + imSin) / 2,
      phase: Math.atan2(imCos - reSin, reCos + imSin),
      image: Math.hypot(reCos - imSin, imCos + reSin) / 2,
      power: sums.power / sums.count,
      stated: (at: number) => call.hilbertGain(hilbert, at),
      topHz: call.hilbertTopHz(hilbert),
      lagSeconds,
    };
  }

  test('passes 300 Hz to its top within 0.02 dB, at the stated delay, with images 58 dB down', () => {
    const { topHz, lagSeconds } = respond(1000);
    expect(topHz).toBeGreaterThanOrEqual(Math.min(4500, sampleRate / 2 - 300));
    expect(lagSeconds).toBeLessThan(0.0035);
    for (const hz of [300, 347, 440, 1013, 2203, topHz - 97, topHz]) {
      const { gain, phase, image } = respond(hz);
      expect(Math.abs(decibels(gain ** 2))).toBeLessThan(0.02);
      expect(Math.abs(phase)).toBeLessThan(1e-3);
      expect(decibels(image ** 2)).toBeLessThan(-58);
    }
  });

  test('states the gain and the image of lower notes within 0.002', () => {
    for (const hz of [27.5, 82.4, 196, 277]) {
      const { gain, image, stated } = respond(hz);
      expect(Math.abs(gain - stated(hz))).toBeLessThan(0.002);
      expect(Math.abs(image - stated(-hz))).toBeLessThan(0.002);
    }
  });

  test.runIf(sampleRate >= 16000)('stops what would alias by 58 dB', () => {
    const { topHz } = respond(1000);
    for (const hz of [topHz + 600, topHz + 811, 7900]) expect(decibels(respond(hz).power)).toBeLessThan(-58);
  });
});

test.each([1, 5, 12])('the NHE alone, started 25 cents off, finds %i harmonics and their pitch', (count) => {
  const { call, array } = probe();
  const hz = 371.3;
  const part = (wave: (angle: number) => number) =>
    array(3000, (n) => {
      let sum = 0;
      for (let m = 1; m <= count; m++) sum += wave((2 * Math.PI * m * hz * n) / 6000 + m * m) / m;
      return sum;
    });
  const amplitudes = array(count);
  const guess = hz * 2 ** (25 / 1200);
  const found = call.estimate(
    part(Math.cos).byteOffset,
    part(Math.sin).byteOffset,
    guess,
    count,
    amplitudes.byteOffset,
  );
  expect(Math.abs(cents(found, hz))).toBeLessThan(0.1);
  amplitudes.forEach((amplitude, m) => expect(Math.abs(decibels((amplitude * (m + 1)) ** 2))).toBeLessThan(0.1));
});

test('the note network and its forward filter give the posterior that PyTorch gives, to 0.03', () => {
  const { call, array } = probe();
  const { rate, samples } = readWav('test/unit/pitch/vector.wav');
  const expected = readFileSync('test/unit/pitch/vector-pytorch.txt', 'utf8').trim().split('\n').map(Number);
  const values = array(samples.length, (n) => samples[n]);
  expect(call.noNoteProbabilities(values.byteOffset, rate, 32)).toBe(expected.length);
  expect(Math.max(...expected) - Math.min(...expected)).toBeGreaterThan(0.95);
  expect(Math.max(...expected.map((probability, frame) => Math.abs(probability - values[frame])))).toBeLessThan(0.03);
});
