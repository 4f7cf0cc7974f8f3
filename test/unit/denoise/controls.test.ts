// Stereo, the parameters and the readings of the denoiser.
import { describe, expect, test } from 'vitest';
import { createEngine, type ParameterChanges } from '../../../worklet/engine.js';
import { recordedVoice } from '../../bench/common/sounds.js';
import { mean } from '../../bench/common/stats.js';
import { siSdr } from '../../bench/speech/metrics.js';
import { run } from '../../support/run.js';
import {
  atRms,
  decibels,
  fromDecibels,
  joined,
  power,
  RATE,
  scaled,
  silence,
  span,
  sum,
  tone,
  whiteNoise,
} from '../../support/signals.js';
import { cut, denoised, improvement, inNoise, kept, resonantNoise, talk } from './sounds.js';

const { clean, noisy } = inNoise(talk(2), 5);

/** Processes `input`, making each change at its time in seconds. */
async function changing(input: Float32Array, options: ParameterChanges, changes: [number, ParameterChanges][]) {
  const engine = await createEngine({ sampleRate: RATE, ...options });
  const output = new Float32Array(input.length);
  let from = 0;
  for (const [to, change] of [...changes, [Infinity, {}] as const]) {
    engine.process([span(input, from, to)], [span(output, from, to)]);
    engine.set(change);
    from = to;
  }
  return { engine, output: output.subarray(engine.latencySamples) };
}

describe('stereo', () => {
  test.each([
    ['one dead channel', 0],
    ['opposite phase', -1],
    ['a voice to one side', 0.25],
  ])('with %s the voice is denoised as in mono, and keeps its stereo position', async (_, share) => {
    const { aligned } = await run([scaled(noisy, share), noisy]);
    const mono = improvement(clean, noisy, await denoised(noisy));
    expect(mono).toBeGreaterThan(8);
    expect(improvement(clean, noisy, aligned[1])).toBeGreaterThan(mono - 0.5);
    expect(power(sum(aligned[0], scaled(aligned[1], -share)))).toBeLessThan(1e-6 * power(aligned[1]));
  });

  test('a voice keeps its level and time differences in noise that differs between the channels', async () => {
    const far = scaled(joined(new Float32Array(24), clean).subarray(0, clean.length), 0.5);
    const { aligned } = await run([
      sum(clean, whiteNoise(clean.length, 0.02, 1)),
      sum(far, whiteNoise(clean.length, 0.02, 2)),
    ]);
    expect(Math.abs(kept(clean, aligned[0], 1, 3) - kept(far, aligned[1], 1, 3))).toBeLessThan(0.3);
    expect(kept(far, aligned[1], 1, 3)).toBeGreaterThan(-1.5);
  });

  test.each([0, 1])('a faint voice in channel %i is no worse for loud rain in the other', async (side) => {
    const voice = atRms(joined(silence(1), span(recordedVoice(), 0, 5)), fromDecibels(-46));
    const heard = sum(voice, whiteNoise(voice.length, fromDecibels(-66)));
    const rain = atRms(resonantNoise(6, 1500, 6000, 3), fromDecibels(-36));
    const { aligned } = await run(side ? [rain, heard] : [heard, rain]);
    expect(improvement(voice, heard, aligned[side])).toBeGreaterThan(0);
    expect(cut(rain, aligned[1 - side], 0.3, 0.9)).toBeGreaterThan(20);
    expect(cut(rain, aligned[1 - side], 1, 5.9)).toBeGreaterThan(0);
  });

  test('mono fills both output channels', async () => {
    const engine = await createEngine({ sampleRate: RATE, channels: 2 });
    const ears = [noisy.slice(), noisy.slice()];
    engine.process([noisy], ears);
    expect(ears[1]).toEqual(ears[0]);
    expect(improvement(clean, noisy, ears[1].subarray(engine.latencySamples))).toBeGreaterThan(8);
  });
});

