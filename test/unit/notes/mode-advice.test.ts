import { expect, test } from 'vitest';
import { ModeAdvice } from '../../../host/ui/mode-advice.js';
import { plucks, recordedVoice } from '../../bench/common/sounds.js';
import { run } from '../../support/run.js';
import { atRms, span, tone, withNoise } from '../../support/signals.js';

async function suggests(samples: Float32Array, options = {}) {
  const advice = new ModeAdvice();
  return (await run(samples, options)).readings.some((reading) => (advice.update(reading), advice.suggestsInstrument));
}

test('instrument mode is suggested when speech mode removes plucked strings, and not when it keeps them', async () => {
  const strings = withNoise(span(plucks(), 0, 8), 25);
  expect(await suggests(strings, { singing: false })).toBe(true);
  expect(await suggests(strings, { singing: false, bypass: true })).toBe(false);
});

test('instrument mode is not suggested for a voice in loud noise, or a quiet tone that is removed', async () => {
  expect(await suggests(withNoise(atRms(recordedVoice(), 0.05), 0))).toBe(false);
  expect(await suggests(atRms(tone({ hz: 220, seconds: 5 }), 0.003), { singing: false })).toBe(false);
});
