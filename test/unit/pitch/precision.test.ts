import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { rms } from '../../bench/common/stats.js';
import {
  cents,
  decibels,
  joined,
  RATE,
  sawtooth,
  scaled,
  seeded,
  silence,
  tone,
  whiteNoise,
  withNoise,
} from '../../support/signals.js';
import { shareNear, tune } from './listening.js';

const wrapped = (radians: number) => Math.atan2(Math.sin(radians), Math.cos(radians));

test('any steady tone at any rate and level is read to 0.1 cent after a second at 20 dB', async () => {
  const cases = fc.record({
    semitones: fc.integer({ min: 0, max: 8400 }).map((value) => value / 100),
    sampleRate: fc.constantFrom(8000, 16000, 32000, 44100, 48000, 96000),
    gain: fc.constantFrom(1, 0.03, 0.001),
    seed: fc.nat(1000),
  });
  await fc.assert(
    fc.asyncProperty(cases, async ({ semitones, sampleRate, gain, seed }) => {
      const hz = 27.5 * 2 ** (semitones / 12);
      const sound = scaled(withNoise(tone({ hz, seconds: 1, sampleRate, seed }), 20, seed), gain);
      const { engine } = await tune(sound, { sampleRate, hum: 'off' });
      expect(Math.abs(cents(engine.reading.frequency, hz))).toBeLessThan(0.1);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test.each([1, 2, 8, 16, 24])('with %i harmonics it follows that many, and reads to 0.05 cent', async (harmonics) => {
  const { engine } = await tune(withNoise(tone({ hz: 146.83, seconds: 1, partials: sawtooth(harmonics) }), 30), {
    harmonics,
  });
  expect(engine.reading.harmonicLevels).toHaveLength(harmonics);
  expect(Math.abs(cents(engine.reading.frequency, 146.83))).toBeLessThan(0.05);
});

test.each([
  [41.2, 48000],
  [220, 44100],
  [987.8, 96000],
])('each harmonic of %f Hz has its level within 0.2 dB and its phase within 0.05 rad', async (hz, sampleRate) => {
  const partials = [0.2, 0.05, 0.1, 0.02];
  const { between } = await tune(tone({ hz, seconds: 1, sampleRate, partials }), { sampleRate });
  for (const { time, phase, harmonicLevels, harmonicPhases } of between(0.5)) {
    expect(Math.abs(wrapped(phase - 2 * Math.PI * hz * time))).toBeLessThan(0.05);
    partials.forEach((amplitude, m) => {
      expect(Math.abs(harmonicLevels[m] - decibels(amplitude ** 2 / 2))).toBeLessThan(0.2);
      expect(Math.abs(wrapped(harmonicPhases[m] - 2 * Math.PI * hz * (m + 1) * time))).toBeLessThan(0.05);
    });
  }
});

test.each([
  [65.4, 1e-4],
  [440, 7e-4],
  [1568, 4e-3],
])('a stiff string at %f Hz gives its first partial to 0.05 cent and B = %f to 2 %%', async (hz, stretch) => {
  const { engine } = await tune(withNoise(tone({ hz, seconds: 1, stretch, decay: 1, seed: 5 }), 25));
  expect(Math.abs(cents(engine.reading.frequency, hz))).toBeLessThan(0.05);
  expect(Math.abs(engine.reading.inharmonicity / stretch - 1)).toBeLessThan(0.02);
});

describe('a moving pitch', () => {
  const errorsOn = async (hz: (time: number) => number, seconds: number) => {
    const { between } = await tune(withNoise(tone({ hz, seconds, seed: 1 }), 30));
    return (from: number, to?: number) => between(from, to).map(({ time, frequency }) => cents(frequency, hz(time)));
  };

  test('in vibrato of 5.5 Hz and 40 cents is within 10 cents RMS', async () => {
    const errors = await errorsOn((time) => 330 * 2 ** ((40 * Math.sin(2 * Math.PI * 5.5 * time)) / 1200), 2);
    expect(rms(errors(0.3))).toBeLessThan(10);
  });

  test('under a turning peg lags by under 25 ms (3 cents), and is within 0.05 cent 0.7 s after it stops', async () => {
    const errors = await errorsOn((time) => 196 * 2 ** ((60 * Math.min(Math.max(time - 1, 0), 0.5)) / 1200), 2.5);
    expect(Math.max(...errors(0.2).map(Math.abs))).toBeLessThan(3);
    expect(Math.max(...errors(2.2).map(Math.abs))).toBeLessThan(0.05);
  });

  test('is followed over a three-octave slide', async () => {
    const errors = await errorsOn((time) => 150 * 2 ** time, 3);
    expect(Math.max(...errors(0.2).map(Math.abs))).toBeLessThan(30);
  });
});

describe('the uncertainty is calibrated', () => {
  const conditions: [string, number, number, number][] = [
    ['harmonic tones at 30 dB', 30, 0, 0],
    ['harmonic tones at 0 dB', 0, 0, 0],
    ['stiff strings at 15 dB', 15, 4e-4, 0],
    ['vibrato at 20 dB', 20, 0, 25],
  ];
  test.each(conditions)('on %s', async (_, snr, stretch, depth) => {
    const { uniform } = seeded(snr);
    const scores: number[] = [];
    for (let seed = 0; seed < 20; seed++) {
      const centre = 70 * 2 ** (4 * uniform());
      const hz = (time: number) => centre * 2 ** ((depth * Math.sin(2 * Math.PI * 5 * time)) / 1200);
      const { between } = await tune(withNoise(tone({ hz, seconds: 1, stretch, decay: 0.5, seed }), snr, seed));
      for (const { time, frequency, uncertainty } of between(0.15))
        scores.push(Math.abs(cents(frequency, hz(time))) / uncertainty);
    }
    const within = (deviations: number) => scores.filter((score) => score <= deviations).length / scores.length;
    // A true standard deviation has 99.7 % of the errors within three of it, and 20 % within a quarter.
    expect(within(3)).toBeGreaterThan(0.97);
    expect(within(0.25)).toBeLessThan(0.5);
  });
});

test('confidence is high on one note and lower when another sounds with it', async () => {
  const note = tone({ hz: 220, seconds: 1 });
  const other = tone({ hz: 311, seconds: 1, partials: sawtooth(8, 0.08) });
  expect((await tune(note)).engine.reading.confidence).toBeGreaterThan(0.98);
  const { reading } = (await tune(note.map((sample, n) => sample + other[n]))).engine;
  expect(Math.abs(cents(reading.frequency, 220))).toBeLessThan(10);
  expect(reading.confidence).toBeLessThan(0.92);
});

test('nothing outside the pitch range is reported', async () => {
  const sound = joined(tone({ hz: 110, seconds: 0.5 }), silence(0.2), tone({ hz: 330, seconds: 0.5 }));
  const { readings, between } = await tune(sound, { minPitch: 250, maxPitch: 400 });
  expect(readings.filter(({ frequency }) => frequency > 0 && (frequency < 250 || frequency > 400))).toEqual([]);
  expect(shareNear(between(0.8), 330, 1)).toBe(1);
});

test.each([174.6, 146.8, 247, 330])(
  'a note at %f Hz, above the range, is not read as a fraction of itself',
  async (hz) => {
    const { readings } = await tune(withNoise(tone({ hz, seconds: 1 }), 30), { minPitch: 65, maxPitch: 105 });
    expect(readings.filter(({ frequency }) => frequency > 0)).toEqual([]);
  },
);

test('a sung note in speech mode is read to 0.1 cent', async () => {
  const { engine } = await tune(withNoise(tone({ hz: 233.1, seconds: 1 }), 20), { mode: 'speech' });
  expect(Math.abs(cents(engine.reading.frequency, 233.1))).toBeLessThan(0.1);
});

test.each([
  ['a dead left channel', (sound: Float32Array) => [whiteNoise(RATE, 1e-4), sound]],
  ['opposite phases', (sound: Float32Array) => [sound, scaled(sound, -1)]],
])('stereo with %s is read to 0.05 cent', async (_, spread) => {
  const { engine } = await tune(spread(tone({ hz: 196, seconds: 1 })));
  expect(Math.abs(cents(engine.reading.frequency, 196))).toBeLessThan(0.05);
});

test('stiff bass strings at 20 dB are read to 0.1 cent RMS after half a second', async () => {
  const errors: number[] = [];
  for (let seed = 1; seed <= 16; seed++) {
    const hz = 31 * 2 ** (seed / 16);
    const string = tone({ hz, seconds: 0.5, partials: sawtooth(12), stretch: 1.5e-4, decay: 1.5, seed });
    const { engine } = await tune(withNoise(joined(silence(0.2), string), 20, seed), { hum: 'off' });
    errors.push(cents(engine.reading.frequency, hz));
  }
  expect(rms(errors)).toBeLessThan(0.1);
});
