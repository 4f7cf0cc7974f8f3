import { fromDecibels } from '../../support/signals.js';
import { quantile, rms, share } from '../common/stats.js';
import { toSamples } from '../common/stream.js';
import { type PitchReading, type Track } from '../pitch/runner.js';
import { random } from '../pitch/signals.js';
import { type Note, type Room, type RoomsCorpus, type Sound } from './corpus.js';
import {
  addAt,
  averages,
  dealer,
  during,
  instruments,
  isNote,
  microphone,
  midiToHz,
  nearest,
  play,
  reverberate,
  roomSound,
  toneless,
  WARM_UP,
} from './scene.js';

const PHRASES = 12;
const NOTES = 12;
const ABOVE_DB = 25;
const RELEASE = 0.03;
/** Bowed and blown notes are joined past their slow start, as in legato. */
const LEGATO_FROM = 0.25;
const STABLE_READINGS = 3;
/** A reading may trail the playing by this much before it counts as wrong rather than late. */
const LATE = 0.25;
const MAJOR_SCALE = [0, 2, 4, 5, 7, 9, 11, 12];

type Shape = (between: (low: number, high: number) => number) => number[];

/** Each gives semitones above the phrase's lowest note, within an octave. */
const SHAPES: Record<string, Shape> = {
  scales: () => [...MAJOR_SCALE, ...[...MAJOR_SCALE].reverse().slice(1)].slice(0, NOTES),
  leaps(between) {
    const steps = [0];
    while (steps.length < NOTES) {
      const next = MAJOR_SCALE[Math.floor(between(0, MAJOR_SCALE.length))];
      if (Math.abs(next - steps.at(-1)!) >= 4 && next !== steps.at(-2)) steps.push(next);
    }
    return steps;
  },
};

async function scorePhrase(
  track: Track,
  notes: Note[],
  shape: Shape,
  beat: number,
  room: Room,
  response: Sound,
  seed: string,
) {
  const { between } = random(seed);
  const root = Math.round(between(Math.max(notes[0].midi, 33), Math.min(notes.at(-1)!.midi, 88) - 12));
  const pitches = shape(between).map((step) => midiToHz(root + step + between(-0.1, 0.1)));
  const from = notes[0].family === 'sustained' ? LEGATO_FROM : 0;
  const dry = new Float32Array(toSamples(NOTES * beat));
  pitches.forEach((hz, i) => {
    const piece = play(nearest(notes, hz), hz, { from, seconds: beat + RELEASE, release: RELEASE });
    addAt(dry, piece, i * beat, fromDecibels(between(-3, 3)) / rms(piece));
  });
  const heard = microphone(reverberate(dry, response), 'phone').subarray(0, dry.length);
  const floor = fromDecibels(between(-60, -48));
  const input = roomSound(room, WARM_UP + NOTES * beat, 'phone', floor);
  const readings = await track(
    addAt(input, heard, WARM_UP, (floor * fromDecibels(ABOVE_DB)) / rms(heard)),
    'instrument',
  );

  return pitches.map((hz, i) => {
    const onset = WARM_UP + i * beat;
    const own = during(readings, onset, onset + beat);
    const isRight = (reading: PitchReading) => isNote(reading.hz, hz);
    const isLate = (reading: PitchReading) =>
      !isRight(reading) &&
      pitches.slice(0, i).some((past, j) => reading.time - LATE < WARM_UP + (j + 1) * beat && isNote(reading.hz, past));
    const reach = during(readings, onset, onset + beat + LATE);
    const stable = reach.find(
      (_, at) => reach.slice(at, at + STABLE_READINGS).filter(isRight).length === STABLE_READINGS,
    );
    return {
      right: share(own, isRight),
      late: share(own, isLate),
      wrong: share(own, (reading) => reading.hz > 0 && !isRight(reading) && !isLate(reading)),
      found: Number(Boolean(stable)),
      ms: stable ? 1000 * (stable.time - onset) : Infinity,
    };
  });
}

function summarise(notes: Awaited<ReturnType<typeof scorePhrase>>) {
  const times = notes.map((note) => note.ms);
  const shares = averages(notes, ['right', 'late', 'wrong', 'found']);
  return { ...shares, medianMs: quantile(times, 0.5), p90Ms: quantile(times, 0.9) };
}

export async function scorePhrases(track: Track, corpus: RoomsCorpus, quick: boolean) {
  const players = instruments(corpus.notes, ['guitar', 'bass', 'piano', 'sustained']);
  const conditions: Record<string, ReturnType<typeof summarise>> = {};
  const all = [];
  for (const perSecond of [4, 8]) {
    for (const [name, shape] of Object.entries(SHAPES)) {
      const condition = `${name}, ${perSecond} a second`;
      const player = dealer(players, `${condition}/0`);
      const room = dealer(toneless(corpus.rooms), `${condition}/1`);
      const response = dealer(corpus.responses, `${condition}/2`);
      const notes = [];
      for (let i = 0; i < (quick ? 3 : PHRASES); i++) {
        notes.push(
          ...(await scorePhrase(track, player(), shape, 1 / perSecond, room(), response(), `${condition}/${i}`)),
        );
      }
      conditions[condition] = summarise(notes);
      all.push(...notes);
    }
  }
  return { all: summarise(all), conditions };
}
