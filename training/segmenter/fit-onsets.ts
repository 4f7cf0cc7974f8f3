// Trains the live onset classifier by dataset aggregation (DAgger: Ross, Gordon and Bagnell, 2011). Its inputs depend
// on the notes that it has sent, so each round plays the examples through it and labels the states that it reaches.
import type { Onset } from '../../test/bench/notes/match.js';
import { LiveNotes, ONSET_WIDTHS } from '../../worklet/notes/live.js';
import type { NoteModel } from '../../worklet/notes/model.js';
import type { Perceptron } from '../../worklet/notes/perceptron.js';
import { randomPerceptron, sigmoid, train, type Row } from './adam.js';
import type { Example, Examples } from './examples.js';
import { Random, hzOf, keyOf } from './phrase.js';

const ROUNDS = 6;
const STEPS_PER_ROUND = 3000;
const LEARNING_RATE = 0.01;
/** Each round plays this fraction of the examples. */
const ROUND_FRACTION = 0.5;

/**
 * What it costs to hold back a right note-on at one reading, where a wrong note-on costs 1. Early on, waiting only adds
 * lag. Near 100 ms it loses the note. After that, a note-on is worth sending only if it is nearly certain.
 */
const WAITING_COSTS = [
  { untilSeconds: 0.06, cost: 0.04 },
  { untilSeconds: 0.1, cost: 0.8 },
  { untilSeconds: Infinity, cost: 0.03 },
];
/** A wrong note-on in a single-note example fails the whole example. */
const SINGLE_NOTE_ERROR_COST = 4;
/** After this, a repeat that was missed cannot be told from the note before. */
const LATEST_REPEAT_SECONDS = 0.15;
/** A row that the classifier gets right is kept with this probability, and weighted up to match. */
const EASY_PROBABILITY = 0.03;

/** The same readings from a tracker that is slower, or more or less confident, and from a faster or slower player. */
function perturbed({ notes, frames }: Example, random: Random): Example {
  const [stretch, delay, power] = [random.logBetween(0.87, 1.15), random.pick([0, 0, 1]), random.logBetween(0.6, 1.6)];
  const shift = random.between(-0.08, 0.08);
  return {
    notes: notes.map(({ start, frequency }) => ({ start: stretch * start, frequency: frequency * 2 ** (shift / 12) })),
    frames: frames.map(({ time, inputLevel, inputPeak }, index) => {
      const { frequency, confidence } = frames[Math.max(0, index - delay)];
      return {
        time: stretch * time,
        frequency: frequency * 2 ** (shift / 12),
        confidence: confidence ** power,
        inputLevel,
        inputPeak,
      };
    }),
  };
}

/** Plays one example, and adds a labelled row for each key that is scored. */
class Labeller extends LiveNotes {
  private readonly sent = new Map<Onset, number>();
  private note: Onset | undefined;

  constructor(
    model: NoteModel,
    classifier: Perceptron,
    private readonly example: Example,
    private readonly rows: Row[],
    private readonly random: Random,
    /** Teacher forcing: the labels decide the note-ons, as they must until the classifier has been trained. */
    private readonly isTeacherForced: boolean,
  ) {
    super(model, classifier);
  }

  play(): void {
    const { notes, frames } = this.example;
    for (const frame of frames) {
      this.note = notes.findLast(({ start }) => start <= frame.time);
      if (this.step(frame) && this.note) this.sent.set(this.note, this.key);
    }
  }

  /** The decoder's note-ons would hide the classifier's misses from its training. */
  protected override fallBackOnDecoder(): void {}

  protected override score(key: number): void {
    super.score(key);
    const { note, random, onsets } = this;
    const { inputs, output } = this.classifier;
    const age = this.decoder.features.time - (note?.start ?? 0);
    const isPositive =
      note !== undefined &&
      Math.abs(keyOf(note.frequency) - key) <= 0.5 &&
      // Pitch bend carries a note that was sent a semitone off.
      Math.abs((this.sent.get(note) ?? Infinity) - key) > 1 &&
      (key !== onsets.lastKey || !onsets.isSounding || age < LATEST_REPEAT_SECONDS);
    if (this.isTeacherForced) output[0] = random.chance(isPositive ? 0.25 : 0.002) ? 1 : -1;
    const errorCost = this.example.notes.length === 1 ? SINGLE_NOTE_ERROR_COST : 1;
    const cost = isPositive ? (WAITING_COSTS.find(({ untilSeconds }) => age <= untilSeconds)?.cost ?? 0) : errorCost;
    const kept = isPositive ? 1 : this.isTeacherForced ? 0.1 : Math.min(1, EASY_PROBABILITY + 30 * sigmoid(output[0]));
    if (random.chance(kept)) this.rows.push({ inputs: Float32Array.from(inputs), isPositive, weight: cost / kept });
  }
}

export function fitOnsets(model: NoteModel, examples: Examples): Perceptron {
  const random = new Random(0);
  const classifier = randomPerceptron(ONSET_WIDTHS, random);
  let rows: Row[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    // The teacher-forced states are unlike those that the classifier reaches, so only the first round uses them.
    if (round === 1) rows = [];
    for (const example of Object.values(examples).flat()) {
      if (!random.chance(ROUND_FRACTION)) continue;
      new Labeller(model, classifier, perturbed(example, random), rows, random, round === 0).play();
    }
    train(classifier, rows, STEPS_PER_ROUND * (round === ROUNDS - 1 ? 3 : 1), LEARNING_RATE, random);
  }
  return classifier;
}

/** The note-ons for an example, each at the time when it is sent. */
export function noteOnsOf(model: NoteModel, classifier: Perceptron, { frames }: Example): Onset[] {
  const notes = new LiveNotes(model, classifier);
  return frames.flatMap((frame) => (notes.step(frame) ? [{ start: frame.time, frequency: hzOf(notes.key) }] : []));
}
