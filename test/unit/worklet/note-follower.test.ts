import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Core } from '../../../worklet/core.js';
import { DEFAULTS } from '../../../worklet/parameters.js';
import { SCALES } from '../../../worklet/notes/scales.js';
import { NoteFollower } from '../../../worklet/wam/note-follower.js';
import { wasmModule } from '../../../worklet/wasm.js';
import { quantile } from '../../bench/common/stats.js';
import { joined, scaled, silence, tone, withNoise } from '../../support/signals.js';

const [OFF, ON, BEND] = [0x80, 0x90, 0xe0];
const BLOCK = 128;
const hzOf = (note: number) => 440 * 2 ** ((note - 69) / 12);

/** The MIDI that the built engine and a follower make of some audio, up to and including `stop`. */
async function midiOf(audio: Float32Array, setUp: (follower: NoteFollower) => unknown = () => {}) {
  const core = new Core(await wasmModule(), 48000, 1, { ...DEFAULTS, mode: 'tuner' });
  const messages: number[][] = [];
  const follower = new NoteFollower((...bytes) => messages.push(bytes));
  setUp(follower);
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

test('a string plucked again is a new note, and a louder pluck has a higher velocity', async () => {
  const pluck = tone({ hz: hzOf(52), seconds: 0.5, decay: 2 });
  const { notes } = await midiOf(joined(scaled(pluck, 0.5), pluck));
  expect(notes.map(([, note]) => note)).toEqual([52, 52]);
  // 6 dB, at 127 steps to 60 dB.
  expect(Math.abs(notes[1][2] - notes[0][2] - 12.7)).toBeLessThan(3);
});

const melody = (...notes: [key: number, seconds: number][]) =>
  joined(...notes.flatMap(([key, seconds]) => [tone({ hz: hzOf(key), seconds }), silence(0.1)]));
const keysOf = ({ notes }: { notes: number[][] }) => notes.map(([, note]) => note);
/** The median bend of the first note, as a share of the range. */
function bendOf({ messages }: { messages: number[][] }) {
  const first = messages.slice(
    0,
    messages.findIndex(([status]) => status === OFF),
  );
  return quantile(
    first.filter(([status]) => status === BEND).map(([, low, high]) => (128 * high + low) / 8192 - 1),
    0.5,
  );
}

test('twelve fast plucks are twelve notes, and eight repeats are eight', async () => {
  const plucks = (keys: number[], seconds: number) =>
    joined(silence(0.2), ...keys.map((key, seed) => tone({ hz: hzOf(key), seconds, decay: 4, seed })));
  const scale = [52, 54, 56, 57, 59, 61, 63, 64, 63, 61, 59, 57];
  expect(keysOf(await midiOf(plucks(scale, 0.125)))).toEqual(scale);
  expect(keysOf(await midiOf(plucks(Array(8).fill(52), 0.25)))).toEqual(Array(8).fill(52));
});

test('a tail that drops out and comes back is not sent again', async () => {
  const tail = scaled(tone({ hz: hzOf(52), seconds: 0.3 }), 0.03);
  expect(keysOf(await midiOf(joined(tone({ hz: hzOf(52), seconds: 1, decay: 3.5 }), silence(0.3), tail)))).toEqual([
    52,
  ]);
});

test('a note that slides to the next key is bent there, or sent again if there is no bend', async () => {
  const slide = tone({ hz: (time) => hzOf(61 - 0.7 * Math.exp(-time / 0.15)), seconds: 1.5 });
  const bent = await midiOf(slide);
  expect(bent.notes).toHaveLength(1);
  const [, low, high] = bent.messages[bent.messages.findIndex(([status]) => status === OFF) - 1];
  expect(Math.abs(keysOf(bent)[0] + (128 * high + low) / 4096 - 2 - 61)).toBeLessThan(0.02);
  expect(keysOf(await midiOf(slide, (follower) => (follower.bendSemitones = 0))).at(-1)).toBe(61);
});

test('a steady tone is always sent, on its nearest key, however far off that it is', async () => {
  for (const key of [40.4, 52.3, 59.6, 60.3, 72.45, 95.7]) {
    expect(keysOf(await midiOf(tone({ hz: hzOf(key), seconds: 0.4 })))).toEqual([Math.round(key)]);
  }
});

test.each([69, 81, 88])('a vibrato that swings the level by 6 dB is one note, at key %i', async (key) => {
  const swing = (time: number) => Math.sin(2 * Math.PI * 6 * time);
  const bowed = tone({ hz: (time) => hzOf(key + 0.25 * swing(time)), seconds: 1.5 });
  expect(keysOf(await midiOf(bowed.map((value, n) => value * 10 ** ((3 * swing(n / 48000)) / 20))))).toEqual([key]);
});

test('a note shorter than the minimum length is not sent', async () => {
  const played = melody([60, 0.3], [64, 0.12], [67, 0.3]);
  expect(keysOf(await midiOf(played))).toEqual([60, 64, 67]);
  expect(keysOf(await midiOf(played, ({ notes }) => (notes.shortestSeconds = 0.2)))).toEqual([60, 67]);
});

test('a scale moves each note to its nearest degree, and the bend does not move it back', async () => {
  const played = melody([60.8, 0.3], [64, 0.3], [65.2, 0.3]);
  const midi = await midiOf(played, ({ notes }) =>
    Object.assign(notes, { root: 2, scale: SCALES['major pentatonic'] }),
  );
  expect(keysOf(midi)).toEqual([62, 64, 66]);
  expect(Math.abs(200 * bendOf(midi) + 20)).toBeLessThan(2);
});

test('at A4 = 415 Hz that pitch is key 69, with no bend', async () => {
  const midi = await midiOf(tone({ hz: 415, seconds: 0.4 }), ({ notes }) => (notes.decoder.features.a4Hz = 415));
  expect([keysOf(midi), Math.abs(200 * bendOf(midi)) < 2]).toEqual([[69], true]);
});

test('another bend range is announced, used and reset, and a range of 0 sends notes alone', async () => {
  const played = melody([60.3, 0.4]);
  const wide = await midiOf(played, (follower) => (follower.bendSemitones = 12));
  const range = (semitones: number) =>
    [
      [101, 0],
      [100, 0],
      [6, semitones],
      [38, 0],
      [101, 127],
      [100, 127],
    ].map((data) => [0xb0, ...data]);
  expect([wide.messages.slice(0, 6), wide.messages.slice(-6)]).toEqual([range(12), range(2)]);
  expect(Math.abs(1200 * bendOf(wide) - 30)).toBeLessThan(2);
  const { messages } = await midiOf(played, (follower) => (follower.bendSemitones = 0));
  expect(messages.map(([status]) => status)).toEqual([ON, OFF]);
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
