import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createSpeechSegmenter, type SpeechChunk, type SpeechTurn } from '../../../host/speech/index.js';
import { resample } from '../../bench/speech/resample.js';
import { codeBlocks } from '../../support/docs.js';
import { decibels, joined, largestDifference, power, RATE, scaled, snr, span } from '../../support/signals.js';
import { dialogue, expectSpoken, NOISE_RMS } from './dialogue.js';

async function open(options = {}) {
  const segmenter = await createSpeechSegmenter({ inputRate: RATE, ...options });
  const [order, chunks, turns] = [[] as string[], [] as SpeechChunk[][], [] as SpeechTurn[]];
  for (const type of ['speechstart', 'chunk', 'speechend'] as const) {
    segmenter.addEventListener(type, () => order.at(-1) !== type && order.push(type));
  }
  segmenter.addEventListener('speechstart', () => chunks.push([]));
  segmenter.addEventListener('chunk', ({ detail }) => chunks.at(-1)!.push(detail));
  segmenter.addEventListener('speechend', ({ detail }) => turns.push(detail));
  const feed = (from: number, to: number) => segmenter.process([span(dialogue, from, to)]);
  return { segmenter, order, chunks, turns, feed };
}

/** The part of a signal that a turn or a chunk says it holds. */
const partOf = (signal: Float32Array, { time, samples }: SpeechChunk, rate = RATE) =>
  signal.subarray(Math.round(time * rate)).subarray(0, samples.length);
/** With no reduction and no resampling, a turn's samples are the input's. */
const TRANSPARENT = { reduction: 0, sampleRate: RATE };

test('turns come at 16 kHz with their pre-roll, lined up with the input, and their chunks add up to them', async () => {
  const { order, chunks, turns, feed } = await open({ reduction: 0 });
  feed(0, 7);
  expectSpoken(turns);
  expect(order).toEqual(turns.flatMap(() => ['speechstart', 'chunk', 'speechend']));
  const reference = resample(dialogue, RATE, 16000);
  turns.forEach((turn, index) => {
    expect(turn.start - turn.time).toBeCloseTo(0.3, 6);
    expect(snr(turn.samples, partOf(reference, turn, 16000))).toBeGreaterThan(25);
    expect(largestDifference(joined(...chunks[index].map(({ samples }) => samples)), turn.samples)).toBe(0);
    expect(chunks[index][0].time).toBe(turn.time);
  });
});

test('the noise before a turn is down by the reduction', async () => {
  const { turns, feed } = await open({ sampleRate: RATE, reduction: 10 });
  feed(0, 7);
  expect(Math.abs(decibels(power(span(turns[1].samples, 0, 0.15)) / NOISE_RMS ** 2) + 10)).toBeLessThan(1.5);
});

test.each([8000, 44100])('it finds the same turns in one channel of stereo at %i Hz', async (inputRate) => {
  const { segmenter, turns } = await open({ inputRate, channels: 2 });
  const right = resample(dialogue, RATE, inputRate);
  segmenter.process([new Float32Array(right.length), right]);
  expectSpoken(turns);
  expect(power(turns[0].samples)).toBeGreaterThan(1e-4);
});

test('stereo of opposite polarity gives the same audio as stereo in phase', async () => {
  const [inPhase, inverted] = [await open({ channels: 2 }), await open({ channels: 2 })];
  inPhase.segmenter.process([dialogue, dialogue]);
  inverted.segmenter.process([dialogue, scaled(dialogue, -1)]);
  expectSpoken(inverted.turns);
  inverted.turns.forEach(({ samples }, index) =>
    expect(snr(samples, inPhase.turns[index].samples)).toBeGreaterThan(60),
  );
});

test('with a talker on each channel, the turns hold the mean of the two', async () => {
  const { segmenter, turns } = await open({ ...TRANSPARENT, channels: 2 });
  const [left, right] = [(n: number) => n < 3 * RATE, (n: number) => n >= 3 * RATE].map((speaks) =>
    dialogue.map((sample, n) => (speaks(n) ? sample : 0)),
  );
  segmenter.process([left, right]);
  expectSpoken(turns);
  for (const turn of turns) expect(largestDifference(scaled(turn.samples, 2), partOf(dialogue, turn))).toBe(0);
});

