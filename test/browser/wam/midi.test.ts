import { afterAll, beforeAll, expect, test } from 'vitest';
import { joined, tone, withNoise } from '../../support/signals.js';
import { openHost, type Host } from './open-host.js';

let tab: Host;
beforeAll(async () => {
  tab = await openHost();
});
afterAll(() => tab?.close());

const [OFF, ON, BEND] = [0x80, 0x90, 0xe0];
const notesOf = (events) => events.map(({ data }) => data.bytes.slice(0, 2)).filter(([status]) => status !== BEND);

test('a melody reaches a plugin downstream as notes and bends', async () => {
  const note = (midi: number) => tone({ hz: 440 * 2 ** ((midi - 69) / 12), seconds: 0.4 });
  const melody = withNoise(joined(note(57), note(64.25), new Float32Array(19200)), 40);
  const events = await tab.run(async (rig, melody) => {
    const { host, valuesOf } = await rig.load('/host.js');
    const { create, play, midiFrom } = await host({ frames: melody.length });
    const { audioNode: node } = await create();
    await node.setParameterValues(valuesOf({ mode: 2, midi: 1 }));
    const events = await midiFrom(node);
    await play([melody], node);
    await rig.until(() => events.filter(({ data }) => data.bytes[0] === 0x80).length >= 2);
    return events;
  }, melody);

  expect(notesOf(events)).toEqual([ON, OFF, ON, OFF].map((status, i) => [status, i < 2 ? 57 : 64]));
  const onsets = events.filter(({ data }) => data.bytes[0] === ON).map(({ time }) => time);
  expect(onsets[0]).toBeLessThan(0.12);
  expect(onsets[1] - 0.4).toBeLessThan(0.12);
  const [, low, high] = events.findLast(({ data, time }) => data.bytes[0] === BEND && time < 0.8).data.bytes;
  expect(Math.abs((200 * (128 * high + low - 8192)) / 8192 - 25)).toBeLessThan(1);
});

test('the settings of MIDI out reach it from a saved state', async () => {
  const note = (midi: number, seconds: number) =>
    joined(tone({ hz: 415 * 2 ** ((midi - 69) / 12), seconds }), new Float32Array(9600));
  const melody = withNoise(joined(note(60.8, 0.4), note(71, 0.12), note(64, 0.4)), 40);
  const events = await tab.run(async (rig, melody) => {
    const { create, play, midiFrom } = await (await rig.load('/host.js')).host({ frames: melody.length });
    const { audioNode: node } = await create();
    const settings = { minNote: 200, bendRange: 0, a4: 415, scale: 'major pentatonic', root: 'D' };
    await node.setState({ version: 4, parameters: { mode: 'tuner', midi: true, ...settings } });
    const events = await midiFrom(node);
    await play([melody], node);
    await rig.until(() => events.filter(({ data }) => data.bytes[0] === 0x80).length >= 2);
    return events;
  }, melody);
  expect(events.map(({ data }) => data.bytes.slice(0, 2))).toEqual(
    [ON, OFF, ON, OFF].map((status, i) => [status, i < 2 ? 62 : 64]),
  );
});

test.each(['midi off', 'bypass', 'source gone', 'disconnectEvents', 'destroy'])('%s ends the note', async (ending) => {
  const events = await tab.run(async (rig, ending) => {
    const { host, valuesOf } = await rig.load('/host.js');
    const { context, create, midiFrom } = await host({ live: true });
    const { audioNode: node } = await create();
    const events = await midiFrom(node);
    const source = new OscillatorNode(context, { type: 'sawtooth', frequency: 220 });
    source.connect(node).connect(context.destination);
    source.start();
    await context.resume();
    await rig.playFor(context, 0.2);
    if (events.length > 0) throw new Error('MIDI was sent while it was off');
    await node.setParameterValues(valuesOf({ midi: 1 }));
    const arrival = (status) => rig.until(() => events.some(({ data }) => data.bytes[0] === status));
    await arrival(0x90);
    await {
      'midi off': () => node.setParameterValues(valuesOf({ midi: 0 })),
      bypass: () => node.setParameterValues(valuesOf({ bypass: 1 })),
      'source gone': () => source.disconnect(),
      disconnectEvents: () => node.disconnectEvents(),
      destroy: () => node.destroy(),
    }[ending]!();
    await arrival(0x80);
    await rig.playFor(context, 0.1);
    return events;
  }, ending);
  expect(notesOf(events)).toEqual([ON, OFF].map((status) => [status, 57]));
});

test('a synthesiser that is connected later is told the bend range before its first note', async () => {
  const events = await tab.run(async (rig) => {
    const { host, valuesOf } = await rig.load('/host.js');
    const { context, create, midiFrom } = await host({ live: true });
    const { audioNode: node } = await create();
    await node.setParameterValues(valuesOf({ mode: 2, midi: 1, bendRange: 12 }));
    const hasNote = (events) => events.some(({ data }) => data.bytes[0] === 0x90);
    const earlier = await midiFrom(node);
    const source = new OscillatorNode(context, { type: 'sawtooth', frequency: 220 });
    source.connect(node).connect(context.destination);
    source.start();
    await context.resume();
    await rig.until(() => hasNote(earlier));
    const later = await midiFrom(node);
    await rig.until(() => hasNote(later));
    return later;
  });
  const bytes = events.map(({ data }) => data.bytes);
  expect(
    bytes.slice(
      0,
      bytes.findIndex(([status]) => status === ON),
    ),
  ).toContainEqual([0xb0, 6, 12]);
});
