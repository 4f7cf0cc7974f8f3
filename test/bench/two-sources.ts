// Scores the tuner where two things sound at once: fifths, a chord, and a guitar beside an open microphone.
// Usage: npx tsx test/bench/two-sources.ts --corpus DIR
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { EngineOptions } from '../../worklet/engine.js';
import { run } from '../support/run.js';
import { cents, fromDecibels, scaled, whiteNoise } from '../support/signals.js';
import { decode } from './common/decode.js';
import { mean, rms, share } from './common/stats.js';
import { toSamples } from './common/stream.js';
import { loadRooms, type Note } from './rooms/corpus.js';
import { addAt, isNote, midiToHz, nearest, play, roomSound, SETTLE, WARM_UP } from './rooms/scene.js';

const SECONDS = 2.5;
const NOTE_LEVEL = fromDecibels(-26);
const FLOOR_LEVEL = fromDecibels(-66);
const STRUM_SECONDS = 0.015;
const E_MINOR = [40, 47, 52, 55, 59, 64];
const OPEN_STRINGS = [40, 45, 50, 55, 59, 64];
/** Wide enough for a singer's vibrato. */
const PLAYED_CENTS = 100;

const { corpus } = parseArgs({ options: { corpus: { type: 'string' } } }).values;
if (!corpus) throw new Error('Usage: npx tsx test/bench/two-sources.ts --corpus DIR');
const { notes, rooms } = loadRooms(join(corpus, 'rooms'));
const [cello, guitar] = ['cello', 'guitar-acoustic'].map((name) => notes.filter((note) => note.instrument === name));
const soprano = { samples: decode([join(corpus, 'situations/singing/soprano-held-E4.flac')])[0], hz: midiToHz(64) };
const cafe = rooms.find(({ file }) => file.endsWith('cafe.wav'))!;

type Part = [source: Pick<Note, 'samples' | 'hz'>, hz: number];

/** The parts at equal levels, `gap` seconds apart, until the shortest ends. */
function mixed(parts: Part[], gap = 0) {
  const sounds = parts.map(([source, hz]) => play(source, hz, { seconds: SECONDS }));
  const sound = whiteNoise(toSamples(WARM_UP) + Math.min(...sounds.map(({ length }) => length)), FLOOR_LEVEL);
  sounds.forEach((part, index) => addAt(sound, part, WARM_UP + index * gap, NOTE_LEVEL / rms(part)));
  return sound;
}

async function pitches(channels: Float32Array[], options: Partial<EngineOptions> = {}) {
  const { between } = await run(channels, { mode: 'tuner', ...options });
  return between(WARM_UP + SETTLE).map(({ frequency }) => frequency);
}

async function unplayed(parts: Part[], gap = 0) {
  const isUnplayed = (read: number) => read > 0 && parts.every(([, hz]) => Math.abs(cents(read, hz)) > PLAYED_CENTS);
  return share(await pitches([mixed(parts, gap)]), isUnplayed);
}

const sampled = (instrument: Note[], keys: number[]) =>
  keys.map(midiToHz).map((hz): Part => [nearest(instrument, hz), hz]);

async function besideCafe(key: number, input: EngineOptions['input']) {
  const right = mixed(sampled(guitar, [key]));
  const left = roomSound(cafe, right.length / toSamples(1), 'flat', NOTE_LEVEL);
  return share(await pitches([scaled(left, 2), right], { input }), (read) => isNote(read, midiToHz(key)));
}

async function report<Case>(name: string, cases: Case[], score: (each: Case) => Promise<number>) {
  const scores = [];
  for (const each of cases) scores.push(await score(each));
  console.log(`${name}: ${(100 * mean(scores)).toFixed(1)} %`);
}

await report('Unplayed, cello fifths', [36, 38, 41, 43, 45, 48, 50, 53], (key) =>
  unplayed(sampled(cello, [key, key + 7])),
);
await report('Unplayed, sung fifths', [55, 57, 59, 61], (key) =>
  unplayed([key, key + 7].map((part) => [soprano, midiToHz(part)])),
);
await report('Unplayed, E minor strummed down and up', [E_MINOR, E_MINOR.toReversed()], (keys) =>
  unplayed(sampled(guitar, keys), STRUM_SECONDS),
);
for (const input of ['both', 'right'] as const) {
  await report(`Right, guitar beside a café, input ${input}`, OPEN_STRINGS, (key) => besideCafe(key, input));
}