test('the cuts at the longest turn lose no sample', async () => {
  const { segmenter, turns, feed } = await open({ ...TRANSPARENT, maxTurn: 0.7, preRoll: 0.1, minSilence: 0.4 });
  feed(0, 2.4);
  segmenter.flush();
  expect(turns.map(({ reason }) => reason)).toEqual(['maxTurn', 'maxTurn', 'flush']);
  expect(Math.max(...turns.map(({ samples }) => samples.length))).toBeLessThanOrEqual(0.7 * RATE);
  const expected = dialogue.subarray(Math.round(turns[0].time * RATE), 2.4 * RATE);
  expect(largestDifference(joined(...turns.map(({ samples }) => samples)), expected)).toBe(0);
});

test('a listener may pause: the turn ends, and nothing from before the resume is handed out', async () => {
  const { segmenter, order, turns, feed } = await open(TRANSPARENT);
  segmenter.addEventListener('speechstart', () => segmenter.pause(), { once: true });
  feed(0, 4.25);
  expect([segmenter.paused, segmenter.speaking, turns.length, turns[0].reason]).toEqual([true, false, 1, 'flush']);
  segmenter.resume();
  feed(4.25, 7);
  expect(order).toEqual([0, 1].flatMap(() => ['speechstart', 'chunk', 'speechend']));
  expect(turns[1].time).toBe(4.25);
  for (const turn of turns) expect(largestDifference(turn.samples, partOf(dialogue, turn))).toBe(0);
});

test('however the sound is cut and flushed, each turn holds the input of its time', async () => {
  const steps = fc.array(fc.tuple(fc.nat(30_000), fc.constantFrom('', '', 'flush', 'pause', 'resume', 'resume')), {
    minLength: 8,
    maxLength: 8,
  });
  let count = 0;
  const property = fc.asyncProperty(steps, async (steps) => {
    const { segmenter, turns, feed } = await open({ ...TRANSPARENT, minSpeech: 0.02 });
    feed(0, 1);
    let at = RATE;
    for (const [frames, action] of steps) {
      segmenter.process([dialogue.subarray(at, (at += frames))]);
      segmenter[action]?.();
    }
    for (const turn of turns) expect(largestDifference(turn.samples, partOf(dialogue, turn))).toBe(0);
    count += turns.length;
  });
  await fc.assert(property, { seed: 1, numRuns: 12 });
  expect(count).toBeGreaterThan(8);
});

test('the turns do not depend on the length of the blocks', async () => {
  const [whole, pieces] = [await open(), await open()];
  whole.feed(0, 4);
  for (let at = 0; at < 4 * RATE; at += 777) pieces.segmenter.process([dialogue.subarray(at, at + 777)]);
  expect([pieces.turns.length, largestDifference(pieces.turns[0].samples, whole.turns[0].samples)]).toEqual([1, 0]);
});

test.each([
  [{ inputRate: undefined }, 'inputRate must be a number from 8000 to 384000 Hz, not undefined'],
  [{ sampleRate: 16 }, 'sampleRate must be a whole number from 8000 to 48000 Hz, not 16'],
  [{ minSilence: 600 }, 'minSilence must be a number from 0.05 to 60 s, not 600'],
  [{ threshold: '0.5' }, 'threshold must be a number from 0.01 to 0.99, not "0.5"'],
  [{ maxTurn: 1 }, 'maxTurn (1 s) must be longer than the shortest turn with its silence (1.05 s)'],
  [{ redemptionMs: 5 }, 'unknown option "redemptionMs"; there are threshold, preRoll'],
  [{ mode: 'tuner' }, 'mode must be speech'],
  [{ reduction: 99 }, 'reduction must be a number from 0 to 60 dB'],
])('%o is refused', (options, message) => expect(open(options)).rejects.toThrow(message));

test('sound of the wrong type is refused', async () => {
  const { segmenter } = await open();
  expect(() => segmenter.process(dialogue as never)).toThrow('inputs must be an array with one Float32Array a channel');
  expect(() => segmenter.process([new Int16Array(9)] as never)).toThrow('inputs[0] must be a Float32Array');
});

test("the manual's example for Node runs on the built package", () => {
  const source = codeBlocks('docs/speech.md', 'js').find((code) => code.includes('createSpeechSegmenter'))!;
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', source], {
    input: new Uint8Array(dialogue.buffer),
    encoding: 'utf8',
  });
  const rows = printed.trim().split('\n');
  expectSpoken(rows.map((row) => row.split(' ').map(Number)).map(([start, end]) => ({ start, end })));
});
