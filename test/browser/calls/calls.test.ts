import { expect, test } from 'vitest';
import { useLine } from './open-line.js';

const tab = useLine();

test('the track of the example in docs/guides/call.md crosses a peer connection denoised, and follows a new input', async () => {
  const result = await tab.run(async (rig) => {
    const { microphone, denoised, connection } = await rig.load('/example.js');
    const { talker, hear, loopback, played } = await rig.load('/line.js');
    const remote = await played(await loopback(connection));
    denoised.replaceInput(talker(160));
    await hear(remote, 160, 'down');
    denoised.node.set({ bypass: true });
    denoised.replaceInput(talker(230));
    await hear(remote, 230, 'as it was');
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
    const first = talker(160);
    const denoised = await denoiseTrack(first, { bypass: true });
    first.stop();
    await denoised.node.context.suspend();
    await rig.until(() => denoised.node.context.state === 'running');
    denoised.replaceInput(talker(230));
    const attempts = [
      () => denoised.replaceInput(first),
      () => denoiseTrack(new MediaStream()),
      () => denoiseTrack(talker(160), { reduction: -1 }),
      () => denoiseTrack(talker(160), { context: new OfflineAudioContext(1, 1, 48000) }),
    ];
    const failures = await Promise.all(attempts.map(rig.failureOf));
    await hear(denoised.track, 230, 'as it was');
    (await denoiseTrack(talker(160), { context })).dispose();
    await rig.playFor(context, 0.05);
    return { failures, state: context.state };
  });
  const causes = ['has ended', 'audio MediaStreamTrack', 'reduction must be', 'live AudioContext'];
  expect(failures).toEqual(causes.map((cause) => expect.stringContaining(cause)));
  expect(state).toBe('running');
});

test('the example in docs/guides/call.md cleans an incoming voice that nothing else plays', async () => {
  const paused = await tab.run(async (rig) => {
    const { connection, speaker } = await rig.load('/example.js');
    const { talker, hear, loopback } = await rig.load('/line.js');
    const caller = new RTCPeerConnection();
    caller.addTrack(talker(230));
    await loopback(caller, connection);
    await hear((await rig.until(() => speaker.srcObject)).getAudioTracks()[0], 230, 'down');
    return speaker.paused;
  });
  expect(paused).toBe(false);
});

test('when the processor dies, the track goes on unprocessed, also from a new input', async () => {
  const message = await tab.run(async (rig) => {
    const { denoiseTrack } = await rig.load('kalmonic/calls');
    const { talker, hear, context } = await rig.load('/line.js');
    await context.audioWorklet.addModule('/rig/mortal.js');
    const denoised = await denoiseTrack(talker(160), { context });
    await hear(denoised.track, 160, 'down');
    denoised.node.set({ harmonics: 13 });
    const { message } = await rig.nextEvent(denoised.node, 'processorerror');
    await hear(denoised.track, 160, 'as it was');
    denoised.replaceInput(talker(230));
    await hear(denoised.track, 230, 'as it was');
    return message;
  });
  expect(message).toContain('unlucky');
});

test('a device that runs at 768 kHz falls back to a 48 kHz context', async () => {
  const rate = await tab.run(async (rig) => {
    const { denoiseTrack } = await rig.load('kalmonic/calls');
    const { talker, hear } = await rig.load('/line.js');
    window.AudioContext = new Proxy(AudioContext, {
      construct: (Context, [options]) => new Context({ sampleRate: 768000, ...options }),
    });
    const { track, node } = await denoiseTrack(talker(160));
    await hear(track, 160, 'down');
    return node.context.sampleRate;
  });
  expect(rate).toBe(48000);
});
