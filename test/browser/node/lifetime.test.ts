import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { driveChromium, type Driver } from '../../support/browsers.js';
import { openRig, type Tab } from '../../support/rig/tab.js';
import { run } from '../../support/run.js';
import {
  cents,
  decibels,
  delayed,
  joined,
  largestDifference,
  power,
  span,
  tone,
  withNoise,
} from '../../support/signals.js';

const HZ = 220;
const noisyTone = (seconds: number, seed = 1) => withNoise(tone({ hz: HZ, seconds }), 20, seed);

let driver: Driver;
let tab: Tab;
beforeAll(async () => {
  driver = await driveChromium(['--js-flags=--expose-gc']);
  tab = await openRig(driver, { files: { '/census.js': readFileSync(new URL('census.js', import.meta.url)) } });
});
afterAll(async () => {
  await tab?.close();
  await driver?.close();
});

test.each(['running', 'suspended'])(
  '500 creations and disposals on a %s context leave nothing behind',
  async (state) => {
    const { alive, idle, later, lateEvents } = await tab.run(async (rig, state) => {
      const { context } = await rig.stage({ live: true });
      await context.audioWorklet.addModule('/census.js');
      const { port } = new AudioWorkletNode(context, 'census');
      port.start();
      const census = async () => (port.postMessage(null), (await rig.nextEvent(port, 'message')).data);
      const source = new OscillatorNode(context);
      source.start();
      if (state === 'running') await context.resume();

      const nodes: WeakRef<object>[] = [];
      let lateEvents = 0;
      let alive;
      const cycle = async () => {
        const node = await rig.createKalmonicNode(context);
        source.connect(node).connect(context.destination);
        alive ??= await census();
        node.dispose();
        source.disconnect();
        node.addEventListener('reading', () => lateEvents++);
        nodes.push(new WeakRef(node));
      };
      while (nodes.length < 500) await cycle();

      await rig.until(async () => (await census()).bytes === 0);
      await context.resume();
      await rig.playFor(context, 0.1);
      const idle = await census();
      await rig.playFor(context, 0.2);
      await rig.until(async () => (await gc({ execution: 'async' }), nodes.filter((node) => node.deref()).length <= 1));
      return { alive, idle, later: await census(), lateEvents };
    }, state);
    expect(alive.bytes).toBeGreaterThan(0);
    expect(alive.bytes).toBeLessThanOrEqual(4e6);
    expect(idle.messages).toBeGreaterThanOrEqual(500);
    expect(later).toEqual({ ...idle, bytes: 0 });
    expect(lateEvents).toBe(0);
  },
);

test('audio resumes after a disconnection, and through changes of channel count', async () => {
  const [a, b] = [1, 2].map((seed) => noisyTone(3, seed));
  const { output, latency } = await tab.run(
    async (rig, { a, b }) => {
      const { context, source, record } = await rig.stage({ frames: a.length });
      const node = await rig.createKalmonicNode(context, { reduction: 0 });
      const [mono, stereo] = [source([a]), source([a, b])];
      const at = (time, change) => context.suspend(time).then(() => (change(), context.resume()));
      // A source that is connected to nothing would not advance.
      const muted = new GainNode(context, { gain: 0 });
      for (const playing of [mono, stereo]) playing.connect(muted).connect(context.destination);
      mono.connect(node);
      at(0.4, () => mono.disconnect(node));
      at(0.8, () => stereo.connect(node));
      at(1.2, () => (stereo.disconnect(node), mono.connect(node)));
      at(2.6, () => (mono.disconnect(node), stereo.connect(node)));
      return { output: await record(node), latency: node.latencySamples };
    },
    { a, b },
  );
  const silence = new Float32Array(a.length);
  const spans: [number, number, Float32Array[]][] = [
    [0, 0.375, [a, a]],
    [0.5, 0.75, [silence, silence]],
    [0.875, 1.125, [a, b]],
    [1.25, 2.5, [a, a]],
    [2.625, 3, [a, b]],
  ];
  for (const [from, to, ears] of spans) {
    ears.forEach((ear, channel) => {
      expect(largestDifference(span(output[channel], from, to), span(delayed(ear, latency), from, to))).toBe(0);
    });
  }
});

