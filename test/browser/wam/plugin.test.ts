import { afterAll, beforeAll, expect, test } from 'vitest';
import { createEngine, type ParameterChanges } from '../../../worklet/engine.js';
import { DEFAULTS, PARAMETERS } from '../../../worklet/parameters.js';
import { run } from '../../support/run.js';
import { decibels, largestDifference, power, RATE, tone, whiteNoise, withNoise } from '../../support/signals.js';
import { MIDI_DEFAULTS } from '../../support/plugin.js';
import { openHost, type Host } from './open-host.js';

const input = withNoise(tone({ hz: 220, seconds: 0.8 }), 10);

let tab: Host;
beforeAll(async () => {
  tab = await openHost();
});
afterAll(() => tab?.close());

test('the example in docs/daw.md runs', async () => {
  const saved = await tab.run(async (rig) => {
    const { plugin, saved } = await rig.load('/example.js');
    await rig.until(async () => (await plugin.audioNode.getState()).parameters.reduction === 12);
    await plugin.audioContext.close();
    return saved;
  });
  expect(saved).toEqual({ version: 4, parameters: { ...DEFAULTS, midi: false, ...MIDI_DEFAULTS } });
});

test('the compensation delay is in samples on the node, and in seconds on the processor', async () => {
  const delays = await tab.run(async (rig) => {
    const { host } = await rig.load('/host.js');
    const { create, processorDelay } = await host({ frames: 128 });
    const { audioNode: node } = await create();
    return [await node.getCompensationDelay(), await processorDelay(node)];
  });
  const { latencySamples } = await createEngine({ sampleRate: RATE });
  expect(delays).toEqual([latencySamples, latencySamples / RATE]);
});

test('the descriptor, the thumbnail and every parameter are described', async () => {
  const result = await tab.run(async (rig, folder) => {
    const { host, Plugin } = await rig.load('/host.js');
    const plugin = await (await host()).create({});
    const file = await (await fetch(`${folder}/descriptor.json`)).json();
    const image = Object.assign(new Image(), { src: `${folder}/${file.thumbnail}` });
    await image.decode();
    const info = await plugin.audioNode.getParameterInfo();
    const texts = [info.reduction.valueString(12), info.mode.valueString(2), info.bypass.valueString(1)];
    const { descriptor, moduleId } = plugin;
    return { file, descriptor, moduleId, info, texts, width: image.width, flag: Plugin.isWebAudioModuleConstructor };
  }, tab.pluginFolder);
  expect(result).toMatchObject({ descriptor: result.file, moduleId: result.file.identifier, width: 320, flag: true });
  expect(Object.keys(result.info)).toEqual([
    ...PARAMETERS.map(({ name }) => name),
    'midi',
    ...Object.keys(MIDI_DEFAULTS),
  ]);
  expect(result.info.reduction).toMatchObject({ label: 'Reduction', type: 'float', maxValue: 60, units: 'dB' });
  expect(result.info.harmonics).toMatchObject({ type: 'int', discreteStep: 1 });
  expect(result.texts).toEqual(['12 dB', 'tuner', 'on']);
});

/** Each parameter, at a frame inside a block: its number in a DAW, and its value for the engine. */
const CHANGES: [frame: number, id: string, number: number, value: unknown][] = [
  [0, 'hum', 0, 'off'],
  [3001, 'reduction', 12, 12],
  [3003, 'mix', 0.75, 0.75],
  [6007, 'comb', 1, 'constant-bw'],
  [7013, 'bandwidth', 60, 60],
  [9019, 'harmonics', 4.4, 4],
  [11027, 'minPitch', 100, 100],
  [13033, 'maxPitch', 900, 900],
  [15037, 'freeze', 1, true],
  [19041, 'listen', 2, 'removed'],
  [23047, 'bypass', 1, true],
  [27053, 'bypass', 0, false],
  [33059, 'mode', 7, 'tuner'],
];

