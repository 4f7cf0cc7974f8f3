import { afterAll, beforeAll, expect, test } from 'vitest';
import { axeViolations } from '../../support/axe.js';
import { openHost, type Host } from './open-host.js';

const poll = <Value>(read: () => Value) => expect.poll(read, { timeout: 60_000 });

let tab: Host;
beforeAll(async () => {
  tab = await openHost();
  await tab.run(async (rig) => {
    const [{ Plugin }, { initializeWamHost }] = await Promise.all(['/host.js', '@webaudiomodules/sdk'].map(rig.load));
    const context = new AudioContext();
    const plugin = await Plugin.createInstance((await initializeWamHost(context))[0], context);
    const source = new OscillatorNode(context, { type: 'sawtooth', frequency: 220 });
    source.connect(new GainNode(context, { gain: 0.2 })).connect(plugin.audioNode);
    source.start();
    Object.assign(window, { plugin, gui: document.body.appendChild(await plugin.createGui()) });
  });
});
afterAll(() => tab?.close());

const parameters = () => tab.run(async () => (await window.plugin.audioNode.getState()).parameters);

/** The frequency at which the spectrum's picture stands highest, on its scale from 30 Hz to 20 kHz. */
const peakHz = () =>
  tab.page
    .getByRole('img', { name: 'Spectrum' })
    .locator('canvas')
    .evaluate((canvas: HTMLCanvasElement) => {
      const { width, height } = canvas;
      const { data } = canvas.getContext('2d')!.getImageData(0, 0, width, height);
      const heights = Array<number>(width).fill(0);
      for (let at = 0; at < data.length; at += 4) if (data[at + 1] - data[at] > 80) heights[(at / 4) % width]++;
      return 30 * (20000 / 30) ** (heights.indexOf(Math.max(...heights)) / width);
    });

test('it shows the dial in tuner mode, and otherwise the spectrum, even after the host rewires it', async () => {
  const { page } = tab;
  const reduction = page.getByRole('slider', { name: 'Reduction' });
  await page.getByRole('radio', { name: 'Tuner' }).check();
  await poll(() => page.locator('.note').textContent()).toBe('A3');
  await poll(() => page.locator('.hz').textContent()).toMatch(/^220(\.0+)?$/);
  expect([await page.getByRole('img', { name: 'Spectrum' }).count(), await reduction.count()]).toEqual([0, 0]);

  await page.getByRole('radio', { name: 'Instrument' }).check();
  await reduction.waitFor();
  await tab.run(() => window.plugin.audioNode.disconnect());
  await poll(async () => Math.abs((await peakHz()) - 220)).toBeLessThan(12);
  expect(await page.locator('.note').isVisible()).toBe(false);
  expect(await page.getByRole('slider', { name: 'Bandwidth' }).count()).toBe(0);
});

test('the spectrum shows the input behind the output', async () => {
  /** The share of the picture that is grey, where the input stands over the output. */
  const removed = () =>
    tab.page
      .getByRole('img', { name: 'Spectrum: Before and After' })
      .locator('canvas')
      .evaluate((canvas: HTMLCanvasElement) => {
        const { data } = canvas.getContext('2d')!.getImageData(0, 0, canvas.width, canvas.height);
        return (
          data.filter((red, at) => at % 4 === 0 && red > 120 && data[at + 1] - red < 40).length / (data.length / 4)
        );
      });
  await tab.page.getByRole('radio', { name: 'Instrument' }).check();
  await poll(removed).toBeLessThan(0.02);
  await tab.page.getByText('More settings').click();
  await tab.page.getByRole('radio', { name: 'Removed' }).check();
  await poll(removed).toBeGreaterThan(0.1);
  await tab.page.getByRole('radio', { name: 'Output' }).check();
  await tab.page.getByText('More settings').click();
});

test('it sets parameters and follows automation', async () => {
  const { page } = tab;
  await page.getByText('Instrument').click();
  await page.getByRole('switch', { name: 'MIDI out' }).click();
  await poll(parameters).toMatchObject({ mode: 'instrument', midi: true });
  await tab.run(async (rig) => {
    const { automation } = await rig.load('/host.js');
    window.plugin.audioNode.scheduleEvents(automation('reduction', 7));
  });
  await page.getByText('7 dB', { exact: true }).waitFor();
});

test('it sets the scale and the pitch standard, which the dial follows', async () => {
  const { page } = tab;
  await page.getByText('MIDI and pitch standard').click();
  await page.getByRole('combobox', { name: 'Scale' }).selectOption({ label: 'Blues' });
  await page.getByRole('slider', { name: 'Bend range' }).fill('0');
  await page.getByRole('slider', { name: 'A4' }).press('Home');
  await poll(parameters).toMatchObject({ scale: 'blues', bendRange: 0, a4: 390 });
  await page.getByRole('radio', { name: 'Tuner' }).check();
  await poll(() => page.locator('.note').textContent()).toBe('B3');
});

test('it offers Instrument while Speech removes a loud steady note', async () => {
  await tab.run(() => window.plugin.audioNode.setState({ version: 4, parameters: { singing: false } }));
  const offer = tab.page.getByRole('button', { name: 'Switch to Instrument' });
  await offer.click({ timeout: 60_000 });
  await poll(parameters).toMatchObject({ mode: 'instrument' });
  await offer.waitFor({ state: 'detached' });
});

test('it breaks no accessibility rule', async () => {
  await tab.page.getByText('More settings').click();
  expect(await axeViolations(tab.page, (axe) => axe.withTags(['wcag2a', 'wcag2aa']))).toEqual([]);
});

test("the host's styles do not reach it, and it adds none to the host", async () => {
  const look = () =>
    tab.page.getByText('More settings').evaluate((element) => {
      const { color, font, letterSpacing, textTransform } = getComputedStyle(element);
      return { color, font, letterSpacing, textTransform };
    });
  expect(await tab.run(() => document.styleSheets.length + document.adoptedStyleSheets.length)).toBe(0);
  const before = await look();
  await tab.page.addStyleTag({
    content: '* { color: red; font: italic 30px serif; letter-spacing: 3px; text-transform: uppercase }',
  });
  await tab.page.addStyleTag({ content: 'html { font-size: 16px }' });
  expect(await look()).toEqual(before);
});

test.each(['hidden', 'off screen', 'destroyed'])('it draws nothing when %s', async (how) => {
  const { shown, unseen } = await tab.run(async (rig, how) => {
    const { plugin, gui } = window;
    gui.style.cssText = '';
    let requests = 0;
    const request = requestAnimationFrame;
    const frame = () => new Promise((resolve) => request(resolve));
    window.requestAnimationFrame = (callback) => (requests++, request(callback));
    const shown = await rig.until(() => requests);
    if (how === 'destroyed') plugin.destroyGui(gui);
    else gui.style.cssText = how === 'hidden' ? 'display: none' : 'position: fixed; top: 200vh';
    // The browser reports the change after a frame.
    for (let i = 0; i < 5; i++) await frame();
    requests = 0;
    await rig.playFor(plugin.audioContext, 0.3);
    window.requestAnimationFrame = request;
    return { shown, unseen: requests };
  }, how);
  expect(shown).toBeGreaterThan(0);
  expect(unseen).toBe(0);
});
