import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { driveChromium, type Driver } from '../../support/browsers.js';
import { fakeMicrophone } from '../../support/chromium.js';
import { codeBlocks } from '../../support/docs.js';
import { openRig, type Tab } from '../../support/rig/tab.js';

const [example, liveKitExample] = codeBlocks('docs/calls.md', 'js');
const files = {
  '/line.js': readFileSync(new URL('line.js', import.meta.url)),
  '/example.js': `${example}\nexport { microphone, denoised, connection };`,
  '/livekit-example.js': liveKitExample,
};
const LOOPBACK = ['--allow-loopback-in-peer-connection', '--disable-features=WebRtcHideLocalIpsWithMdns'];

let driver: Driver;
let tab: Tab;
beforeAll(async () => {
  driver = await driveChromium([...fakeMicrophone(), ...LOOPBACK]);
});
beforeEach(async () => {
  tab = await openRig(driver, { files });
});
afterEach(() => tab?.close());
afterAll(() => driver?.close());

test('the track of the example in docs/calls.md crosses a peer connection denoised, and follows a new input', async () => {
  const result = await tab.run(async (rig) => {
    const { microphone, denoised, connection } = await rig.load('/example.js');
    const { talker, hear, loopback } = await rig.load('/line.js');
    const remote = await loopback(connection);
    denoised.replaceInput(talker(300));
    await hear(remote, 300, 'down');
    denoised.node.set({ bypass: true });
    denoised.replaceInput(talker(450));
    await hear(remote, 450, 'as it was');
    denoised.dispose();
    denoised.dispose();
    await rig.until(() => denoised.node.context.state === 'closed');
    const late = await rig.failureOf(() => denoised.replaceInput(microphone));
    return { output: denoised.track.readyState, input: microphone.readyState, late };
  });
  expect(result).toEqual({ output: 'ended', input: 'live', late: expect.stringContaining('disposed') });
});

test('it outlives an ended input and a suspension, refuses bad input, and leaves a given context open', async () => {
  const { failures, state } = await tab.run(async (rig) => {
    const { denoiseTrack } = await rig.load('kalmonic/calls');
    const { talker, hear, context } = await rig.load('/line.js');
    const first = talker(300);
    const denoised = await denoiseTrack(first, { bypass: true });
    first.stop();
    await denoised.node.context.suspend();
    await rig.until(() => denoised.node.context.state === 'running');
    denoised.replaceInput(talker(450));
    const attempts = [
      () => denoised.replaceInput(first),
      () => denoiseTrack(new MediaStream()),
      () => denoiseTrack(talker(300), { reduction: -1 }),
      () => denoiseTrack(talker(300), { context: new OfflineAudioContext(1, 1, 48000) }),
    ];
    const failures = await Promise.all(attempts.map(rig.failureOf));
    await hear(denoised.track, 450, 'as it was');
    (await denoiseTrack(talker(300), { context })).dispose();
    await rig.playFor(context, 0.05);
    return { failures, state: context.state };
  });
  const causes = ['has ended', 'audio MediaStreamTrack', 'reduction must be', 'live AudioContext'];
  expect(failures).toEqual(causes.map((cause) => expect.stringContaining(cause)));
  expect(state).toBe('running');
});

test("livekit-client's setProcessor, replaceTrack and stopProcessor drive the adapter", async () => {
  const result = await tab.run(async (rig) => {
    const { LocalAudioTrack } = await rig.load('livekit-client');
    const { talker, hear, context } = await rig.load('/line.js');
    const local = new LocalAudioTrack(talker(300), undefined, true, context);
    local.sender = new RTCPeerConnection().addTrack(local.mediaStreamTrack);
    Object.assign(window, { localAudioTrack: local });
    await rig.load('/livekit-example.js');
    const processor = local.getProcessor();
    const sent = local.sender.track;
    await hear(sent, 300, 'down');

    processor.set({ bypass: true });
    await local.replaceTrack(talker(450));
    await hear(local.mediaStreamTrack, 450, 'as it was');
    await processor.restart({ track: talker(600) });
    await hear(sent, 600, 'as it was');
    await local.stopProcessor();
    return { sent: sent.readyState, after: local.mediaStreamTrack.readyState, context: context.state };
  });
  expect(result).toEqual({ sent: 'ended', after: 'live', context: 'running' });
});

test('the Jitsi effect returns a stream at once, keeps the mute, and starts again', async () => {
  const result = await tab.run(async (rig) => {
    const { createJitsiEffect } = await rig.load('kalmonic/calls');
    const { talker, hear } = await rig.load('/line.js');
    const effect = await createJitsiEffect();
    const input = Object.assign(talker(300), { enabled: false });
    const [output] = effect.startEffect(new MediaStream([input])).getAudioTracks();
    const startsMuted = !output.enabled;
    output.enabled = true;
    await hear(output, 300, 'down');
    output.enabled = false;
    effect.stopEffect();
    const endsMuted = !input.enabled;

    const [second] = effect.startEffect(new MediaStream([talker(450)])).getAudioTracks();
    effect.set({ bypass: true });
    await hear(second, 450, 'as it was');
    const takes = [true, false].map((audio) => effect.isEnabled({ isAudioTrack: () => audio }));
    const failure = await rig.failureOf(() => createJitsiEffect({ workletUrl: '/missing.js' }));
    return { startsMuted, endsMuted, first: output.readyState, takes, failure };
  });
  expect(result).toEqual({
    startsMuted: true,
    endsMuted: true,
    first: 'ended',
    takes: [true, false],
    failure: expect.stringContaining('workletUrl'),
  });
});

test('the Twilio processor ends only the stream that it is handed back', async () => {
  const states = await tab.run(async (rig) => {
    const { createTwilioProcessor } = await rig.load('kalmonic/calls');
    const { talker, hear } = await rig.load('/line.js');
    const processor = createTwilioProcessor();
    const streams = await Promise.all(
      [300, 450].map((hz) => processor.createProcessedStream(new MediaStream([talker(hz)]))),
    );
    await processor.destroyProcessedStream(streams[0]);
    await hear(streams[1].getAudioTracks()[0], 450, 'down');
    return streams.map(({ active }) => active);
  });
  expect(states).toEqual([false, true]);
});
