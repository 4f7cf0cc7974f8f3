import { expect, test } from 'vitest';
import { useLine } from './open-line.js';

const tab = useLine();

test('the Jitsi effect returns a stream at once, keeps the mute, and starts again', async () => {
  const result = await tab.run(async (rig) => {
    const { createJitsiEffect } = await rig.load('kalmonic/calls');
    const { talker, hear } = await rig.load('/line.js');
    const effect = await createJitsiEffect();
    const input = Object.assign(talker(160), { enabled: false });
    const [output] = effect.startEffect(new MediaStream([input])).getAudioTracks();
    const startsMuted = !output.enabled;
    output.enabled = true;
    await hear(output, 160, 'down');
    output.enabled = false;
    effect.stopEffect();
    const endsMuted = !input.enabled;

    const [second] = effect.startEffect(new MediaStream([talker(230)])).getAudioTracks();
    effect.set({ bypass: true });
    await hear(second, 230, 'as it was');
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

test.each([
  ['a change of device stops the older', 0],
  ['a preview stops the newer', 1],
])('one effect serves two tracks, and %s', async (_, leaving) => {
  const result = await tab.run(async (rig, leaving) => {
    const { createJitsiEffect } = await rig.load('kalmonic/calls');
    const { talker, hear, context } = await rig.load('/line.js');
    const { localTrack } = await rig.load('/jitsi-track.js');
    const effect = await createJitsiEffect();
    const pitches = [160, 230];
    const tracks = pitches.map((hz) => localTrack(talker(hz), effect));
    const outputs = tracks.map((track) => track.getTrack());
    const staying = 1 - leaving;
    await hear(outputs[leaving], pitches[leaving], 'down');
    for (const track of tracks) await track.mute();
    await tracks[leaving].setEffect(undefined);
    const muted = tracks.map((track) => track.isMuted());
    await tracks[staying].unmute();
    await hear(outputs[staying], pitches[staying], 'down');
    const left = outputs[leaving].readyState;

    await tracks[staying].setEffect(effect);
    await hear(tracks[staying].getTrack(), pitches[staying], 'down');
    await tracks[staying].setEffect(undefined);
    await hear(tracks[staying].getTrack(), pitches[staying], 'as it was');
    await rig.playFor(context, 0.1);
    return { muted, left, stopped: tracks.map((track) => track.stoppedEvents) };
  }, leaving);
  expect(result).toEqual({ muted: [true, true], left: 'ended', stopped: [0, 0] });
});

test('where the tracks are unknown, the oldest is stopped first', async () => {
  const states = await tab.run(async (rig) => {
    const { createJitsiEffect } = await rig.load('kalmonic/calls');
    const { talker } = await rig.load('/line.js');
    const effect = await createJitsiEffect();
    const streams = [160, 230].map((hz) => effect.startEffect(new MediaStream([talker(hz)])));
    return [1, 2, 3].map(() => (effect.stopEffect(), streams.map(({ active }) => active)));
  });
  expect(states).toEqual([
    [false, true],
    [false, false],
    [false, false],
  ]);
});

test('a node that cannot start leaves the microphone audible, and says so', async () => {
  const message = await tab.run(async (rig) => {
    const { createJitsiEffect } = await rig.load('kalmonic/calls');
    const { talker, hear } = await rig.load('/line.js');
    const effect = await createJitsiEffect();
    AudioWorklet.prototype.addModule = () => Promise.reject(new Error('offline'));
    const [output] = effect.startEffect(new MediaStream([talker(160)])).getAudioTracks();
    const { message } = await rig.nextEvent(effect, 'processorerror');
    await hear(output, 160, 'as it was');
    return message;
  });
  expect(message).toContain('worklet failed to load');
});
