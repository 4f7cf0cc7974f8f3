import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Digits } from '../../../host/ui/gauge/digits.js';
import { between } from '../../support/arbitrary.js';
import { detuned, readingsOf } from '../../support/readings.js';
import { follow } from './follow.js';

const inDip = (time) => time > 0.5 && time % 0.5 < 0.05;

describe('the name does not flicker', () => {
  test('under vibrato: it is right from the start up to ±50 cents, and within half a second up to ±100', () => {
    const property = fc.property(
      between(4, 8),
      between(0, 100),
      between(-30, 30),
      between(0, 7),
      (rate, depth, offset, phase) => {
        const hz = (time) => detuned(440, offset + depth * Math.sin(2 * Math.PI * rate * time + phase));
        const { shown, last, names } = follow(readingsOf({ hz, seconds: 2 }));
        expect(names.length).toBeLessThanOrEqual(depth <= 50 ? 1 : 2);
        expect(new Set(shown.filter(({ time }) => time > 0.5).map(({ target }) => target.label))).toEqual(
          new Set(['A4']),
        );
        expect(Math.abs(last.cents - offset)).toBeLessThan(3);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test.each([0, 220, 293.7, 415.3, 880])('through 50 ms dips to %f Hz', (dip) => {
    const { names, shown } = follow(readingsOf({ hz: (time) => (inDip(time) ? dip : 440), seconds: 3 }));
    expect(names).toEqual(['A4']);
    expect(shown.some(({ faded }) => faded)).toBe(false);
  });

  test.each([49, 50, -49])('on a tone at %i cents that scatters across the half-way point', (offset) => {
    expect(follow(readingsOf({ hz: detuned(440, offset), seconds: 10, uncertainty: 3 })).names).toHaveLength(1);
  });

  test('on blips in silence', () => {
    expect(follow(readingsOf({ hz: (time) => (inDip(time) ? 300 : 0), seconds: 3 })).names).toEqual([]);
  });
});

describe('the name follows', () => {
  test.each([
    ['A5', 1200, 0.07],
    ['D4', -700, 0.07],
    ['B4', 200, 0.07],
    ['A♯4', 100, 0.17],
  ])('a change to %s (%i cents) within %f s, with its cents right at once', (label, step, seconds) => {
    const { names, firstTime, shown } = follow(
      readingsOf({ hz: (time) => detuned(440, time < 1 ? 0 : step), seconds: 2 }),
    );
    expect(names).toEqual(['A4', label]);
    expect(firstTime(label) - 1).toBeLessThan(seconds);
    expect(shown.find(({ target }) => target?.label === label).cents).toBeCloseTo(0, 1);
  });

  test.each([100, 400])('a peg turned at %i cents a second, through each note once', (speed) => {
    const { names } = follow(readingsOf({ hz: (time) => detuned(110, Math.min(300, speed * time)), seconds: 4 }));
    expect(names).toEqual(['A2', 'A♯2', 'B2', 'C3']);
  });

  test('the end of a note: it fades, is held, and clears', () => {
    const { shown } = follow(readingsOf({ hz: (time) => (time < 1 ? 440 : 0), seconds: 4 }));
    const at = (seconds) => shown.find(({ time }) => time >= seconds);
    expect([at(1.1).faded, at(1.5).faded, at(2.9).target.label, at(3.1).target]).toEqual([
      false,
      true,
      'A4',
      undefined,
    ]);
  });

  test('a clock that starts again', () => {
    const readings = [...readingsOf({ hz: 440, seconds: 1, start: 100 }), ...readingsOf({ hz: 445, seconds: 0.2 })];
    expect(follow(readings).last.frequency).toBeCloseTo(445, 2);
  });
});

describe('strings', () => {
  test.each([
    ['guitar', 82.41, -180, 'E2', 6],
    ['guitar', 246.94, 120, 'B3', 2],
    ['ukulele', 392, -40, 'G4', 4],
    ['bass-5', 30.868, 10, 'B0', 5],
  ])('%s: %f Hz, %i cents off, is %s', (instrument, hz, offset, label, string) => {
    const { last } = follow(readingsOf({ hz: detuned(hz, offset), seconds: 1 }), { instrument });
    expect(last).toMatchObject({ target: { label, string }, cents: expect.closeTo(offset, 0) });
  });

  test('a locked string stays the target when another is nearer', () => {
    const { last } = follow(readingsOf({ hz: 110, seconds: 1 }), { instrument: 'guitar' }, 6);
    expect(last).toMatchObject({ target: { label: 'E2' }, cents: expect.closeTo(500, 1), verdict: 'sharp' });
  });

  test('a violin in Pythagorean tuning has pure fifths', () => {
    const settings = { instrument: 'violin', temperament: 'pythagorean', a4: 442 };
    expect(follow(readingsOf({ hz: (442 * 4) / 9, seconds: 1 }), settings).last.cents).toBeCloseTo(0, 2);
  });
});

test('the verdict does not flicker at the edge of being in tune', () => {
  const { shown } = follow(readingsOf({ hz: detuned(440, 2), seconds: 10, uncertainty: 0.4 }));
  expect(new Set(shown.filter(({ time }) => time > 2).map(({ verdict }) => verdict))).toEqual(new Set(['in-tune']));
});

test.each([0.5, 1, 2, 5])('within ±%f cents, no verdict on a beating string lasts under 0.4 s', (tolerance) => {
  const property = fc.property(between(-1.5, 1.5), between(0, 2), between(0.5, 4), (edge, depth, rate) => {
    const hz = (time) => detuned(110, edge * tolerance + depth * Math.sin(2 * Math.PI * rate * time));
    const shown = follow(readingsOf({ hz, seconds: 4 }), { tolerance }).shown.filter(({ verdict }) => verdict);
    const changes = shown.filter(({ verdict }, index) => verdict !== shown[index - 1]?.verdict);
    changes.slice(1).forEach(({ time }, index) => expect(time - changes[index].time).toBeGreaterThan(0.39));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
  const verdictAt = (cents) => follow(readingsOf({ hz: detuned(110, cents), seconds: 1 }), { tolerance }).last.verdict;
  expect([-1.1, -0.9, 0.9, 1.1].map((edge) => verdictAt(edge * tolerance))).toEqual([
    'flat',
    'in-tune',
    'in-tune',
    'sharp',
  ]);
});

test('the verdict never contradicts the figure beside it', () => {
  const property = fc.property(between(-4, 4), between(0, 9), between(0.2, 3), (centre, depth, rate) => {
    const hz = (time) => detuned(110, centre + depth * Math.sin(2 * Math.PI * rate * time));
    const digits = new Digits();
    for (const note of follow(readingsOf({ hz, seconds: 4 })).shown.filter(({ verdict }) => verdict)) {
      const figure = Number(digits.write(note).cents.replace('−', '-'));
      const agrees = { flat: figure <= -2, 'in-tune': Math.abs(figure) <= 2.5, sharp: figure >= 2 };
      expect(agrees[note.verdict], `${note.verdict} at ${figure}`).toBe(true);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

describe('digits', () => {
  const written = (played) => {
    const digits = new Digits();
    const { shown } = follow(readingsOf({ hz: detuned(440, 7.25), seconds: 4, ...played }));
    return shown.filter(({ time }) => time > 1).map((note) => digits.write(note));
  };

  test.each([
    [0.0005, '+7.25', '441.846'],
    [0.02, expect.stringMatching(/^\+7\.[23]$/), expect.stringMatching(/^441\.8[45]$/)],
    [3, expect.stringMatching(/^\+\d$/), expect.stringMatching(/^44[12]$/)],
  ])('an uncertainty of %f cents', (uncertainty, cents, hz) => {
    expect(written({ uncertainty }).at(-1)).toEqual({ cents, hz });
  });

  test('a note that wanders gets whole cents, however small the uncertainty of each reading', () => {
    for (const { cents } of written({ hz: (time) => detuned(440, 7 + 3 * Math.sin(30 * time)) }))
      expect(cents).toBe('+7');
  });
});
