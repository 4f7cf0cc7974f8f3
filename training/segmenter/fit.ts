// Fits the note segmenter's constants on synthetic phrases, as the built engine reads them, and writes
// worklet/notes/fitted.ts. Each search starts from the constants that are there.
// Usage: npx tsx training/segmenter/fit.ts [live] [take]
import { writeFileSync } from 'node:fs';
import { Transcriber } from '../../host/notes/transcriber.js';
import { mapValues, mean, quantile } from '../../test/bench/common/stats.js';
import { fMeasure, pairNotes, tally, total, type Onset, type Tally } from '../../test/bench/notes/match.js';
import { createEngine } from '../../worklet/engine.js';
import type { PitchFrame } from '../../worklet/notes/features.js';
import { LIVE_MODEL, TAKE_MODEL } from '../../worklet/notes/fitted.js';
import { LiveNotes } from '../../worklet/notes/live.js';
import { FRAME_SECONDS, type LiveModel, type NoteModel, type TakeModel } from '../../worklet/notes/model.js';
import { Dice, RATE, hzOf, inRoom, type Phrase } from './phrase.js';
import { perform } from './singer.js';
import { pluck } from './strings.js';

const [GENERATIONS, POPULATION, PARENTS] = [14, 16, 4];
/** The spread of the search, as a natural logarithm, at first and at last. */
const [FIRST_SPREAD, LAST_SPREAD] = [0.3, 0.12];
/** Each generation is judged on a new draw of this share of the phrases, so that no phrase is fitted. */
const BATCH_SHARE = 0.4;
/** A wrong note-on is heard, and cannot be taken back, so it is worse than a note that is missed. */
const LIVE_WRONG_WEIGHT = 2;
/** As often as a node sends readings. */
const NODE_FRAME_SECONDS = 0.02;

const KINDS: Record<string, { count: number; weight: number; make(dice: Dice): Phrase }> = {
  singing: {
    count: 70,
    weight: 5,
    make: (dice) =>
      perform(dice, { sings: true, notes: 14, seconds: [0.11, 0.9], vibratoSemitones: dice.logBetween(0.05, 0.7) }),
  },
  blown: {
    count: 30,
    weight: 1,
    make: (dice) =>
      perform(dice, { sings: false, notes: 10, seconds: [0.1, 0.8], vibratoSemitones: dice.between(0, 0.3) }),
  },
  held: {
    count: 40,
    weight: 2,
    make: (dice) =>
      perform(dice, {
        sings: dice.pick([true, false]),
        notes: 1,
        seconds: [1, 2.5],
        vibratoSemitones: dice.between(0, 1),
      }),
  },
  vibrato: {
    count: 60,
    weight: 2,
    make: (dice) =>
      perform(dice, { sings: false, notes: 1, seconds: [0.4, 0.8], vibratoSemitones: dice.between(0.3, 0.6) }),
  },
  plucked: { count: 50, weight: 3, make: (dice) => pluck(dice, 10, dice.logBetween(0.1, 0.5)) },
  ringing: { count: 16, weight: 1, make: (dice) => pluck(dice, 1, 2.5) },
};

interface Example {
  notes: Onset[];
  frames: PitchFrame[];
}

/** By kind. */
type Examples = Record<string, Example[]>;

async function listen({ samples, notes }: Phrase, mode: 'speech' | 'tuner', frameSeconds: number): Promise<Example> {
  const engine = await createEngine({ sampleRate: RATE, mode });
  const step = Math.round(frameSeconds * RATE);
  const frames: PitchFrame[] = [];
  for (let at = 0; at + step <= samples.length; at += step) {
    engine.process([samples.subarray(at, at + step)], []);
    const { time, frequency, confidence, inputLevel, inputPeak } = engine.reading;
    frames.push({ time, frequency, confidence, inputLevel, inputPeak });
  }
  return { notes, frames };
}

async function examplesOf(firstSeed: number, share: number): Promise<Examples> {
  const examples: Examples = {};
  let seed = firstSeed;
  for (const [kind, { count, make }] of Object.entries(KINDS)) {
    examples[kind] = [];
    for (let index = 0; index < share * count; index++) {
      const dice = new Dice(seed++);
      const mode = kind === 'singing' && index % 3 === 0 ? 'speech' : 'tuner';
      examples[kind].push(
        await listen(inRoom(dice, make(dice)), mode, index % 5 === 0 ? NODE_FRAME_SECONDS : FRAME_SECONDS),
      );
    }
  }
  return examples;
}

function whole(model: TakeModel, frames: PitchFrame[]): Onset[] {
  const transcriber = new Transcriber(model);
  for (const frame of frames) transcriber.add(frame);
  return transcriber.take();
}

