import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { driveChromium, type Driver } from '../../support/browsers.js';
import { fakeMicrophone } from '../../support/chromium.js';
import { openRig } from '../../support/rig/tab.js';

const STRICT = "default-src 'self' data:; script-src 'self' 'nonce-rig' 'wasm-unsafe-eval'";

let driver: Driver;
beforeAll(async () => {
  driver = await driveChromium(fakeMicrophone());
});
afterAll(() => driver?.close());

async function open(site?: Parameters<typeof openRig>[1]) {
  const tab = await openRig(driver, site);
  onTestFinished(tab.close);
  return tab;
}

test('under a CSP without blob:, the error names the CSP and workletUrl, and workletUrl then works', async () => {
  const tab = await open({ policy: STRICT });
  const { failure, reading } = await tab.run(async (rig) => {
    const { context, record } = await rig.stage({ frames: 4800 });
    const failure = await rig.failureOf(() => rig.createKalmonicNode(context));
    const node = await rig.createKalmonicNode(context, { workletUrl: '/dist/worklet.js' });
    const [{ detail }] = await Promise.all([rig.nextEvent(node, 'reading'), record(node)]);
    return { failure, reading: detail };
  });
  expect(failure).toMatch(/CSP.*workletUrl/);
  expect(reading.inputLevel).toBe(-120);
});

test('a workletUrl that is missing, holds another script or is not a URL is named in the error', async () => {
  const tab = await open({ files: { '/other.js': '' } });
  const failures = await tab.run((rig) =>
    Promise.all(
      ['/missing.js', '/other.js', 7].map((workletUrl) =>
        rig.failureOf(async () => rig.createKalmonicNode((await rig.stage()).context, { workletUrl })),
      ),
    ),
  );
  expect(failures).toEqual([
    expect.stringContaining('workletUrl (/missing.js)'),
    expect.stringContaining('workletUrl must serve the worklet.js of this version'),
    expect.stringContaining('workletUrl must be a URL'),
  ]);
});

test('the factory rejects when a CSP forbids WASM', async () => {
  const tab = await open({ policy: "script-src 'self' 'nonce-rig' blob:" });
  const failure = await tab.run((rig) =>
    rig.failureOf(async () => rig.createKalmonicNode((await rig.stage()).context)),
  );
  expect(failure).toMatch(/WebAssembly failed to load.*wasm-unsafe-eval/);
});

test('the factory rejects with the cause when WASM fails in the worklet', async () => {
  const sabotage = 'WebAssembly.Instance = class { constructor() { throw new RangeError("Out of memory"); } };';
  const tab = await open({ files: { '/sabotage.js': sabotage } });
  const failure = await tab.run(async (rig) => {
    const { context } = await rig.stage();
    await context.audioWorklet.addModule('/sabotage.js');
    return rig.failureOf(() => rig.createKalmonicNode(context));
  });
  expect(failure).toContain('failed to start: RangeError: Out of memory');
});

test('the factory rejects a non-context, a rate out of range, and a context that closes meanwhile', async () => {
  const tab = await open();
  const failures = await tab.run((rig) => {
    const closing = new AudioContext();
    const contexts = [undefined, {}, new OfflineAudioContext(1, 1, 4000), closing];
    const failures = contexts.map((context) => rig.failureOf(() => rig.createKalmonicNode(context)));
    void closing.close();
    return Promise.all(failures);
  });
  expect(failures).toEqual([
    expect.stringContaining('context must be an audio context'),
    expect.stringContaining('context must be an audio context'),
    expect.stringContaining('sampleRate must be a number from 8000 to 384000 Hz, not 4000'),
    expect.stringContaining('the context is closed'),
  ]);
});

test('native and Tone.js contexts, and one from another frame, never load standardized-audio-context', async () => {
  const tab = await open();
  const loaded = await tab.run(async (rig) => {
    const frame = document.body.appendChild(document.createElement('iframe'));
    await rig.createKalmonicNode(new frame.contentWindow.OfflineAudioContext(1, 1, 48000));
    const loaded = [];
    for (const kind of ['native', 'tone', 'standardized']) {
      await rig.createKalmonicNode((await rig.stage({ kind })).context);
      loaded.push(performance.getEntriesByType('resource').some(({ name }) => name.endsWith('/standardized.js')));
    }
    return loaded;
  });
  expect(loaded).toEqual([false, false, true]);
});

test('it sits between Tone.js nodes in Tone.Offline', async () => {
  const tab = await open();
  const peak = await tab.run(async (rig) => {
    const Tone = await rig.loadTone();
    const rendered = await Tone.Offline(async () => {
      const node = await rig.createKalmonicNode(Tone.getContext(), { bypass: true });
      Tone.connect(new Tone.Oscillator(220).start(0), node);
      Tone.connect(node, new Tone.Gain(0.5).toDestination());
    }, 0.1);
    return Math.max(...rendered.getChannelData(1));
  });
  expect(peak).toBeCloseTo(0.5, 2);
});

test("openMicrophone turns the browser's processing off, and says why it fails", async () => {
  const tab = await open();
  const { settings, reasons } = await tab.run(async (rig) => {
    const { openMicrophone } = await rig.load('kalmonic');
    const [track] = (await openMicrophone()).getAudioTracks();
    const reasonFor = (deviceId?: string) => openMicrophone(deviceId).catch(({ reason }) => reason);
    const reasons = [await reasonFor('no such device')];
    for (const name of ['NotAllowedError', 'NotReadableError', 'UnknownError']) {
      navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException('', name));
      reasons.push(await reasonFor());
    }
    Object.defineProperty(navigator, 'mediaDevices', { value: undefined });
    Object.defineProperty(window, 'isSecureContext', { value: false });
    return { settings: track.getSettings(), reasons: [...reasons, await reasonFor()] };
  });
  expect(settings).toMatchObject({ echoCancellation: false, noiseSuppression: false, autoGainControl: false });
  expect(reasons).toEqual(['no-device', 'denied', 'busy', 'unknown', 'insecure']);
});