test.each([{ live: false }, { live: true }, { live: false, renderSizeHint: 200 }])(
  "automation of every parameter lands on its sample, and gives the engine's output: %o",
  async (setup) => {
    const { output, heard, delays } = await tab.run(
      async (rig, { setup, input, changes }) => {
        const { host, automation } = await rig.load('/host.js');
        const { create, play, context } = await host({ ...setup, frames: input.length });
        const { audioNode: node } = await create();
        const heard = rig.collect(node, 'wam-automation');
        const delays = [await node.getCompensationDelay()];
        const timeOf = (frame) => context.currentTime + frame / context.sampleRate;
        node.scheduleEvents(automation('mix', 0, timeOf(500)));
        node.clearEvents();
        node.scheduleEvents(...changes.map(([frame, id, value]) => automation(id, value, timeOf(frame))).reverse());
        const [output] = await play([input], node);
        await rig.until(() => heard.length >= changes.length);
        return { output, heard, delays: [...delays, await node.getCompensationDelay()] };
      },
      { setup, input, changes: CHANGES },
    );

    const engine = await createEngine({ sampleRate: RATE });
    expect(delays).toEqual([engine.latencySamples, 0]);
    const expected = input.slice();
    CHANGES.forEach(([frame, id, , value], index) => {
      engine.set({ [id]: value } as ParameterChanges);
      const span = expected.subarray(frame, CHANGES[index + 1]?.[0]);
      engine.process([span], [span]);
    });
    expect(largestDifference(output, expected)).toBe(0);
    expect(heard.map(({ data }) => data.id)).toEqual(CHANGES.map(([, id]) => id));
  },
);

test('normalised values work, and invalid values are rejected or ignored', async () => {
  const { values, failures } = await tab.run(async (rig) => {
    const { host, automation, valuesOf } = await rig.load('/host.js');
    const { create, record } = await host({ frames: 1280 });
    const { audioNode: node } = await create();
    node.scheduleEvents(
      automation('reduction', 0.25, undefined, true),
      automation('mix', NaN),
      automation('volume', 1),
    );
    node.scheduleEvents({ type: 'wam-automation' }, { type: 'wam-midi', data: { bytes: [0x90, 60, 100] } });
    await record(node);
    const refused = [{ mix: 0.5, volume: 1 }, { mix: NaN }];
    const failures = await Promise.all(
      refused.map((bad) => rig.failureOf(() => node.setParameterValues(valuesOf(bad)))),
    );
    return { values: await node.getParameterValues(true, 'reduction', 'mix'), failures };
  });
  expect(values).toEqual({
    reduction: { id: 'reduction', value: 0.25, normalized: true },
    mix: { id: 'mix', value: 1, normalized: true },
  });
  expect(failures).toEqual([
    expect.stringContaining('unknown parameter volume'),
    expect.stringContaining('mix must be'),
  ]);
});

test('state restores exactly, also at creation, and bad state changes nothing', async () => {
  const result = await tab.run(async (rig, input) => {
    const { host, valuesOf } = await rig.load('/host.js');
    const { create, play } = await host({ frames: input.length });
    const { audioNode: first } = await create();
    await first.setParameterValues(valuesOf({ mode: 1, mix: 0.1 + 0.2, minPitch: 900, maxPitch: 100, midi: 1 }));
    const saved = JSON.parse(JSON.stringify(await first.getState()));
    const [{ audioNode: born }, { audioNode: restored }] = [await create(saved), await create()];
    await restored.setState(saved);
    const bad = [
      null,
      { ...saved, version: 5 },
      { ...saved, parameters: { ...saved.parameters, mode: 'tuner', mix: 2 } },
    ];
    const failures = await Promise.all(bad.map((state) => rig.failureOf(() => restored.setState(state))));
    failures.push(await rig.failureOf(() => create(bad[1])));
    const [output] = await play([input], born);
    return { saved, failures, output, states: [await born.getState(), await restored.getState()] };
  }, input);
  expect(result.saved.parameters).toMatchObject({ mode: 'instrument', mix: 0.1 + 0.2, minPitch: 900, midi: true });
  expect(result.states).toEqual([result.saved, result.saved]);
  const causes = ['not an object', 'its version is 5', 'mix must be a number from 0 to 1', 'its version is 5'];
  expect(result.failures).toEqual(causes.map((cause) => expect.stringContaining(cause)));
  const { outputs } = await run(input, { mode: 'instrument', mix: 0.1 + 0.2, minPitch: 100, maxPitch: 900 });
  expect(largestDifference(result.output, outputs[0])).toBe(0);
});