function live(model: LiveModel, frames: PitchFrame[]): Onset[] {
  const notes = new LiveNotes(model);
  const sent: Onset[] = [];
  for (const frame of frames) if (notes.step(frame)) sent.push({ start: frame.time, frequency: hzOf(notes.key) });
  return sent;
}

type Cutter<Model> = (model: Model, frames: PitchFrame[]) => Onset[];

const tallies = <Model>(cut: Cutter<Model>, model: Model, examples: Examples): Record<string, Tally> =>
  mapValues(examples, (list) => total(list.map(({ notes, frames }) => tally(notes, cut(model, frames)))));

/** An F-measure in which each wrong note counts `wrongWeight` times. */
const merit = (found: Record<string, Tally>, wrongWeight: number): number =>
  mean(
    Object.entries(found).map(
      ([kind, { played, sent, right }]) =>
        KINDS[kind].weight * fMeasure({ played, right, sent: right + wrongWeight * (sent - right) }),
    ),
  );

/** An evolution strategy on the constants' logarithms: each generation is drawn around the mean of the last one's best. */
function search<Model extends NoteModel>(
  guess: Model,
  judge: (model: Model, batch: Examples) => number,
  examples: Examples,
): Model {
  const dice = new Dice(0);
  let centre = mapValues(guess as unknown as Record<string, number>, Math.log);
  const modelAt = (logs: typeof centre): Model =>
    mapValues(logs, (log) => Number(Math.exp(log).toPrecision(3))) as unknown as Model;
  for (let generation = 0; generation < GENERATIONS; generation++) {
    const spread = FIRST_SPREAD * (LAST_SPREAD / FIRST_SPREAD) ** (generation / (GENERATIONS - 1));
    const batch = mapValues(examples, (list) => list.filter(() => dice.between(0, 1) < BATCH_SHARE));
    const parents = Array.from({ length: POPULATION / 2 }, () => mapValues(centre, () => spread * dice.gaussian()))
      .flatMap((steps) => [1, -1].map((sign) => mapValues(centre, (log, name) => log + sign * steps[name])))
      .map((logs) => ({ logs, merit: judge(modelAt(logs), batch) }))
      .sort((a, b) => b.merit - a.merit)
      .slice(0, PARENTS);
    centre = mapValues(centre, (_, name) => mean(parents.map(({ logs }) => logs[name])));
  }
  return modelAt(centre);
}

/** Within the scorer's tolerance the lag makes no difference, so it is measured and not searched for. */
function lagOf(model: NoteModel, examples: Examples): number {
  const pairs = Object.values(examples)
    .flat()
    .flatMap(({ notes, frames }) => pairNotes(notes, whole({ ...model, lagSeconds: 0 }, frames)));
  return Number(
    quantile(
      pairs.map(([truth, found]) => found.start - truth.start),
      0.5,
    ).toFixed(3),
  );
}

const declaration = (name: string, type: string, model: object): string =>
  `export const ${name}: ${type} = {\n${Object.entries(model)
    .map(([key, value]) => `  ${key}: ${value},\n`)
    .join('')}};\n`;

const wanted = process.argv.slice(2);
if (wanted.length === 0 || wanted.some((name) => name !== 'live' && name !== 'take')) {
  throw new Error('Name the constants to fit: live, take, or both');
}
const examples = await examplesOf(1, 1);
const liveModel = wanted.includes('live')
  ? search(LIVE_MODEL, (model, batch) => merit(tallies(live, model, batch), LIVE_WRONG_WEIGHT), examples)
  : LIVE_MODEL;
let takeModel = TAKE_MODEL;
if (wanted.includes('take')) {
  const found = search(
    TAKE_MODEL,
    (model, batch) => merit(tallies(whole, { ...model, lagSeconds: TAKE_MODEL.lagSeconds }, batch), 1),
    examples,
  );
  takeModel = { ...found, lagSeconds: lagOf(found, examples) };
}
const heading = "// Written by training/segmenter/fit.ts.\nimport type { LiveModel, TakeModel } from './model.js';\n";
writeFileSync(
  new URL('../../worklet/notes/fitted.ts', import.meta.url),
  [heading, declaration('LIVE_MODEL', 'LiveModel', liveModel), declaration('TAKE_MODEL', 'TakeModel', takeModel)].join(
    '\n',
  ),
);
const unseen = await examplesOf(10_000, 0.5);
console.log('F-measures on new phrases:');
console.table({
  live: mapValues(tallies(live, liveModel, unseen), fMeasure),
  whole: mapValues(tallies(whole, takeModel, unseen), fMeasure),
});
