import { test } from 'vitest';
import { play, textOf, tunerWith, useSite } from './harness.js';

const { open } = useSite();
const [C3, D3] = [130.813, 146.832];

test('a string that was left a whole tone sharp gets no verdict until it is locked or tuned', async () => {
  const page = await open(tunerWith('instrument="guitar-whole-step-down"'));
  const string = page.getByRole('button', { name: /^String 4/ });
  await play(page, D3);
  await textOf(page, '.verdict').toBe('Harmonic or open string?');
  await textOf(page, '.aim').toBe('String 6, harmonic 2 · Retuning C3?');

  await string.click();
  await play(page, D3);
  await textOf(page, '.verdict').toContain('Sharp');
  await play(page, C3, 1.5);
  await string.click();
  await play(page, D3);
  await textOf(page, '.verdict').toContain('In tune');
  await textOf(page, '.aim').toBe('String 6, harmonic 2 · Target 146.83 Hz');
});
