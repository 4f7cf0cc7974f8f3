import { describe, expect, test } from 'vitest';
import {
  atRms,
  cents,
  fromDecibels,
  joined,
  RATE,
  sawtooth,
  silence,
  sum,
  tone,
  whiteNoise,
  withNoise,
} from '../../support/signals.js';
import { hum, onePole, reverberant, shareNear, tune } from './listening.js';

const E2 = 82.407;
const levels = (...decibels: number[]) => decibels.map((db) => 0.2 * fromDecibels(db));

describe('the octave', () => {
  test.each([1, 2, 3])('low E with its fundamental 30 dB down and a strong fourth partial (%i)', async (seed) => {
    const partials = levels(-30, -10, -14, 0, -16, -18, -24, -14);
    const { between } = await tune(withNoise(tone({ hz: E2, seconds: 1.5, partials, decay: 1, seed }), 30, seed));
    expect(shareNear(between(0.12), E2, 5)).toBe(1);
  });

  describe.each([41.2, E2, 146.8, 329.6, 880])('at %f Hz holds through the whole decay', (hz) => {
    const pluck = (partials: number[]) => tone({ hz, seconds: 3, partials, decay: 1, stretch: 1e-4, seed: 4 });
    const check = async (sound: Float32Array) => {
      const { between } = await tune(sum(sound, whiteNoise(sound.length, 5e-4)));
      expect(shareNear(between(0.25), hz)).toBe(1);
    };
    test('with weak odd partials', () => check(pluck(levels(-22, 0, -24, -5, -28, -10, -32, -14))));
    test('in a reverberant room', () => check(reverberant(pluck(sawtooth(12)), 1, 5)));
    test('through a microphone that cuts the bass', () =>
      check(atRms(onePole(pluck(sawtooth(16)), 'high', 300, 3), 0.05)));
  });

  describe.each([8000, 11025, 16000, 22050, 44100, 96000, 192000])('at %i samples a second', (sampleRate) => {
    test.each([440, 1318.5, 2637, 4186].filter((hz) => hz < 0.45 * sampleRate))(
      'a near-pure tone at %f Hz in noise is not read as a half or a third',
      async (hz) => {
        const sound = withNoise(tone({ hz, seconds: 1, sampleRate, partials: [0.2, 0.003] }), 5, hz);
        const { between } = await tune(sound, { sampleRate });
        expect(shareNear(between(0.15), hz, 5)).toBe(1);
        expect(between(0).filter(({ frequency }) => frequency > 0 && Math.abs(cents(frequency, hz)) > 50)).toEqual([]);
      },
    );
  });

  test.each([27.5, 55, 110, 261.6])(
    'a bright string at %f Hz with 50 stretched partials reads its first',
    async (hz) => {
      const partials = Array.from({ length: 50 }, (_, i) => 0.04 / Math.sqrt(i + 1));
      const { between, engine } = await tune(
        withNoise(tone({ hz, seconds: 1, partials, stretch: 4e-4, decay: 0.5, seed: 2 }), 30),
      );
      expect(shareNear(between(0.25), hz, 3)).toBe(1);
      expect(Math.abs(cents(engine.reading.frequency, hz))).toBeLessThan(0.2);
      expect(engine.reading.inharmonicity / 4e-4).toBeCloseTo(1, 1);
    },
  );

  test.each([146.8, 233.1, 587.3])('a reed at %f Hz, with no even partials and a strong third', async (hz) => {
    const partials = levels(-6, -45, 0, -40, -5, -30, -9, -25, -14, -22, -18);
    const { between } = await tune(withNoise(tone({ hz, seconds: 1, partials, seed: 3 }), 15));
    expect(shareNear(between(0.1), hz, 3)).toBe(1);
  });
});

describe('mains hum', () => {
  describe.each([27.5, 30.868, 41.203, 48.999, 61.735])('is not taken for a note at %f Hz', (hz) => {
    test.each([0, 50, 60])('with hum at %i Hz', async (mains) => {
      const note = joined(silence(1), tone({ hz, seconds: 2.5, decay: 0.4, seed: 1 }));
      const { between } = await tune(sum(note, mains ? hum(mains, 3.5) : silence(0), whiteNoise(note.length, 2e-4)));
      expect(shareNear(between(1.25), hz, 10)).toBe(1);
    });
  });
});

