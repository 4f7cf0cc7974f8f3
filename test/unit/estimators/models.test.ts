import { beforeAll, describe, expect, test } from 'vitest';
import { compileProbe } from '../../support/probe.js';
import { seeded } from '../../support/signals.js';

type Pair = number[];

const DELTA = 1e-6;
const times = ([a, b]: Pair, [c, d]: Pair) => [a * c - b * d, a * d + b * c];
const plus = ([a, b]: Pair, [c, d]: Pair) => [a + c, b + d];
const distance = ([a, b]: Pair, [c, d]: Pair) => Math.hypot(a - c, b - d);
const polar = (radius: number, angle: number) => [radius * Math.cos(angle), radius * Math.sin(angle)];

let instantiate: Awaited<ReturnType<typeof compileProbe>>;
beforeAll(async () => {
  instantiate = await compileProbe('test/unit/estimators/models.probe.ts');
});

function open() {
  const { call, doubles } = instantiate();
  const buffer = doubles(call.buffer(), 128);
  const exchange = (input: Pair[], count: number, action: () => void) => {
    buffer.set(input.flat());
    action();
    return Array.from({ length: count }, (_, i) => [buffer[2 * i], buffer[2 * i + 1]]);
  };
  return { call, exchange };
}

/** The derivative of `f` by each state, by central differences along the real axis. */
const differences = (f: (x: Pair[]) => Pair[], x: Pair[]) =>
  x.map((_, j) => {
    const [above, below] = [DELTA, -DELTA].map((step) => f(x.with(j, plus(x[j], [step, 0]))));
    return above.map((value, i) => value.map((part, k) => (part - below[i][k]) / (2 * DELTA)));
  });

function randomState(size: number, real: boolean) {
  const { uniform } = seeded(size);
  return Array.from({ length: size }, () =>
    real ? [2 * uniform() - 1, 0] : polar(0.9 + 0.1 * uniform(), 6 * uniform()),
  );
}

describe('Jacobians agree with finite differences', () => {
  test.each([
    ['companion', [1, 2, 6, 11], false],
    ['nmse', [1, 5], false],
    ['kalmanBucy', [4], false],
    ['arEkf', [3], true],
    ['odeEkf', [1, 2, 3], true],
    ['odeKalman', [2], true],
  ] as const)('%s, as it acts on the covariance', (name, orders, real) => {
    for (const order of orders) {
      const { call, exchange } = open();
      const filter = call[name](order);
      const size = call.sizeOf(filter);
      const state = randomState(size, real);
      const advance = (x: Pair[]) => exchange(x, size, () => call.advance(filter));
      const columns = differences(advance, state);
      advance(state);
      // With P = v·vᴴ, F·P·Fᴴ is the outer product of F·v. Every pair of states pins down every entry of F.
      let worst = 0;
      for (let a = 0; a < size; a++) {
        for (let b = 0; b <= a; b++) {
          const moved = columns[a].map((value, i) => plus(value, columns[b][i]));
          moved.forEach((left, i) => {
            exchange([], size, () => call.propagate(filter, a, b, i)).forEach((entry, j) => {
              const expected = times(left, [moved[j][0], -moved[j][1]]);
              worst = Math.max(worst, distance(entry, expected) / (1 + Math.hypot(...expected)));
            });
          });
        }
      }
      expect(worst).toBeLessThan(1e-6);
    }
  });

  test("the harmonic EKF's measurement", () => {
    const { call, exchange } = open();
    const filter = call.arEkf(4);
    const size = call.sizeOf(filter);
    const state = randomState(size, true);
    const measure = (x: Pair[]) => exchange(x, size + 1, () => call.measure(filter));
    const gradient = measure(state);
    differences(measure, state).forEach((column, j) => expect(distance(column[size], gradient[j])).toBeLessThan(1e-7));
  });

  test.each([
    ["the modal NHE's measurement", 5, 1],
    ["the modal NMSE's measurement", 3, 3],
  ])('%s', (_, lines, oscillators) => {
    const { call, exchange } = open();
    const filter = call.modal(lines, oscillators);
    const pairs = lines + 1 + oscillators;
    const measure = (x: number[]) => exchange([x], pairs + 1, () => call.measureModal(filter, 0.7)).flat();
    const state = randomState(pairs, false).flat();
    measure(state)
      .slice(0, 2 * pairs)
      .forEach((slope, j) => {
        const [above, below] = [DELTA, -DELTA].map((step) => measure(state.with(j, state[j] + step))[2 * pairs]);
        expect(slope).toBeCloseTo((above - below) / (2 * DELTA), 7);
      });
  });
});

test.each([0, 1])('the paired covariance agrees with full matrices, with and without a pending update', (isApplied) => {
  const { call, exchange } = open();
  const [pairs, time] = [4, 2.5];
  const input = randomState(2 * pairs, false);
  const [g, h] = [input.slice(0, pairs).flat(), input.slice(pairs).flat()];
  for (let i = 0; i < pairs; i++) {
    const turned = h.with(2 * i + 1, h[2 * i + 1] + time * h[2 * i]);
    const overlap = g.reduce((sum, value, k) => sum + value * turned[k], 0);
    const inner = turned.map((value, k) => (k + 1) * value - g[k] * overlap);
    const expected = inner.with(2 * i, inner[2 * i] + time * inner[2 * i + 1]);
    const found = exchange(input, pairs, () => call.pairedProduct(pairs, i, time, isApplied)).flat();
    found.forEach((value, k) => expect(value).toBeCloseTo(expected[k], 12));
  }
});

/** α(i) as a polynomial in γ, from the product of each subset of i of the roots γ … γ^M. */
function expand(harmonics: number) {
  const alphas = Array.from({ length: harmonics }, () => Array((harmonics * (harmonics + 1)) / 2 + 1).fill(0));
  for (let subset = 1; subset < 2 ** harmonics; subset++) {
    const powers = alphas.map((_, bit) => bit + 1).filter((m) => subset & (1 << (m - 1)));
    alphas[powers.length - 1][powers.reduce((sum, m) => sum + m)] += powers.length % 2 ? 1 : -1;
  }
  return alphas;
}

test("the direct expansion gives the paper's example, α(5) for 11 harmonics", () => {
  expect(expand(11)[4].slice(14, 31)).toEqual([0, 1, 1, 2, 3, 5, 7, 10, 12, 16, 19, 23, 25, 29, 30, 32, 32]);
});

test.each([
  ['lemmas 1 and 2', 0],
  ['corollaries 1 and 2', 1],
])('%s agree with direct expansion, for odd and even M', (_, byCorollaries) => {
  const { call, exchange } = open();
  const gamma = polar(0.99, 0.23);
  const evaluate = (polynomial: number[]) =>
    polynomial.reduceRight((sum, term) => plus(times(sum, gamma), [term, 0]), [0, 0]);
  for (let harmonics = 1; harmonics <= 12; harmonics++) {
    const alphas = expand(harmonics);
    const slopes = alphas.map((alpha) => alpha.map((term, power) => term * power).slice(1));
    const found = exchange([gamma], 2 * harmonics, () => call.predictor(harmonics, byCorollaries));
    [...alphas, ...slopes].forEach((polynomial, i) =>
      expect(distance(found[i], evaluate(polynomial))).toBeLessThan(1e-9),
    );
  }
});
