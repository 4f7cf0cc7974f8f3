import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stretchCurve } from '../../../host/music/index.js';
import { between } from '../../support/arbitrary.js';
import { cents } from '../../support/signals.js';
import { SUGGESTED_KEYS as DOZEN } from '../../../host/page/common/piano-keys.js';
import { INTERVALS, worstBeat } from './pianos.js';

/** From a concert grand to a small upright. */
const pianos = fc.tuple(between(1e-4, 8e-4), between(-0.1, -0.04), between(2.2e-4, 4e-4), between(0.085, 0.1)).map(
  ([bass, fall, treble, rise]) =>
    (midi) =>
      bass * Math.exp(fall * (midi - 21)) + treble * Math.exp(rise * (midi - 60)),
);
const measure = (truth) => DOZEN.map((midi) => ({ midi, inharmonicity: truth(midi) }));

test.each(Object.keys(INTERVALS))('from a dozen keys, every %s is within 0.2 cent of pure', (style) => {
  const property = fc.property(pianos, (truth) => {
    expect(worstBeat(stretchCurve(measure(truth), { style }), truth, style)).toBeLessThan(0.2);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('an outlier key is flagged, and moves no target by more than half a cent', () => {
  const property = fc.property(pianos, fc.nat(11), fc.constantFrom(0.1, 0.25, 4, 9), (truth, index, factor) => {
    const measured = measure(truth);
    const right = stretchCurve(measured);
    measured[index].inharmonicity *= factor;
    const curve = stretchCurve(measured);
    expect(curve.filter(({ outlier }) => outlier).map(({ midi }) => midi)).toEqual([DOZEN[index]]);
    expect(Math.max(...curve.map((key, at) => Math.abs(key.cents - right[at].cents)))).toBeLessThan(0.5);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('every style keeps A4, rises all the way, and has no kink', () => {
  const property = fc.property(pianos, fc.constantFrom('mixed', ...Object.keys(INTERVALS)), (truth, style) => {
    const curve = stretchCurve(measure(truth), { style, a4: 442 });
    expect([curve.length, curve[0].midi, curve[48].frequency]).toEqual([88, 21, 442]);
    const steps = curve.slice(1).map(({ frequency }, index) => cents(frequency, curve[index].frequency) - 100);
    expect(Math.min(...steps)).toBeGreaterThan(0);
    expect(Math.max(...steps.slice(13, 60).map((step, index) => Math.abs(step - steps[index + 12])))).toBeLessThan(0.2);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('whatever is measured, every target is a frequency', () => {
  const key = fc.record({
    midi: fc.integer({ min: 21, max: 108 }),
    inharmonicity: between(-6, -1).map((x) => 10 ** x),
  });
  const property = fc.property(fc.array(key, { maxLength: 20 }), (measured) => {
    expect(stretchCurve(measured).every(({ frequency }) => frequency > 10 && frequency < 20000)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test.each([
  [[{ midi: 20, inharmonicity: 1e-4 }], {}, /measured\[0\].midi must be a whole number from 21 to 108/],
  [[{ midi: 60, inharmonicity: 0 }], {}, /measured\[0\].inharmonicity must be/],
  [[null], {}, /measured\[0\].midi/],
  [{}, {}, /measured must be an array/],
  [[], { style: '8:4' }, /style must be one of mixed, 2:1/],
  [[], { a4: 44 }, /a4 must be/],
])('bad input is named: %j %j', (measured, options, message) => {
  expect(() => stretchCurve(measured, options)).toThrow(message);
});
