// Sound in, targets out.
import { expect, test } from 'vitest';
import { noteFrequency, stretchCurve } from '../../../host/music/index.js';
import { SUGGESTED_KEYS } from '../../../host/page/common/piano-keys.js';
import { StrobeBands } from '../../../host/ui/gauge/strobe-bands.js';
import { detuned } from '../../support/readings.js';
import { cents, joined, RATE, sawtooth, silence, tone, whiteNoise, withNoise } from '../../support/signals.js';
import { INTERVALS, worstBeat } from '../music/pianos.js';
import { listen } from './listen.js';

const truth = (midi: number) => 5e-4 * 0.93 ** (midi - 21) + 3.3e-4 * 1.093 ** (midi - 60);
const struck = (hz: number, stretch: number, seconds = 1.8) =>
  withNoise(tone({ hz, stretch, seconds, partials: sawtooth(12), decay: 0.4, seed: 1 }), 30);

test('a dozen struck keys give a curve whose intervals are all within 0.2 cent of pure', async () => {
  const measured = [];
  for (const midi of SUGGESTED_KEYS) {
    const hz = detuned(noteFrequency(midi), -7);
    const { record } = await listen(struck(hz, truth(midi)));
    expect(record.midi).toBe(midi);
    expect(Math.abs(cents(record.frequency, hz))).toBeLessThan(midi < 57 ? 10 : 0.1);
    measured.push(record);
  }
  for (const style of Object.keys(INTERVALS)) {
    expect(worstBeat(stretchCurve(measured, { style }), truth, style), style).toBeLessThan(0.2);
  }
});

test('a bass key is tuned by its sixth partial, on the needle and the strobe, even if its B is off the curve', async () => {
  const target = stretchCurve([])[29 - 21];
  const sixth = (b: number) => 6 * Math.sqrt((1 + 36 * b) / (1 + b));
  const b = 2 * target.inharmonicity;
  const sixthHz = target.frequency * sixth(target.inharmonicity);
  const { shown } = await listen(struck((sixthHz + 0.5) / sixth(b), b, 3));
  expect(shown.at(-1).note.cents).toBeCloseTo(cents(sixthHz + 0.5, sixthHz), 0);
  const strobe = new StrobeBands();
  for (const { reading } of shown.slice(-101)) strobe.update(reading, target.frequency, 6);
  expect(strobe.bands[0].cycles).toBeCloseTo(1, 1);
});

const brief = (hz: number, stretch: number, seconds: number) =>
  withNoise(joined(silence(0.3), tone({ hz, stretch, seconds, partials: sawtooth(6), decay: 4 }), silence(1)), 40);

test('a treble key that is over in a moment is measured', async () => {
  const top = await listen(brief(3990, 1e-2, 0.35));
  expect([top.record.midi, top.rejections]).toEqual([107, []]);
  expect(Math.abs(cents(top.record.frequency, 3990))).toBeLessThan(1);
  const { record } = await listen(brief(880, 2e-3, 0.9));
  expect(record.inharmonicity / 2e-3).toBeCloseTo(1, 1);
});

test('a strike that cannot be measured is rejected, with its key and the reason', async () => {
  const wavering = tone({ hz: (time) => detuned(220, 30 * Math.sin(35 * time)), seconds: 2 });
  const knock = joined(silence(0.5), whiteNoise(0.03 * RATE, 0.2), silence(1.2));
  expect((await listen(brief(440, 7e-4, 0.4))).rejections).toEqual([{ midi: 69, fault: 'brief' }]);
  expect((await listen(withNoise(wavering, 30))).rejections).toEqual([{ midi: 57, fault: 'unsteady' }]);
  expect((await listen(withNoise(knock, 40))).rejections).toEqual([{ fault: 'brief' }]);
});

test('a voice is not measured', async () => {
  const hz = (time: number) => detuned(220, 30 * Math.sin(35 * time));
  expect((await listen(withNoise(tone({ hz, seconds: 2 }), 30))).record).toEqual({});
});
