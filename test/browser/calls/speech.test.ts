import { expect, test } from 'vitest';
import { resample } from '../../bench/speech/resample.js';
import { RATE, snr } from '../../support/signals.js';
import { talk } from '../../unit/denoise/sounds.js';
import { dialogue, expectSpoken } from '../../unit/speech/dialogue.js';
import { useLine } from './open-line.js';

const tab = useLine();
const voice = talk(2);

test.each([
  { kind: 'native', sampleRate: 44100 },
  { kind: 'native', sampleRate: RATE, renderSizeHint: 2048 },
  { kind: 'standardized', sampleRate: RATE },
])("on a node of %o, each turn's audio matches the input at its timestamps", async (setting) => {
  const turns = await tab.run(
    async (rig, { setting, input }) => {
      const { detectSpeech } = await rig.load('kalmonic/speech');
      const { graph, source, record } = await rig.stage({ ...setting, frames: input.length });
      const detector = await detectSpeech(source([input]), { reduction: 0 });
      const turns = rig.collect(detector, 'speechend');
      await (setting.kind === 'native' ? graph.startRendering() : record(detector.node));
      await rig.until(() => turns.length >= 2);
      return turns;
    },
    { setting, input: resample(dialogue, RATE, setting.sampleRate) },
  );
  expectSpoken(turns);
  const reference = resample(dialogue, RATE, 16000);
  for (const { time, samples } of turns) {
    expect(snr(samples, reference.subarray(Math.round(time * 16000)).subarray(0, samples.length))).toBeGreaterThan(25);
  }
});

test("the manual's example hears a microphone, goes on after a change of device, and ends its turn on disposal", async () => {
  const result = await tab.run(async (rig, voice) => {
    const { looped } = await rig.load('/line.js');
    const [first, second] = [looped(voice), looped(voice)];
    const heard = [];
    Object.assign(window, { transcribe: (samples) => heard.push(samples.length) });
    navigator.mediaDevices.getUserMedia = async () => new MediaStream([first]);
    const { detector } = await rig.load('/speech-example.js');
    const turns = rig.collect(detector, 'speechend');
    await rig.until(() => detector.speaking);
    first.stop();
    await rig.until(() => !detector.speaking);
    detector.replaceInput(second);
    await rig.until(() => detector.speaking);
    detector.pause();
    await rig.playFor(detector.node.context, 0.5);
    const speaksWhilePaused = detector.speaking;
    detector.resume();
    await rig.until(() => detector.speaking);
    detector.dispose();
    await rig.until(() => detector.node.context.state === 'closed');
    const refusal = await rig.failureOf(() => detector.replaceInput(second));
    const reasons = turns.slice(-3).map(({ reason }) => reason);
    return { reasons, speaksWhilePaused, refusal, input: second.readyState, shortest: Math.min(...heard) };
  }, voice);
  expect(result).toMatchObject({
    reasons: ['silence', 'flush', 'flush'],
    speaksWhilePaused: false,
    refusal: expect.stringContaining('has been disposed'),
    input: 'live',
  });
  expect(result.shortest).toBeGreaterThanOrEqual(0.15 * 16000);
});

test.each(['suspend', 'die'])('the open turn is emitted when the audio stops: %s', async (ending) => {
  const order = await tab.run(
    async (rig, { voice, ending }) => {
      const { detectSpeech } = await rig.load('kalmonic/speech');
      const { looped } = await rig.load('/line.js');
      const context = new AudioContext();
      await context.audioWorklet.addModule('/rig/mortal.js');
      const detector = await detectSpeech(looped(voice), { context });
      await rig.until(() => detector.speaking);
      const order = [];
      detector.addEventListener('speechend', ({ detail }) => order.push(detail.reason));
      detector.addEventListener('processorerror', ({ type }) => order.push(type));
      if (ending === 'die') detector.node.set({ harmonics: 13 });
      else await context.suspend();
      await rig.until(() => !detector.speaking);
      return order;
    },
    { voice, ending },
  );
  expect(order).toEqual(ending === 'die' ? ['flush', 'processorerror'] : ['flush']);
});

test('a bad source is refused by name', async () => {
  const failures = await tab.run(async (rig) => {
    const { detectSpeech } = await rig.load('kalmonic/speech');
    const { talker, context } = await rig.load('/line.js');
    const ended = talker(200);
    ended.stop();
    const [ofTrack, ofNode] = [await detectSpeech(talker(200)), await detectSpeech(new GainNode(context))];
    return Promise.all(
      [
        ...[undefined, new MediaStream(), ended].map((source) => () => detectSpeech(source)),
        () => detectSpeech(new GainNode(context), { context: new AudioContext() }),
        () => ofTrack.replaceInput(new GainNode(context)),
        () => ofNode.replaceInput(talker(200)),
      ].map(rig.failureOf),
    );
  });
  expect(failures).toEqual(
    [
      'source must be an audio track',
      'no audio track',
      'has ended',
      'context must be',
      'only by a track',
      'only by a node',
    ].map((text) => expect.stringContaining(text)),
  );
});

test.each(['LiveKit', 'Jitsi', 'Twilio'])(
  'the %s adapter sends readings, and ends a turn when it is stopped',
  async (sdk) => {
    const result = await tab.run(
      async (rig, { sdk, voice }) => {
        const calls = await rig.load('kalmonic/calls');
        const track = (await rig.load('/line.js')).looped(voice);
        const adapter = await calls[sdk === 'Jitsi' ? 'createJitsiEffect' : `create${sdk}Processor`]({
          singing: false,
        });
        const [readings, starts, ends] = ['reading', 'speechstart', 'speechend'].map((type) =>
          rig.collect(adapter, type),
        );
        const start = adapter.startEffect ?? adapter.createProcessedStream;
        const stream = await (start ? start(new MediaStream([track])) : adapter.init({ track }));
        // This is how Jitsi and Twilio mute.
        if (stream) stream.getAudioTracks()[0].enabled = false;
        await rig.until(() => starts.length > ends.length);
        await (adapter.stopEffect ?? adapter.destroyProcessedStream ?? adapter.destroy)(stream);
        const loudest = Math.max(...readings.map(({ inputLevel }) => inputLevel));
        return { open: starts.length - ends.length, last: ends.at(-1), start: starts.at(-1).start, loudest };
      },
      { sdk, voice },
    );
    expect(result).toMatchObject({ open: 0, last: { reason: 'flush', start: result.start } });
    expect(result.last.end - result.start).toBeGreaterThanOrEqual(0.15);
    expect(result.loudest).toBeGreaterThan(-35);
  },
);

test("the manual's recipe warns a LiveKit user who talks while muted", async () => {
  const isMuted = await tab.run(async (rig, voice) => {
    const { looped } = await rig.load('/line.js');
    const microphones = [];
    navigator.mediaDevices.getUserMedia = async () => {
      microphones.push(looped(voice));
      return new MediaStream(microphones.slice(-1));
    };
    let warnings = 0;
    Object.assign(window, { showWarning: () => warnings++ });
    const { microphone, listener } = await rig.load('/muted-example.js');
    await rig.until(() => listener.speaking);
    const whileLive = warnings;
    await microphone.mute();
    listener.flush();
    await rig.until(() => warnings > 0);
    return [whileLive, microphone.isMuted];
  }, voice);
  expect(isMuted).toEqual([0, true]);
});