describe.each(['tuner', 'speech'] as const)('in %s mode', (mode) => {
  const white = whiteNoise(4 * RATE, 0.05, 3);
  const pink = sum(
    white,
    ...[20, 80, 320, 1280, 5120].map((hz) => atRms(onePole(whiteNoise(white.length, 1, hz), 'low', hz), 0.05)),
  );
  test.each([
    ['silence', silence(2)],
    ['DC', silence(2).fill(0.5)],
    ['white noise', white],
    ['pink noise', pink],
    ['brown noise', atRms(onePole(white, 'low', 10), 0.1)],
    ['brown noise that starts after silence', joined(silence(1), atRms(onePole(white, 'low', 10), 0.1))],
  ])('%s gives no reading', async (_, sound) => {
    const { readings } = await tune(sound, { mode });
    expect(readings.filter(({ frequency }) => frequency > 0).map(({ time }) => time)).toEqual([]);
  });

  test.each([49.9, 50, 60, 60.1])('hum at %f Hz gives no reading after its first second', async (mains) => {
    const { between } = await tune(hum(mains, 4), { mode });
    expect(
      between(1)
        .filter(({ frequency }) => frequency > 0)
        .map(({ time }) => time),
    ).toEqual([]);
  });

  describe.each(mode === 'tuner' ? [55, E2, 196, 660] : [110, 220])('a leap with no gap from or to %f Hz', (low) => {
    test.each([
      ['up an octave', 1, 2],
      ['down an octave', 2, 1],
      ['up a fifth', 1, 1.4983],
      ['down a fifth', 1.4983, 1],
    ])('%s is read within 100 ms', async (_, from, to) => {
      for (const at of [0.6, 0.607, 0.615]) {
        const sound = tone({ hz: (time) => low * (time < at ? from : to), seconds: 1.1, seed: 6 });
        const { between } = await tune(withNoise(sound, 25), { mode });
        expect(shareNear(between(0.2, at), low * from)).toBe(1);
        expect(shareNear(between(at + 0.1), low * to)).toBe(1);
      }
    });
  });
});

test('plucks over distant talk hold, then clear', async () => {
  const syllables = (time: number) => Math.max(0, Math.sin(2 * Math.PI * 3.3 * time));
  const voice = tone({
    hz: (time) => 150 + 35 * Math.sin(9 * time),
    seconds: 4,
    partials: sawtooth(14, 0.012),
    seed: 7,
  });
  const talk = reverberant(
    voice.map((sample, n) => sample * syllables(n / RATE)),
    0.6,
    8,
  );
  const pluck = joined(silence(0.5), tone({ hz: 110, seconds: 2, decay: 1, seed: 2 }));
  const { between } = await tune(sum(talk, pluck, whiteNoise(talk.length, 3e-4)));
  expect(shareNear(between(0.62, 2.5), 110, 15)).toBe(1);
  expect(shareNear(between(2.8), 110)).toBe(0);
  expect(between(2.8).filter(({ frequency }) => frequency > 0).length / between(2.8).length).toBeLessThan(0.1);
});

test('a note that is cut off in noise clears within 150 ms', async () => {
  const { between } = await tune(withNoise(joined(tone({ hz: 334.4, seconds: 0.5 }), silence(0.5)), 40));
  expect(shareNear(between(0.1, 0.5), 334.4, 1)).toBe(1);
  expect(between(0.5).filter(({ frequency }) => frequency > 0 && Math.abs(cents(frequency, 334.4)) > 5)).toEqual([]);
  expect(between(0.65).filter(({ frequency }) => frequency > 0)).toEqual([]);
});

test('a note is held through 50 ms dips of 20 dB', async () => {
  const dipped = tone({ hz: 220, seconds: 2 }).map((sample, n) => ((n / RATE) % 0.4 > 0.35 ? 0.1 * sample : sample));
  const { between } = await tune(withNoise(dipped, 40));
  expect(shareNear(between(0.1), 220, 30)).toBe(1);
});

test.each([E2, 440])('a tone 49 cents above %f Hz never crosses to the next note', async (note) => {
  const { between } = await tune(withNoise(tone({ hz: note * 2 ** (49 / 1200), seconds: 2 }), 20));
  expect(shareNear(between(0.15), note)).toBe(1);
});
