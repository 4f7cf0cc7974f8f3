// The quick scored run. KALMONIC_CORPUS names the folder that holds speech/manifest.json.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { recordedVoice } from '../../bench/common/sounds.js';
import { stoiAgainst } from '../../bench/speech/stoi.js';
import { scoreSpeech } from '../../bench/speech/suite.js';
import { atRms, RATE, span, whiteNoise } from '../../support/signals.js';
import { cut, denoised, improvement, inNoise, resonantNoise } from './sounds.js';

const corpus = process.env.KALMONIC_CORPUS;

/** Floors, within 0.5 dB of the shipped weights: SI-SDR gain in dB (SI-SDR itself when clean), and STOI. */
const FLOORS: Record<string, [number, number]> = {
  white: [8.6, 0.887],
  steady: [7.9, 0.882],
  changing: [4.7, 0.85],
  clean: [30, 0.997],
};

test.skipIf(!corpus)('speech mode keeps its quality on the corpus', async () => {
  const [{ groups, delayMs }] = await scoreSpeech({
    corpus: join(corpus!, 'speech'),
    systems: ['kalmonic'],
    quick: true,
  });
  expect(delayMs).toBeLessThanOrEqual(8);
  for (const [name, [siSdr, stoi]] of Object.entries(FLOORS)) {
    const group = groups.find((row) => row.group === name)!;
    expect(group.siSdrGain ?? group.siSdrOut, name).toBeGreaterThan(siSdr);
    expect(group.stoiOut, name).toBeGreaterThan(stoi);
    if (name === 'white' || name === 'steady')
      expect(group.attenuation, name).toBeGreaterThan(name === 'white' ? 29.1 : 26.3);
  }
});

// The same on a recorded voice from npm, in synthetic noise at 5 dB SNR, so that it runs in a fresh clone.
const knocks = (length: number) =>
  resonantNoise(length / RATE, 900, 1500, 3).map((value, i) => value * Math.exp(-((i / RATE) % 0.37) / 0.015));
const NOISES = {
  white: (length: number) => whiteNoise(length, 1),
  fan: (length: number) => resonantNoise(length / RATE, 300, 1200, 2),
  knocks,
};

test.each([
  // Floors for the SI-SDR gain in dB, STOI, and the cut before the voice in dB.
  ['white', 'low', 9.4, 0.752, 29.4],
  ['white', 'studio', 10.4, 0.788, 29.4],
  ['fan', 'low', 4.3, 0.607, 29.4],
  ['fan', 'studio', 6, 0.666, 29.5],
  ['knocks', 'low', 9.3, 0.804, 29.5],
  ['knocks', 'studio', 10.4, 0.819, 29.5],
] as const)('speech mode keeps its quality in %s noise at %s latency', async (name, latency, gain, stoi, cutDb) => {
  const { clean, noisy } = inNoise(atRms(span(recordedVoice(), 0, 8), 0.05), 5, 2, NOISES[name]);
  const output = await denoised(noisy, { latency });
  const spoken = (samples: Float32Array) => span(samples, 2, 10);
  expect(improvement(spoken(clean), spoken(noisy), spoken(output))).toBeGreaterThan(gain);
  expect(stoiAgainst(spoken(clean), RATE)(spoken(output))).toBeGreaterThan(stoi);
  expect(cut(noisy, output, 0.5, 2)).toBeGreaterThan(cutDb);
});
