// A stereo interface with another instrument on each input.
import { writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import type { KalmonicTuner } from '../../../host/ui/tuner/index.js';
import { fakeMicrophone } from '../../support/chromium.js';
import { eventually } from '../../support/eventually.js';
import { press } from '../../support/page.js';
import { sawtooth, tone } from '../../support/signals.js';
import { useFolder, usePage, wavOf } from './harness.js';

const RATE = 44100;
const path = useFolder()('interface.wav');
beforeAll(async () => {
  const left = tone({ hz: 440, seconds: 4, sampleRate: RATE });
  const right = tone({ hz: 196, seconds: 4, sampleRate: RATE, partials: sawtooth(8, 0.05) });
  writeFileSync(path, await wavOf([left, right], RATE, 16));
});
const open = usePage(fakeMicrophone(path));

async function openTuner(before?: () => void) {
  const page = await open({ before });
  await page.getByRole('tab', { name: 'Tuner' }).click();
  await press(page, 'Use my microphone');
  const hears = (hz: number) =>
    eventually(() =>
      page.locator('kalmonic-tuner').evaluate((tuner) => {
        const { node } = tuner as KalmonicTuner;
        return new Promise<number>((resolve) => {
          if (!node) return resolve(0);
          node.addEventListener('reading', ({ detail }) => resolve(Math.round(detail.frequency)), { once: true });
        });
      }),
    ).toBe(hz);
  return { page, hears, picker: page.getByLabel('Input channel') };
}

test('the tuner reads the channel that is chosen, and remembers the choice', async () => {
  const { page, hears, picker } = await openTuner();
  await hears(440);
  await picker.selectOption('Right channel');
  await hears(196);
  await page.reload();
  await press(page, 'Use my microphone');
  await hears(196);
  expect(await picker.inputValue()).toBe('right');
  await page.getByRole('tab', { name: 'Denoise' }).click();
  await picker.waitFor({ state: 'hidden' });
});

test('a mono device offers no choice', async () => {
  const { hears, picker } = await openTuner(() => {
    MediaStreamTrack.prototype.getSettings = () => ({ channelCount: 1 });
  });
  await hears(440);
  expect(await picker.isVisible()).toBe(false);
});
