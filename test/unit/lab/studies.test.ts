// The Lab's results on captures with known ground truth.
import { expect, test } from 'vitest';
import { PAPERS, paperOf, type EstimatorId } from '../../../host/page/lab/catalogue.js';
import { axisFor } from '../../../host/page/lab/plot.js';
import { runStudy } from '../../../host/page/lab/studies/index.js';
import { cents, decibels, RATE, tone, withNoise } from '../../support/signals.js';

const ESTIMATORS = PAPERS.flatMap(({ estimators }) => Object.keys(estimators) as EstimatorId[]);
const seconds = 0.2;
const sine = tone({ hz: 440, seconds, partials: [0.5] }).map((value) => Math.round(value * 2 ** 23) / 2 ** 23);
const stiff = withNoise(tone({ hz: 441, seconds, stretch: 8e-4, seed: 1 }), 50);

const numberIn = (text: string) => Number(text.replace('−', '-').match(/-?[\d.]+/)?.[0]);

async function study(estimator: EstimatorId, samples: Float32Array) {
  const order = paperOf(estimator).order.initial;
  const { figures, warnings } = await runStudy({
    estimator,
    order,
    snrDb: 0,
    seed: 0,
    clip: { samples, sampleRate: RATE },
  });
  return {
    warnings,
    figures: Object.fromEntries(figures.map(([label, value, meaning]) => [label, { value, meaning }])),
  };
}

test.each([
  [440, 440],
  [440, 440 + 4e-7],
  [-1e-9, -1e-9],
  [0, 0],
])('the axis for %d to %d has ends that differ in five figures', (low, high) => {
  const [from, to] = axisFor(low, high).map((end) => Number(end.toPrecision(5)));
  expect(from).toBeLessThan(low);
  expect(to).toBeGreaterThan(high);
});

test.each(ESTIMATORS)('%s has no doubt of a sine, and gives its level', async (estimator) => {
  const { figures, warnings } = await study(estimator, sine);
  expect(warnings).toEqual([]);
  expect(numberIn(figures['Input level'].value)).toBeCloseTo(decibels(0.5 ** 2 / 2), 1);
});

test('the NMSE lists one sinusoid for one, and each partial with its level', async () => {
  expect((await study('nmse', sine)).figures['Sinusoids found'].value).toBe('1');
  const partials = [0.3, 0.03, 0.003];
  const { figures } = await study('nmse', withNoise(tone({ hz: 300, seconds, partials }), 70));
  expect(figures['Sinusoids found'].value).toBe('3');
  partials.forEach((amplitude, k) => {
    const { value, meaning } = figures[`Sinusoid ${k + 1}`];
    expect(numberIn(value)).toBeCloseTo(300 * (k + 1), 0);
    expect(numberIn(meaning)).toBeCloseTo(decibels(amplitude ** 2 / 2), 0);
  });
});

test.each(['nhe', 'adaptiveComb', 'kalmanBucy', 'arRls', 'arEkf'] as const)(
  '%s reads a stiff string within 11 cents, or says where its first partial is',
  async (estimator) => {
    const { figures, warnings } = await study(estimator, stiff);
    const partial = warnings.find((doubt) => doubt.startsWith('The first partial is at'));
    const error = Math.abs(cents(numberIn(partial ?? figures['Median pitch'].value), 441));
    expect(error).toBeLessThan(partial ? 2 : 11);
  },
);

test('a voice with vibrato is not taken for a stiff string', async () => {
  const hz = (time: number) => 220 * 2 ** ((40 * Math.sin(35 * time)) / 1200);
  expect((await study('nhe', withNoise(tone({ hz, seconds }), 30))).warnings).toEqual([]);
});

test.each(['odeEkf', 'odeKalman'] as const)('%s gives no period for a sound that it misses', async (estimator) => {
  const { figures, warnings } = await study(
    estimator,
    tone({ hz: 220, seconds, partials: [0.1, 0.2, 0.15, 0.2], seed: 2 }),
  );
  expect(warnings).toEqual([expect.stringMatching(/explains \d+ % of the input\. An orbit has one maximum/)]);
  expect(figures.Period.value).not.toMatch(/\d/);
});

test('a comb reports its pitch and its bandwidths, and warns when its passbands overlap', async () => {
  const { figures, warnings } = await study('constantBw', withNoise(tone({ hz: 110, seconds }), 30));
  expect(numberIn(figures['Median pitch'].value)).toBeCloseTo(110, 0);
  expect(figures['First tooth'].value).toMatch(/Hz wide$/);
  expect(warnings).toEqual([expect.stringContaining('leak into each other')]);
});
