import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Core } from '../../../worklet/core.js';
import { DEFAULTS } from '../../../worklet/parameters.js';
import { NoteFollower } from '../../../worklet/wam/note-follower.js';
import { wasmModule } from '../../../worklet/wasm.js';
import { joined, scaled, tone, withNoise } from '../../support/signals.js';

const [OFF, ON, BEND] = [0x80, 0x90, 0xe0];
const BLOCK = 128;
const hzOf = (note: number) => 440 * 2 ** ((note - 69) / 12);

/** The MIDI that the built engine and a follower make of some audio, up to and including `stop`. */
async function midiOf(audio: Float32Array) {
  const core = new Core(await wasmModule(), 48000, 1, { ...DEFAULTS, mode: 'tuner' });
  const messages: number[][] = [];
  const follower = new NoteFollower((...bytes) => messages.push(bytes));
  const input = withNoise(audio, 40);
  for (let at = 0; at + BLOCK <= input.length; at += BLOCK) {
    core.process([input], [], at, at + BLOCK);
    follower.follow(core.report());
  }
  follower.stop();
  return { messages, notes: messages.filter(([status]) => status === ON) };
}

test('a vibrato of ±50 cents is one note, and its bend spans the vibrato', async () => {
  const hz = (time: number) => hzOf(60 + 0.5 * Math.sin(2 * Math.PI * 6 * time - 1));
  const { messages, notes } = await midiOf(tone({ hz, seconds: 1.5 }));
  expect(notes.map(([, note]) => note)).toEqual([60]);
  const bends = messages.filter(([status]) => status === BEND).map(([, low, high]) => (128 * high + low) / 40.96 - 200);
  expect(Math.abs(Math.max(...bends) - 50)).toBeLessThan(10);
  expect(Math.abs(Math.min(...bends) + 50)).toBeLessThan(10);
});

test('a step of a semitone is a new note', async () => {
  const { notes } = await midiOf(tone({ hz: (time) => hzOf(time < 0.4 ? 60 : 61), seconds: 0.8 }));
  expect(notes.map(([, note]) => note)).toEqual([60, 61]);
});

test('a string plucked again is a new note, and louder is faster', async () => {
  const pluck = tone({ hz: hzOf(52), seconds: 0.5, decay: 2 });
  const { notes } = await midiOf(joined(scaled(pluck, 0.5), pluck));
  expect(notes.map(([, note]) => note)).toEqual([52, 52]);
  // 6 dB, at 127 steps to 60 dB.
  expect(Math.abs(notes[1][2] - notes[0][2] - 12.7)).toBeLessThan(3);
});

test('whatever is played, the bytes are valid, notes come in pairs and the bend ends centred', async () => {
  const sound = fc.record({
    from: fc.double({ min: 21, max: 108, noNaN: true }),
    semitonesPerSecond: fc.integer({ min: -40, max: 40 }),
    gain: fc.constantFrom(0, 0.001, 1, 10),
    seconds: fc.constantFrom(0.02, 0.1, 0.25),
  });
  let played = 0;
  const property = fc.asyncProperty(fc.array(sound, { minLength: 1, maxLength: 5 }), async (sounds) => {
    const parts = sounds.map(({ from, semitonesPerSecond, gain, seconds }) =>
      scaled(tone({ hz: (time) => hzOf(from + semitonesPerSecond * time), seconds }), gain),
    );
    const { messages, notes } = await midiOf(joined(...parts));
    played += notes.length;
    expect(messages.every(([, ...data]) => data.every((byte) => byte === (byte & 0x7f)))).toBe(true);
    expect(notes.every(([, , velocity]) => velocity > 0)).toBe(true);
    const pairs = notes.flatMap((on) => [on, [OFF, on[1], 0]]);
    expect(messages.filter(([status]) => status !== BEND)).toEqual(pairs);
    expect([undefined, [BEND, 0, 64]]).toContainEqual(messages.findLast(([status]) => status === BEND));
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
  expect(played).toBeGreaterThan(10);
});