test('sixteen instances made at once are independent, and one can be destroyed', async () => {
  const short = input.subarray(0, RATE / 4);
  const { ids, output, late } = await tab.run(async (rig, input) => {
    const { host, automation } = await rig.load('/host.js');
    const { context, create, source, record } = await host({ frames: input.length });
    const plugins = await Promise.all(Array.from({ length: 16 }, () => create()));
    const merger = new ChannelMergerNode(context, { numberOfInputs: 2 });
    plugins.forEach(({ audioNode: node }, index) => {
      node.scheduleEvents(automation('reduction', index, 0));
      source([input]).connect(node);
      if (index >= 14) node.connect(merger, 0, index - 14);
    });
    const pending = rig.failureOf(() => plugins[0].audioNode.getState());
    plugins[0].audioNode.destroy();
    return { ids: plugins.map(({ instanceId }) => instanceId), output: await record(merger), late: await pending };
  }, short);
  expect(new Set(ids).size).toBe(16);
  expect(late).toContain('destroyed');
  for (const ear of [0, 1]) {
    expect(largestDifference(output[ear], (await run(short, { reduction: 14 + ear })).outputs[0])).toBe(0);
  }
});

test('an uninitialised host or an unknown group gives a clear error', async () => {
  const failures = await tab.run(async (rig) => {
    const { host, Plugin } = await rig.load('/host.js');
    const places = [await rig.stage(), await host()];
    return Promise.all(places.map(({ context }) => rig.failureOf(() => Plugin.createInstance('nowhere', context))));
  });
  for (const failure of failures) expect(failure).toMatch(/initializeWamHost.*nowhere/);
});

test('a host that never calls destroy can export 150 times, and ask for the state afterwards', async () => {
  const { state, delay } = await tab.run(async (rig) => {
    const { host } = await rig.load('/host.js');
    const kept = [];
    while (kept.length < 150) {
      const { create, record } = await host();
      const { audioNode } = await create({ version: 1, parameters: { reduction: 12 } });
      await record(audioNode);
      kept.push(audioNode);
    }
    return { state: await kept[0].getState(), delay: await kept[0].getCompensationDelay() };
  });
  expect(state.parameters).toEqual({ ...DEFAULTS, midi: false, ...MIDI_DEFAULTS, reduction: 12 });
  expect(delay).toBe(383);
});

test('running out of WASM memory gives a clear error, and a failed processor sends an event', async () => {
  const { failure, message } = await tab.run(async (rig) => {
    const { host } = await rig.load('/host.js');
    const crowded = await host();
    const plugins = [];
    let failure = null;
    while (!failure && plugins.length < 2000)
      failure = await rig.failureOf(async () => plugins.push(await crowded.create()));
    for (const { audioNode } of plugins) audioNode.destroy();

    const { context, create, record } = await host();
    await context.audioWorklet.addModule('/rig/mortal.js');
    const { audioNode } = await create({ version: 1, parameters: { harmonics: 13 } });
    const [{ message }] = await Promise.all([rig.nextEvent(audioNode, 'processorerror'), record(audioNode)]);
    return { failure, message };
  });
  expect(failure).toMatch(/memory.*destroy\(\)/i);
  expect(failure).not.toContain('initializeWamHost');
  expect(message).toContain('unlucky');
});

test.each([48000, 44100])(
  'a Freeze saved after an export cuts the hiss on a new instance at %i Hz',
  async (sampleRate) => {
    const [lesson, hiss] = [whiteNoise(2 * RATE, 0.01, 1), whiteNoise(sampleRate / 2, 0.01, 2)];
    const { thawed, saved, again, output, emptied } = await tab.run(
      async (rig, { lesson, hiss, sampleRate }) => {
        const { host, valuesOf } = await rig.load('/host.js');
        const editing = await host({ frames: lesson.length });
        const { audioNode: first } = await editing.create();
        await editing.play([lesson], first);
        const thawed = await first.getState();
        await first.setParameterValues(valuesOf({ freeze: 1 }));
        const saved = JSON.parse(JSON.stringify(await first.getState()));

        const exporting = await host({ frames: hiss.length, sampleRate });
        const [{ audioNode: second }, { audioNode: third }] = [
          await exporting.create(saved),
          await exporting.create(saved),
        ];
        await third.setState({ version: 1, parameters: saved.parameters });
        const emptied = await third.getState();
        const [output] = await exporting.play([hiss], second);
        return { thawed, saved, again: await second.getState(), output, emptied };
      },
      { lesson, hiss, sampleRate },
    );
    expect([thawed.noise, emptied.noise]).toEqual([undefined, undefined]);
    expect(again).toEqual(saved);
    // White noise of −40 dBFS, spread over 24 kHz.
    for (const level of saved.noise.slice(1)) expect(Math.abs(level + 40 + decibels(RATE / 2))).toBeLessThan(3);
    expect(decibels(power(hiss) / power(output))).toBeGreaterThan(22);
  },
);
