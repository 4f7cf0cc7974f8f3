// Searches for the hidden Markov model's constants with the best F-measure on whole takes.
import { Transcriber } from '../../host/analysis/notes/transcriber.js';
import { mapValues, mean, quantile } from '../../test/bench/common/stats.js';
import { fMeasure, pairNotes, type Onset } from '../../test/bench/notes/match.js';
import type { NoteModel } from '../../worklet/notes/model.js';
import { KINDS, tallies, type Example, type Examples } from './examples.js';
import { Random } from './phrase.js';

const [GENERATIONS, POPULATION, PARENTS] = [14, 16, 4];
/** The spread of the search, as a natural logarithm, at first and at last. */
const [FIRST_SPREAD, LAST_SPREAD] = [0.25, 0.1];
/** Each generation is judged on a new draw of one phrase in this many, so that no phrase is overfitted. */
const BATCH_STRIDE = 7;

export function transcribed(model: NoteModel, { frames }: Example): Onset[] {
  const transcriber = new Transcriber(model);
  for (const frame of frames) transcriber.add(frame);
  return transcriber.take();
}

/** With two readings of every five, which is about as often as a node sends them to Practice. */
const subsampled = ({ notes, frames }: Example): Example => ({
  notes,
  frames: frames.filter((_, index) => index % 5 === 0 || index % 5 === 2),
});

const fitness = (model: NoteModel, batch: Examples): number =>
  mean(
    Object.entries(tallies(batch, (example) => transcribed(model, example))).map(
      ([kind, found]) => KINDS[kind].weight * fMeasure(found),
    ),
  );

/** Within the scorer's tolerance the lag makes no difference, so it is measured and not searched for. */
function lagOf(model: NoteModel, examples: Examples): number {
  const lags = Object.values(examples)
    .flat()
    .flatMap((example) => pairNotes(example.notes, transcribed({ ...model, lagSeconds: 0 }, example)))
    .map(([truth, found]) => found.start - truth.start);
  return Number(quantile(lags, 0.5).toFixed(3));
}

/** An evolution strategy on the constants' logarithms: each generation is drawn around the mean of the last one's best. */
export function fitModel({ lagSeconds, ...first }: NoteModel, examples: Examples): NoteModel {
  const random = new Random(0);
  let centre = mapValues(first, Math.log);
  const modelAt = (logs: typeof centre): NoteModel =>
    ({ ...mapValues(logs, (log) => Number(Math.exp(log).toPrecision(3))), lagSeconds }) as NoteModel;
  for (let generation = 0; generation < GENERATIONS; generation++) {
    const spread = FIRST_SPREAD * (LAST_SPREAD / FIRST_SPREAD) ** (generation / (GENERATIONS - 1));
    const batch = mapValues(examples, (list) =>
      list
        .filter((_, index) => (index + generation) % BATCH_STRIDE === 0)
        .map((example) => (random.chance(0.3) ? subsampled(example) : example)),
    );
    const parents = Array.from({ length: POPULATION / 2 }, () => mapValues(centre, () => spread * random.gaussian()))
      .flatMap((steps) => [1, -1].map((sign) => mapValues(centre, (log, name) => log + sign * steps[name])))
      .map((logs) => ({ logs, fitness: fitness(modelAt(logs), batch) }))
      .sort((a, b) => b.fitness - a.fitness)
      .slice(0, PARENTS);
    centre = mapValues(centre, (_, name) => mean(parents.map(({ logs }) => logs[name])));
  }
  return { ...modelAt(centre), lagSeconds: lagOf(modelAt(centre), examples) };
}
