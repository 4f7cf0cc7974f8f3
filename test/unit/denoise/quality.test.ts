// The quick scored run. KALMONIC_CORPUS names the folder that holds speech/manifest.json.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scoreSpeech } from '../../bench/speech/suite.js';

const corpus = process.env.KALMONIC_CORPUS;

/** The product's floors: SI-SDR gain in dB (SI-SDR itself when clean), and STOI. */
const FLOORS: Record<string, [number, number]> = {
  white: [8, 0.857],
  steady: [6, 0.862],
  changing: [3.1, 0.82],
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
    if (name === 'white' || name === 'steady') expect(group.attenuation, name).toBeGreaterThan(20);
  }
});
