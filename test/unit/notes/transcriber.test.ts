import fc from 'fast-check';
import { expect, test } from 'vitest';
import { transcribe } from '../../../host/analysis/notes/transcribe.js';
import { Transcriber } from '../../../host/analysis/notes/transcriber.js';
import { fMeasure, tally } from '../../bench/notes/match.js';
import { midiToHz } from '../../bench/rooms/scene.js';
import { between } from '../../support/arbitrary.js';
import { readingsOf } from '../../support/readings.js';
import { cents, joined, RATE, silence, withNoise } from '../../support/signals.js';
import { sung, vowel } from '../denoise/sounds.js';

const notesOf = (samples: Float32Array) => transcribe([[withNoise(samples, 30)]], { sampleRate: RATE, mode: 'tuner' });

test('a phrase of sung syllables, one of them a repeat, has its onsets within 40 ms and its pitches within 15 cents', async () => {
  const keys = [57.3, 59.3, 59.3, 60.3, 64.3, 52.3];
  const notes = await notesOf(
    joined(silence(0.3), ...keys.map((key, i) => joined(vowel(i, sung(midiToHz(key), 30), 0.35), silence(0.05)))),
  );
  expect(notes).toHaveLength(keys.length);
  notes.forEach(({ start, frequency }, i) => {
    expect(Math.abs(start - 0.3 - 0.4 * i)).toBeLessThan(0.04);
    expect(Math.abs(cents(frequency, midiToHz(keys[i])))).toBeLessThan(15);
  });
});

test('a note half-way between two keys is one note, and so is one that is scooped', async () => {
  expect(await notesOf(vowel(0, sung(midiToHz(60.5), 40), 1.5))).toHaveLength(1);
  const scooped = await notesOf(vowel(0, (time) => midiToHz(60 - 2 * Math.exp(-time / 0.04)), 0.6));
  expect(scooped.map(({ frequency }) => Math.abs(cents(frequency, midiToHz(60))) < 5)).toEqual([true]);
});

const step = fc.tuple(between(1, 12), fc.constantFrom(-1, 1), fc.integer({ min: 10, max: 40 }), fc.boolean());

test('any legato or detached melody is found whole, and taking notes as they settle changes none', () => {
  const property = fc.property(fc.array(step, { minLength: 1, maxLength: 8 }), (steps) => {
    let key = 60;
    const track: number[] = [];
    const truth = steps.map(([semitones, sign, frames, rests]) => {
      key += Math.abs(key + sign * semitones - 60) > 24 ? -sign * semitones : sign * semitones;
      const note = { start: 0.02 * track.length, frequency: midiToHz(key) };
      track.push(...Array(frames).fill(note.frequency), ...Array(rests ? 10 : 0).fill(0));
      return note;
    });
    const [whole, streamed] = [new Transcriber(), new Transcriber()];
    const settled = readingsOf({ hz: (time) => track[Math.round(time / 0.02)], seconds: 0.02 * track.length }).flatMap(
      (reading) => {
        whole.add(reading);
        streamed.add(reading);
        return streamed.take(reading.time - 0.4);
      },
    );
    const notes = whole.take();
    expect(fMeasure(tally(truth, notes))).toBe(1);
    expect([...settled, ...streamed.take()]).toEqual(notes);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('whatever the readings, notes are in order, apart and finite', () => {
  const level = between(-120, 60);
  const stretch = fc.record({
    frequency: fc.oneof(fc.constant(0), fc.integer({ min: 25, max: 4500 })),
    confidence: fc.constantFrom(0, 0.5, 1),
    inputLevel: level,
    inputPeak: level,
    seconds: fc.constantFrom(0, 0.008, 0.02, 5),
    count: fc.integer({ min: 1, max: 20 }),
  });
  let found = 0;
  const property = fc.property(fc.array(stretch, { maxLength: 20, size: 'max' }), (stretches) => {
    const transcriber = new Transcriber();
    let time = 0;
    for (const { count, seconds, ...frame } of stretches) {
      for (let i = 0; i < count; i++) transcriber.add({ ...frame, time: (time += seconds) });
    }
    const notes = transcriber.take();
    const times = notes.flatMap(({ start, end }) => [start, end]);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(notes.flatMap(Object.values).every(Number.isFinite)).toBe(true);
    found += notes.length;
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
  expect(found).toBeGreaterThan(50);
});

test('the scorer gives each note one partner, within 100 ms and 50 cents', () => {
  const at = (start: number, key: number) => ({ start, frequency: midiToHz(key) });
  const found = [at(0.91, 60.49), at(1.05, 60), at(2.11, 62), at(3, 64.51)];
  expect(tally([at(1, 60), at(2, 62), at(3, 64)], found)).toEqual({ played: 3, sent: 4, right: 1 });
});