describe.each(['speech', 'instrument'] as const)('in %s mode', (mode) => {
  test.each([{ reduction: 0 }, { bypass: true }])('%o gives the input, delayed by latencySamples', async (options) => {
    const output = await denoised(noisy, { mode, ...options });
    expect(output.every((value, i) => value === noisy[i])).toBe(true);
  });

  test('half mix does not colour a clean sound', async () => {
    const output = await denoised(clean, { mode, mix: 0.5 });
    expect(siSdr(span(clean, 1, 3), span(output, 1, 3))).toBeGreaterThan(35);
    expect(Math.abs(kept(clean, output, 1, 3))).toBeLessThan(0.1);
  });

  test.each([6, 12, 18])('a reduction of %i dB takes that much off noise, and no more', async (reduction) => {
    const taken = cut(noisy, await denoised(noisy, { mode, reduction }), 3.4, 3.9);
    expect(taken).toBeLessThanOrEqual(reduction + 0.01);
    expect(taken).toBeGreaterThan(reduction - 2);
  });

  test('no change of a parameter clicks', async () => {
    const note = joined(silence(0.5), tone({ hz: 220, seconds: 5, partials: [0.3, 0.1] }));
    const changes: ParameterChanges[] = [
      ...[{ reduction: 0 }, { reduction: 60 }, { bypass: true }, { bypass: false }, { mix: 0.5 }, { mix: 1 }],
      ...[{ freeze: true }, { freeze: false }, { listen: 'harmonics' }, { comb: 'constant-q' }, { bandwidth: 200 }],
      ...[{ comb: 'adaptive' }, { listen: 'output' }, { mode: mode === 'speech' ? 'instrument' : 'speech' }],
    ];
    const { output } = await changing(
      note,
      { mode },
      changes.map((change, i) => [1.5 + i / 4, change]),
    );
    const bend = (x: Float32Array) =>
      power(x.subarray(2).map((value, i) => (value - 2 * x[i + 1] + x[i]) ** 4)) ** 0.125;
    expect(bend(span(output, 1.25, 5.25))).toBeLessThan(1.5 * bend(span(note, 1.25, 5.25)));
  });

  test('freeze holds the noise estimate: known noise is removed, and a louder one is not learned', async () => {
    const noise = joined(whiteNoise(4 * RATE, 0.01), whiteNoise(4 * RATE, 0.1));
    const { engine, output } = await changing(noise, { mode }, [[2, { freeze: true }]]);
    expect(Math.abs(engine.reading.noiseLevel + 40)).toBeLessThan(2);
    expect(cut(noise, output, 3, 3.9)).toBeGreaterThan(20);
    expect(cut(noise, output, 7, 7.9)).toBeLessThan(1);
    const thawed = await changing(noise, { mode }, [
      [2, { freeze: true }],
      [5, { freeze: false }],
    ]);
    expect(cut(noise, thawed.output, 7, 7.9)).toBeGreaterThan(20);
  });

  test('the reading gives the noise level, and tells sound from noise', async () => {
    const { between } = await run(noisy, { mode });
    const level = decibels(power(span(noisy, 0, 1)));
    for (const { noiseLevel } of between(0.95, 4)) expect(Math.abs(noiseLevel - level)).toBeLessThan(2);
    const probability = (from: number, to: number) =>
      mean(between(from, to).map((reading) => reading.speechProbability));
    expect(probability(1.05, 2.9)).toBeGreaterThan(0.7);
    expect(probability(3.3, 4)).toBeLessThan(0.05);
  });

  test.each(['adaptive', 'constant-bw', 'constant-q', 'composite'] as const)(
    "the %s comb alone raises a note's SNR, aligned with the output",
    async (comb) => {
      const note = inNoise(tone({ hz: 660, seconds: 2, seed: 1 }), 5);
      const output = await denoised(note.noisy, { mode, comb, bandwidth: 4, listen: 'harmonics' });
      const during = (samples: Float32Array) => span(samples, 1.5, 3);
      expect(improvement(during(note.clean), during(note.noisy), during(output))).toBeGreaterThan(5);
      expect(kept(note.clean, output, 1.5, 3)).toBeGreaterThan(-1);
    },
  );

  test('a comb four times as wide lets four times the noise through', async () => {
    const note = inNoise(tone({ hz: 440, seconds: 3, seed: 1 }), 15);
    const errors = [];
    for (const bandwidth of [10, 40]) {
      const output = await denoised(note.noisy, { mode, bandwidth, comb: 'constant-bw', listen: 'harmonics' });
      errors.push(siSdr(span(note.clean, 2, 4), span(output, 2, 4)));
    }
    expect(Math.abs(errors[0] - errors[1] - 6)).toBeLessThan(1.5);
  });
});
