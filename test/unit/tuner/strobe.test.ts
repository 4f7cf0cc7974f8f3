import { expect, test } from 'vitest';
import { StrobeBands } from '../../../host/ui/gauge/strobe-bands.js';
import { readingsOf } from '../../support/readings.js';

function strobe(readings, targetHz) {
  const motion = new StrobeBands();
  for (const reading of readings) motion.update(reading, targetHz);
  return { cycles: motion.bands.map(({ cycles }) => cycles), contrasts: motion.bands.map(({ contrast }) => contrast) };
}
const near = (...values) => values.map((value) => expect.closeTo(value, 3));
/** Two seconds from the first reading to the last, a day into the context's clock. */
const played = (hz, more = {}) => readingsOf({ hz, seconds: 2.02, start: 86_400, ...more });

test('each band turns at its partial’s beat rate: forwards when sharp, backwards when flat', () => {
  expect(strobe(played(110.5), 110).cycles).toEqual(near(1, 2, 4));
  expect(strobe(played(109.9), 110).cycles).toEqual(near(-0.2, -0.4, -0.8));
});

test('a stiff string that is in tune stands still in every band', () => {
  expect(strobe(played(110, { inharmonicity: 4e-4 }), 110).cycles).toEqual(near(0, 0, 0));
});

test('the strobe follows the phase, not the frequency', () => {
  const readings = played(110.5).map((reading) => ({ ...reading, frequency: 110 }));
  expect(strobe(readings, 110).cycles).toEqual(near(1, 2, 4));
});

test('a high note drifts more slowly, and a beat too fast to follow fades out', () => {
  expect(strobe(played(1762), 1760).cycles).toEqual(near(1, 2, 4));
  expect(strobe(played(445), 440).contrasts).toEqual(near(0.9, 0.4, 0));
});
