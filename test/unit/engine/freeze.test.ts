import { describe, expect, test } from 'vitest';
import { Core } from '../../../worklet/core.js';
import { DEFAULTS } from '../../../worklet/parameters.js';
import { wasmModule } from '../../../worklet/wasm.js';
import { decibels, joined, power, RATE, silence, sum, whiteNoise } from '../../support/signals.js';
import { talk } from '../denoise/sounds.js';

/** Hiss of one density at every rate: −40 dBFS at 48 kHz. */
const hiss = (seconds: number, seed = 1, rate = RATE, gain = 1) =>
  whiteNoise(Math.round(seconds * rate), gain * 0.01 * Math.sqrt(rate / RATE), seed);

describe.each(['speech', 'instrument'] as const)('in %s mode', (mode) => {
  async function start(freeze: boolean, rate = RATE) {
    const core = new Core(await wasmModule(), rate, 1, { ...DEFAULTS, mode, freeze });
    /** Processes a sound, and returns its attenuation in dB. */
    const play = (input: Float32Array) => {
      const output = new Float32Array(input.length);
      core.process([input], [output], 0, input.length);
      return decibels(power(input) / power(output));
    };
    return { core, play, set: (changes: object) => core.setAll({ ...DEFAULTS, mode, freeze: true, ...changes }) };
  }

  /** The hiss is removed, and a louder one is not learned. */
  function expectHeld(play: (input: Float32Array) => number) {
    expect(play(hiss(1, 2))).toBeGreaterThan(20);
    play(hiss(2, 3, RATE, 10));
    expect(play(hiss(0.5, 4, RATE, 10))).toBeLessThan(1);
  }

  test.each([
    ['hiss', hiss(2)],
    ['digital silence, then hiss', joined(silence(3), hiss(2.5))],
    ['talk from the first sample', joined(sum(hiss(2), talk(2)), hiss(2, 5))],
  ])('frozen from the start, it learns from %s and then holds', async (_, opening) => {
    const { play } = await start(true);
    play(opening);
    expectHeld(play);
  });

  test('switched on after half a second, it holds at once', async () => {
    const { play, set } = await start(false);
    play(hiss(0.5));
    set({});
    play(hiss(2, 3, RATE, 10));
    expect(play(hiss(0.5, 4, RATE, 10))).toBeLessThan(1);
  });

  test('switched on while the track is idle, it learns again', async () => {
    const { core, play, set } = await start(false);
    play(joined(hiss(1), silence(1)));
    set({});
    expect(core.saveNoise()).toBeUndefined();
    play(hiss(2.5));
    expectHeld(play);
  });

  test('the frozen noise profile survives silence and tuner mode', async () => {
    const { play, set } = await start(true);
    play(joined(hiss(2), silence(1)));
    set({ mode: 'tuner' });
    play(silence(0.2));
    set({});
    play(silence(0.2));
    expectHeld(play);
  });

  test.each([
    [48000, 48000],
    [48000, 8000],
    [16000, 48000],
    [44100, 96000],
    [384000, 22050],
  ])('a noise saved at %i Hz is removed from the first sample at %i Hz', async (from, to) => {
    const [editing, exporting] = [await start(false, from), await start(true, to)];
    editing.play(hiss(2, 1, from));
    const saved = editing.core.saveNoise();
    exporting.core.restoreNoise(saved);
    expect(exporting.play(hiss(0.5, 2, to))).toBeGreaterThan(20);
    expect(exporting.core.saveNoise()).toEqual(saved);
  });
});
