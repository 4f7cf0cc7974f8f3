import { expect, test } from 'vitest';
import { useLine } from './open-line.js';

const tab = useLine();

test("the manual's processor follows replaceTrack, a restart with no context, and stopProcessor", async () => {
  const result = await tab.run(async (rig) => {
    const { microphone, processor } = await rig.load('/livekit-example.js');
    const { talker, hear } = await rig.load('/line.js');
    const { noiseSuppression } = microphone.getSourceTrackSettings();
    const sent = microphone.mediaStreamTrack;
    microphone.sender = new RTCPeerConnection().addTrack(sent);
    await microphone.replaceTrack(talker(160));
    await hear(microphone.sender.track, 160, 'down');
    processor.set({ bypass: true });
    await processor.restart({ track: talker(300) });
    await hear(sent, 300, 'as it was');
    await microphone.stopProcessor();
    const after = microphone.sender.track.readyState;
    return { noiseSuppression, sent: sent.readyState, after, context: microphone.audioContext.state };
  });
  expect(result).toEqual({ noiseSuppression: false, sent: 'ended', after: 'live', context: 'running' });
});

test('it moves to a new context, even a suspended one, and is still heard when the old one closes', async () => {
  const states = await tab.run(async (rig) => {
    const { microphone } = await rig.load('/livekit-example.js');
    const { talker, hear } = await rig.load('/line.js');
    const sender = (microphone.sender = new RTCPeerConnection().addTrack(microphone.mediaStreamTrack));
    await microphone.replaceTrack(talker(160));
    const [old, sent] = [microphone.audioContext, sender.track];
    const next = new AudioContext();
    await next.suspend();
    await microphone.setAudioContext(next);
    await old.close();
    await hear(sender.track, 160, 'down');
    return [sent.readyState, sender.track.readyState];
  });
  expect(states).toEqual(['ended', 'live']);
});

test('it can be set, and moved, while muting has stopped the track', async () => {
  const whileMuted = await tab.run(async (rig) => {
    const { createLocalAudioTrack } = await rig.load('livekit-client');
    const { createLiveKitProcessor } = await rig.load('kalmonic/calls');
    const { talker, hear } = await rig.load('/line.js');
    const microphone = Object.assign(await createLocalAudioTrack(), { stopOnMute: true });
    const sender = (microphone.sender = new RTCPeerConnection().addTrack(microphone.mediaStreamTrack));
    await microphone.setAudioContext(new AudioContext());
    await microphone.mute();
    const input = microphone.mediaStreamTrack.readyState;
    await microphone.setProcessor(createLiveKitProcessor());
    await microphone.setAudioContext(new AudioContext());
    const output = sender.track.readyState;
    navigator.mediaDevices.getUserMedia = async () => new MediaStream([talker(230)]);
    await microphone.unmute();
    await hear(sender.track, 230, 'down');
    return { input, output };
  });
  expect(whileMuted).toEqual({ input: 'ended', output: 'live' });
});

test('a processor that dies is reported and bypassed, and the next restart denoises again', async () => {
  const message = await tab.run(async (rig) => {
    const { microphone, processor } = await rig.load('/livekit-example.js');
    const { talker, hear, context } = await rig.load('/line.js');
    const sender = (microphone.sender = new RTCPeerConnection().addTrack(microphone.mediaStreamTrack));
    await context.audioWorklet.addModule('/rig/mortal.js');
    await microphone.setAudioContext(context);
    await microphone.replaceTrack(talker(160));
    processor.set({ harmonics: 13 });
    const { message } = await rig.nextEvent(processor, 'processorerror');
    await hear(sender.track, 160, 'as it was');
    processor.set({ harmonics: 12 });
    await microphone.replaceTrack(talker(230));
    await hear(sender.track, 230, 'down');
    return message;
  });
  expect(message).toContain('unlucky');
});

test('a failed start is refused, and a track that stops during a move leaves nothing running', async () => {
  const result = await tab.run(async (rig) => {
    const { microphone, processor } = await rig.load('/livekit-example.js');
    const { createLiveKitProcessor } = await rig.load('kalmonic/calls');
    const { talker } = await rig.load('/line.js');
    const sent = microphone.mediaStreamTrack;
    const moving = processor.restart({ track: talker(160), audioContext: new AudioContext() });
    microphone.stop();
    await moving;
    const broken = createLiveKitProcessor({ workletUrl: '/missing.js' });
    const failure = await rig.failureOf(() => broken.init({ track: talker(160) }));
    return { sent: sent.readyState, left: [processor, broken].map((one) => !!one.processedTrack), failure };
  });
  expect(result).toEqual({ sent: 'ended', left: [false, false], failure: expect.stringContaining('workletUrl') });
});
