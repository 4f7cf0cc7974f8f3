// Sound in, display out: the built engine's own readings, through the tuner's logic.
import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../../host/ui/tuning/settings.js';
import { engineParametersFor } from '../../../host/ui/tuning/engine-parameters.js';
import { Targets } from '../../../host/ui/tuner/targets.js';
import { StrobeBands } from '../../../host/ui/gauge/strobe-bands.js';
import { detuned } from '../../support/readings.js';
import { run } from '../../support/run.js';
import { cents, joined, silence, sum, tone, withNoise } from '../../support/signals.js';
import { follow } from './follow.js';

/** Readings at a node's rate, from a sound in noise. */
async function listen(samples, snrDb = 20) {
  const { readings } = await run(withNoise(samples, snrDb), { mode: 'tuner' });
  return readings.filter((_, index) => index % 2 === 1);
}

const vibrato = (time) => detuned(440, 20 + 50 * Math.sin(2 * Math.PI * 6 * time));
const dipped = (samples) => samples.map((value, n) => ((n / 48000) % 0.5 > 0.45 ? 0 : value));

test.each([
  ['a vibrato that crosses the half-way point', () => tone({ hz: vibrato, seconds: 3 }), 20],
  ['50 ms dips', () => dipped(tone({ hz: 440, seconds: 3 })), 20],
  ['a tone at +49 cents', () => tone({ hz: detuned(440, 49), seconds: 3 }), 0],
])('the name does not flicker on %s', async (_, sound, snrDb) => {
  const { names, shown } = follow(await listen(sound(), snrDb));
  expect(names).toEqual(['A4']);
  expect(shown.some(({ faded }) => faded)).toBe(false);
});

test('466.16 Hz with B♭ transposition is C5, in tune', async () => {
  const { names, last } = follow(await listen(tone({ hz: 466.16, seconds: 1 })), { transposition: 2 });
  expect(names).toEqual(['C5']);
  expect(Math.abs(last.cents)).toBeLessThan(0.1);
});

test('on a stiff string that starts sharp and dies away, the needle settles without jitter', async () => {
  const hz = (time) => detuned(82.407, -6 + 10 * Math.exp(-4 * time));
  const { names, shown } = follow(await listen(tone({ hz, seconds: 3, stretch: 1e-4, decay: 0.8, seed: 1 })));
  const late = shown.filter(({ time }) => time > 1.2).map(({ cents }) => cents);
  expect(names).toEqual(['E2']);
  expect(Math.max(...late.map((cents) => Math.abs(cents + 6)))).toBeLessThan(1);
  expect(Math.max(...late.slice(1).map((cents, index) => Math.abs(cents - late[index])))).toBeLessThan(0.1);
});

test('the strobe turns once a second in its first band on a string that is 1 Hz sharp', async () => {
  const readings = await listen(tone({ hz: 111, seconds: 3, stretch: 1e-4, seed: 1 }));
  const strobe = new StrobeBands();
  for (const reading of readings.slice(-101)) strobe.update(reading, 110);
  expect(strobe.bands.map(({ cycles }) => cycles)).toEqual([2, 4, 8].map((cycles) => expect.closeTo(cycles, 1)));
});

test.each([
  ['a low E that is a fifth flat', 55],
  ["the high E's harmonic at the fifth fret", 1318.5],
])("within a guitar's range, %s is read where it is", async (_, hz) => {
  const range = engineParametersFor(new Targets({ ...DEFAULT_SETTINGS, instrument: 'guitar' }));
  const { readings } = await run(withNoise(tone({ hz, seconds: 1 }), 20), { mode: 'tuner', ...range });
  expect(Math.abs(cents(readings.at(-1).frequency, hz))).toBeLessThan(1);
});

test.each([
  ['F2', 87.31],
  ['A2', 110],
  ['D3', 146.83],
  ['F3', 174.61],
])(
  'the timpani preset shows a kettledrum at %s as that drum, 20 cents flat, and seeks no strum',
  async (name, target) => {
    const targets = new Targets({ ...DEFAULT_SETTINGS, instrument: 'timpani' });
    const [principal, ...modes] = [1, 1.5, 1.98, 2.44, 2.9].map((ratio, k) =>
      tone({ hz: ratio * detuned(target, -20), seconds: 2, partials: [0.1 / (1 + k)], decay: 1.5 + k / 2, seed: k }),
    );
    const sound = withNoise(joined(silence(0.5), sum(principal, ...modes)), 30);
    const { readings } = await run(sound, { mode: 'tuner', ...engineParametersFor(targets) });
    const { names, last } = follow(readings, { instrument: 'timpani' });
    expect(names).toEqual([name]);
    expect(Math.abs(last.cents + 20)).toBeLessThan(5);
    expect([targets.voices, targets.harmonic(220)]).toEqual([[], undefined]);
  },
);
