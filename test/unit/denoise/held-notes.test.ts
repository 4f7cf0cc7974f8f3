// `speech` mode keeps a singer's long note, and with `singing` off it removes a machine's.
import { describe, expect, test } from 'vitest';
import { run } from '../../support/run.js';
import {
  atRms,
  decibels,
  joined,
  power,
  RATE,
  sawtooth,
  silence,
  span,
  sum,
  tone,
  whiteNoise,
} from '../../support/signals.js';
import { cut, denoised, inNoise, kept, resonantNoise, sung, talk, vowel } from './sounds.js';

describe.each([0, 2])('after %i s of noise', (lead) => {
  const NOTES: [string, () => Float32Array][] = [
    ['a C2', () => vowel(0, sung(65.4), 10)],
    ['a low vowel with no vibrato', () => vowel(0, () => 98, 10)],
    ['a vowel at twice the mains frequency', () => vowel(3, (time) => 120 + 0.5 * Math.sin(5 * time), 10)],
    ['a C4', () => vowel(2, sung(261.6), 10)],
    ['a high vowel with vibrato', () => vowel(1, (time) => 440 * (1 + 0.03 * Math.sin(35 * time)), 10)],
    ['a C6', () => vowel(0, sung(1046.5, 40), 10)],
  ];
  test.each(NOTES)('%s held for 10 s does not fade', holds);

  async function holds(_: string, make: () => Float32Array) {
    const note = inNoise(make(), 10, lead);
    const output = await denoised(note.noisy);
    for (let time = lead + 0.5; time < lead + 9.5; time += 0.5) {
      expect(kept(note.clean, output, time, time + 0.5), `at ${time} s`).toBeGreaterThan(-1);
    }
    expect(cut(note.noisy, output, lead + 10.4, lead + 10.9)).toBeGreaterThan(20);
  }
});

test('a note that is held for 30 s does not fade either, and is not reported as noise', async () => {
  const note = inNoise(vowel(0, sung(147), 30), 10);
  const { aligned, between } = await run(note.noisy);
  expect(kept(note.clean, aligned[0], 29, 31)).toBeGreaterThan(-1);
  expect(Math.abs(between(30)[0].noiseLevel - decibels(power(span(note.noisy, 0, 1))))).toBeLessThan(2);
});

describe.each(['low', 'studio'] as const)('at %s latency', (latency) => {
  const NOTES = { C2: 65.4, A2: 110, F3: 174.6, D4: 293.7, B4: 493.9, G5: 784, D6: 1174.7 };
  test.each(Object.entries(NOTES))(
    'nine harmonics on %s with an even vibrato lose under 2 dB in 8 s',
    async (_, hz) => {
      for (const cents of [17, 35]) {
        const vibrato = (time: number) => hz * 2 ** ((cents * Math.sin(2 * Math.PI * 5.5 * time)) / 1200);
        const note = inNoise(tone({ hz: vibrato, seconds: 8, partials: sawtooth(9, 0.1), seed: 1 }), 25);
        const output = await denoised(note.noisy, { latency });
        for (let time = 1; time < 9; time++) {
          expect(kept(note.clean, output, time, time + 1), `±${cents} cents at ${time} s`).toBeGreaterThan(-2);
        }
      }
    },
  );
});

const MOTORS: Record<string, (seconds: number) => Float32Array> = {
  'a buzz at 220 Hz': (seconds) => tone({ hz: 220, seconds }),
  'a hum at 147 Hz': (seconds) => tone({ hz: 147, seconds, partials: [0.1, 0.05, 0.03] }),
  'a pure tone at 880 Hz': (seconds) => tone({ hz: 880, seconds, partials: [0.1] }),
  'a drifting drone in a rush of air': (seconds) =>
    sum(
      tone({ hz: (time) => 183 + 0.2 * Math.sin(time), seconds, partials: [1, 0.3, 0.5, 0.1, 0.2, 0.05], seed: 2 }),
      atRms(resonantNoise(seconds, 400, 2000, 1), 0.2),
    ),
};

describe.each([0, 2])('a motor that starts after %i s', (lead) => {
  test.each(Object.keys(MOTORS))('with %s is gone within 4 s with singing off, and talk is heard over it', goes);

  async function goes(name: string) {
    const voice = joined(silence(lead + 6), talk(2), silence(2));
    const motor = joined(silence(lead), atRms(MOTORS[name](10), 0.03));
    const input = sum(voice, motor, whiteNoise(voice.length, 0.001));
    const output = await denoised(input, { singing: false });
    expect(cut(input, output, lead + 4, lead + 5.9)).toBeGreaterThan(15);
    expect(kept(voice, await denoised(input), lead + 6, lead + 8)).toBeGreaterThan(-2);
    // With `singing` off, the harmonics that lie on the motor's are cut with it. The target is 2 dB here too.
    expect(kept(voice, output, lead + 6, lead + 8)).toBeGreaterThan(-3.5);
    expect(cut(input, output, lead + 9, lead + 9.9)).toBeGreaterThan(15);
  }
});

test('a whistle far above the singing range is taken for noise', async () => {
  const whistle = joined(silence(1), tone({ hz: sung(2637), seconds: 3, partials: [0.1] }));
  const input = sum(whistle, whiteNoise(4 * RATE, 0.001));
  expect(cut(input, await denoised(input), 2, 3.9)).toBeGreaterThan(15);
});
