// The kinds of phrase that the segmenter is fitted on, and their readings.
import { mapValues } from '../../test/bench/common/stats.js';
import { tally, total, type Onset, type Tally } from '../../test/bench/notes/match.js';
import type { PitchFrame } from '../../worklet/notes/features.js';
import { Random, inRoom, type Phrase } from './phrase.js';
import { readingsOf } from './readings.js';
import { loadRecordings, pickedPhrase, sampledPhrase, singleNote, withVibrato, type Library } from './recordings.js';
import { perform } from './singer.js';
import { pluck } from './strings.js';
import { synthesise } from './synthesiser.js';

interface Kind {
  count: number;
  /** Its share in the mean F-measure. */
  weight: number;
  make(random: Random, library: Library): Phrase;
}

export const KINDS: Record<string, Kind> = {
  singing: {
    count: 200,
    weight: 6,
    make: (random) =>
      perform(random, {
        sings: true,
        notes: 20,
        seconds: [0.1, random.logBetween(0.4, 1)],
        vibratoSemitones: random.logBetween(0.05, 0.7),
      }),
  },
  blown: {
    count: 40,
    weight: 1,
    make: (random) =>
      perform(random, { sings: false, notes: 10, seconds: [0.1, 0.8], vibratoSemitones: random.between(0, 0.3) }),
  },
  held: {
    count: 80,
    weight: 2,
    make: (random) =>
      perform(random, {
        sings: random.chance(0.5),
        notes: 1,
        seconds: [1, 2.5],
        vibratoSemitones: random.between(0, 1),
      }),
  },
  vibrato: {
    count: 120,
    weight: 1,
    make: (random) =>
      perform(random, { sings: false, notes: 1, seconds: [0.4, 0.8], vibratoSemitones: random.between(0.3, 0.6) }),
  },
  plucked: { count: 60, weight: 2, make: (random) => pluck(random, 10, random.logBetween(0.1, 0.5)) },
  ringing: { count: 60, weight: 1, make: (random) => pluck(random, 1, 2) },
  electronic: { count: 60, weight: 1, make: (random) => synthesise(random, 8) },
  'electronic note': { count: 300, weight: 1, make: (random) => synthesise(random, 1) },
  'recorded struck note': { count: 120, weight: 1, make: (random, { struck }) => singleNote(random, struck) },
  'recorded held note': { count: 200, weight: 1, make: (random, { sustained }) => singleNote(random, sustained) },
  'orchestral note': { count: 400, weight: 2, make: (random, { orchestral }) => singleNote(random, orchestral) },
  'recorded note, vibrato added': {
    count: 200,
    weight: 2,
    make: (random, { sustained }) => withVibrato(random, singleNote(random, sustained)),
  },
  'sampled struck phrase': {
    count: 100,
    weight: 2,
    make: (random, { struck }) => sampledPhrase(random, struck, random.logBetween(0.1, 0.45), 0),
  },
  'picked phrase': { count: 150, weight: 2, make: (random, { struck }) => pickedPhrase(random, struck) },
  'sampled held phrase': {
    count: 40,
    weight: 1,
    make: (random, { sustained }) => sampledPhrase(random, sustained, random.logBetween(0.25, 0.6), 0.25),
  },
  'orchestral phrase': {
    count: 40,
    weight: 1,
    make: (random, { orchestral }) => sampledPhrase(random, orchestral, random.logBetween(0.25, 0.6), 0.25),
  },
};

const VALIDATION_SHARE = 0.3;

export interface Example {
  notes: Onset[];
  frames: PitchFrame[];
}

/** By kind. */
export type Examples = Record<string, Example[]>;

export const tallies = (examples: Examples, notesOf: (example: Example) => Onset[]): Record<string, Tally> =>
  mapValues(examples, (list) => total(list.map((example) => tally(example.notes, notesOf(example)))));

/** The two sets share no seed and no recorded note. */
export async function makeExamples(
  folder: string,
  notesFolder: string,
): Promise<{ training: Examples; validation: Examples }> {
  const { training, validation, noises } = await loadRecordings(folder, notesFolder);
  let seed = 1;
  async function make(library: Library, share: number): Promise<Examples> {
    const examples = mapValues(KINDS, (): Example[] => []);
    for (const [kind, { count, make }] of Object.entries(KINDS)) {
      for (let index = 0; index < share * count; index++) {
        const random = new Random(seed++);
        const { samples, notes } = inRoom(random, make(random, library), noises);
        const mode = kind === 'singing' && index % 2 === 0 ? 'speech' : 'tuner';
        examples[kind].push({ notes, frames: await readingsOf(samples, mode) });
      }
    }
    return examples;
  }
  return { training: await make(training, 1), validation: await make(validation, VALIDATION_SHARE) };
}
