import { expect, onTestFinished, test } from 'vitest';
import { openHost } from './open-host.js';

test('the window shows the controls for speech only in speech mode', async () => {
  const { run, page, close } = await openHost();
  onTestFinished(async () => void (await close()));
  await run(async (rig) => {
    const [{ Plugin }, { initializeWamHost }] = await Promise.all(['/host.js', '@webaudiomodules/sdk'].map(rig.load));
    const context = new AudioContext();
    const plugin = await Plugin.createInstance((await initializeWamHost(context))[0], context);
    document.body.append(await plugin.createGui());
  });
  await page.getByRole('slider', { name: 'Dereverb' }).waitFor();
  await page.getByRole('radio', { name: 'Instrument' }).check();
  await page.getByText('Keep singing').waitFor({ state: 'hidden' });
  expect(await page.getByRole('slider', { name: 'Reduction' }).isVisible()).toBe(true);
});
