// The manual's examples as a visitor's browser runs them: with its own autoplay policy, and nobody clicking.
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { driveChromium } from '../../support/browsers.js';
import { DEFAULT_AUTOPLAY, fakeMicrophone } from '../../support/chromium.js';
import { codeBlocks } from '../../support/docs.js';
import { openRig } from '../../support/rig/tab.js';

let driver: Awaited<ReturnType<typeof driveChromium>>;
beforeAll(async () => void (driver = await driveChromium([...fakeMicrophone(), DEFAULT_AUTOPLAY])));
afterAll(() => driver?.close());

/** Runs `code` as the page's own script, and resolves to the value that `outcome` then has. */
async function visit(code: string, outcome: string) {
  await driver.goto('about:blank');
  const report = driver.page.waitForEvent('console', {
    predicate: (message) => message.text().startsWith('{"clicked"'),
    timeout: 120_000,
  });
  const main = `import * as rig from '/rig/rig.js';
    document.body.append(document.createElement('kalmonic-tuner'));
    const outcome = await import('/example.js').then((example) => example.outcome(rig)).catch(String);
    console.log(JSON.stringify({ clicked: navigator.userActivation.hasBeenActive, outcome }));`;
  const files = { '/example.js': `${code}\nexport const outcome = async (rig) => ${outcome};` };
  onTestFinished((await openRig(driver, { files, main })).close);
  return JSON.parse((await report).text());
}

const heardBy = (node: string) => `{
  const readings = rig.collect(${node}, 'reading');
  return rig.until(() => readings.some(({ inputLevel }) => inputLevel > -60));
}`;
const carriedBy = (track: string) => `{
  const frames = new MediaStreamTrackProcessor({ track: ${track} }).readable.getReader();
  return rig.until(async () => {
    const { value } = await frames.read();
    const samples = new Float32Array(value.numberOfFrames);
    value.copyTo(samples, { planeIndex: 0 });
    return samples.some((sample) => Math.abs(sample) > 1e-4);
  });
}`;

test.each([
  ['README.md', 0, heardBy('node')],
  ['docs/node.md', 0, heardBy('node')],
  ['docs/install.md', 0, heardBy('node')],
  ['docs/tuner.md', 0, heardBy("document.querySelector('kalmonic-tuner').node")],
  ['docs/daw.md', 0, 'rig.until(() => plugin.audioNode.reading?.inputLevel > -60)'],
  ['docs/guides/call.md', 0, carriedBy('connection.getSenders()[0].track')],
  ['docs/calls.md', 0, carriedBy('processor.processedTrack')],
])('%s, example %i, hears the microphone', async (page, index, outcome) => {
  const example = codeBlocks(page, 'js')[index].replace('https://example.com/kalmonic', '/dist/wam');
  expect(await visit(example, outcome)).toEqual({ clicked: false, outcome: true });
});

test('on a page with no microphone, a denoised track waits for the first click', async () => {
  const code = `import { denoiseTrack } from 'kalmonic/calls';
    const { track } = new RTCPeerConnection().addTransceiver('audio').receiver;
    const { context } = (await denoiseTrack(track)).node;
    context.addEventListener('statechange', () => console.log(context.state));`;
  const later = 'new Promise((resolve) => setTimeout(() => resolve(context.state), 300))';
  expect(await visit(code, later)).toEqual({ clicked: false, outcome: 'suspended' });
  const [message] = await Promise.all([driver.page.waitForEvent('console'), driver.page.mouse.click(5, 5)]);
  expect(message.text()).toBe('running');
});