test('NaN, Infinity and 1e30 give finite output, and the node recovers', async () => {
  const good = noisyTone(2);
  const bad = good.slice();
  [NaN, Infinity, -Infinity, 1e30].forEach((value, i) => span(bad, 0.25 + i / 8, 0.3125 + i / 8).fill(value));
  const { output, readings } = await tab.run(async (rig, bad) => {
    const { context, play } = await rig.stage({ frames: bad.length });
    const node = await rig.createKalmonicNode(context, { mode: 'instrument' });
    const readings = rig.collect(node, 'reading');
    const [output] = await play([bad], node);
    await rig.until(() => readings.length === 100);
    return { output, readings };
  }, bad);
  expect(output.every((sample) => Math.abs(sample) < 2)).toBe(true);
  expect(readings.flatMap(Object.values).flat().every(Number.isFinite)).toBe(true);
  expect(Math.abs(cents(readings.at(-1).frequency, HZ))).toBeLessThan(0.5);
  const [undisturbed] = (await run(good, { mode: 'instrument' })).outputs;
  expect(Math.abs(decibels(power(span(output, 1.5, 2)) / power(span(undisturbed, 1.5, 2))))).toBeLessThan(0.5);
});

test('after two minutes of zeros the output is exactly zero, and the next note is heard', async () => {
  const note = tone({ hz: HZ, seconds: 0.5, sampleRate: 8000 });
  const { tail, again, frequency } = await tab.run(async (rig, note) => {
    const { context, source, record } = await rig.stage({ frames: 121 * 8000, sampleRate: 8000 });
    const node = await rig.createKalmonicNode(context, { mode: 'instrument' });
    const readings = rig.collect(node, 'reading');
    for (const when of [0, 120.5]) source([note], when).connect(node);
    const [output] = await record(node);
    const { frequency } = await rig.until(() => readings.find(({ time }) => time > 120.9));
    return { tail: output.subarray(8000, -8000).some(Boolean), again: output.subarray(-2000), frequency };
  }, note);
  expect(tail).toBe(false);
  expect(Math.abs(decibels(power(again) / power(note)))).toBeLessThan(1);
  expect(Math.abs(cents(frequency, HZ))).toBeLessThan(0.1);
});

test.for([64, 200, 1024])('blocks of %i samples give the same samples', async (renderSizeHint, { skip }) => {
  const input = noisyTone(0.5);
  const { output, blockLength } = await tab.run(
    async (rig, { input, renderSizeHint }) => {
      const { context, play } = await rig.stage({ frames: input.length, renderSizeHint });
      const [output] = await play([input], await rig.createKalmonicNode(context));
      return { output, blockLength: context.renderQuantumSize };
    },
    { input, renderSizeHint },
  );
  skip(blockLength === undefined, 'this Chrome has only 128-sample blocks');
  expect(blockLength).toBe(renderSizeHint);
  expect(largestDifference(output, (await run(input)).outputs[0])).toBe(0);
});

test('150 offline renders that are never disposed of do not run out of memory', async () => {
  const renders = await tab.run(async (rig) => {
    const kept = [];
    while (kept.length < 150) {
      const { context, record } = await rig.stage({ kind: kept.length % 10 ? 'native' : 'standardized' });
      const node = await rig.createKalmonicNode(context);
      await record(node);
      kept.push(node);
    }
    return kept.length;
  });
  expect(renders).toBe(150);
});

test('a 384 kHz context denoises, and reads the pitch', async () => {
  const sampleRate = 384000;
  const [lead, note] = [new Float32Array(sampleRate), tone({ hz: HZ, seconds: 0.5, sampleRate })];
  const { hissCut, noteCut, frequency } = await tab.run(
    async (rig, input) => {
      const { context, play } = await rig.stage({ frames: input.length, sampleRate: 384000 });
      const node = await rig.createKalmonicNode(context, { mode: 'instrument' });
      const readings = rig.collect(node, 'reading');
      const [output] = await play([input], node);
      const energy = (samples, from) => samples.subarray(from, from + 96000).reduce((sum, x) => sum + x * x, 0);
      const [hissCut, noteCut] = [280000, 470000].map((from) => energy(input, from) / energy(output, from));
      return { hissCut, noteCut, frequency: (await rig.until(() => readings[70])).frequency };
    },
    withNoise(joined(lead, note), 20),
  );
  expect(decibels(hissCut)).toBeGreaterThan(20);
  expect(Math.abs(decibels(noteCut))).toBeLessThan(0.5);
  expect(Math.abs(cents(frequency, HZ))).toBeLessThan(0.1);
});
