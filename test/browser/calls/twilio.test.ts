import { expect, test } from 'vitest';
import { useLine } from './open-line.js';

const tab = useLine();

test('the Twilio processor ends only the stream that it is asked to destroy', async () => {
  const states = await tab.run(async (rig) => {
    const { createTwilioProcessor } = await rig.load('kalmonic/calls');
    const { talker, hear } = await rig.load('/line.js');
    const processor = createTwilioProcessor();
    const streams = await Promise.all(
      [160, 230].map((hz) => processor.createProcessedStream(new MediaStream([talker(hz)]))),
    );
    await processor.destroyProcessedStream(streams[0]);
    await hear(streams[1].getAudioTracks()[0], 230, 'down');
    return streams.map(({ active }) => active);
  });
  expect(states).toEqual([false, true]);
});

test("the SDK's Device drives it through a change of microphone, and on an incoming voice", async () => {
  const result = await tab.run(async (rig) => {
    const { createTwilioProcessor } = await rig.load('kalmonic/calls');
    const { talker, hear, loopback } = await rig.load('/line.js');
    await rig.loadScript('/node_modules/@twilio/voice-sdk/dist/twilio.min.js');
    const { Device } = window.Twilio;
    // Unregistered, with its sounds and telemetry disabled, a Device contacts no server.
    const sounds = Object.fromEntries(Object.values(Device.SoundName).map((name) => [name, 'data:,']));
    const pitches = [160, 230];
    const getUserMedia = async () => new MediaStream([talker(pitches.shift())]);
    const { audio } = new Device('token', { sounds, publishEvents: false, getUserMedia });
    await rig.until(() => audio.availableInputDevices.size > 1);
    const [first, second] = audio.availableInputDevices.keys();
    const processor = createTwilioProcessor();
    await audio.addProcessor(processor);
    await audio.setInputDevice(first);
    const [before] = audio.processedStream.getAudioTracks();
    await hear(before, 160, 'down');
    await audio.setInputDevice(second);
    await hear(audio.processedStream.getAudioTracks()[0], 230, 'down');

    await audio.addProcessor(processor, true);
    const caller = new RTCPeerConnection();
    caller.addTrack(talker(300));
    // What the SDK calls when a call's track arrives.
    const incoming = await audio._maybeCreateRemoteProcessedStream(new MediaStream([await loopback(caller)]));
    await hear(incoming.getAudioTracks()[0], 300, 'down');
    await audio.removeProcessor(processor, true);
    return [before.readyState, incoming.active, audio.processedStream.active];
  });
  expect(result).toEqual(['ended', false, true]);
});
