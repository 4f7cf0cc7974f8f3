// Recorded single notes, played alone or joined into phrases as a sampler would, and recorded room noise.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from '../../test/bench/common/decode.js';
import { quantile, share } from '../../test/bench/common/stats.js';
import { nearest, play } from '../../test/bench/rooms/scene.js';
import { RATE as DECODED_RATE, atRms, cents, joined, peakOf, silence } from '../../test/support/signals.js';
import { Random, RATE, hzOf, keyOf, melodyOf, type Phrase, type TrueNote } from './phrase.js';
import { readingsOf } from './readings.js';

/** Each file holds single notes with silence between them. */
const STRUCK = ['music/freepats-classical-guitar-notes', 'music/berklee-piano'];
const SUSTAINED = [
  'music/cello-notes',
  'music/flute-notes',
  'music/saxophone-notes',
  'speech/singing-vocobox',
  'speech/singing-berklee-female',
  'speech/singing-berklee-male',
];
const NOISES = ['ambient-ac-room', 'room-tone-1', 'room-tone-2', 'room-tone-3', 'ambient-library-quiet'];

const SILENCE = 1e-4;
const GAP_SECONDS = 0.2;
/** A note starts where it first reaches this share of its peak. */
const ONSET_SHARE = 0.08;
/** A clip counts as one note if this share of its pitched readings lies this near to their median. */
const [AGREEMENT, AGREEMENT_CENTS] = [0.85, 80];
const LONGEST_SECONDS = 3.5;
const DAMPING_SECONDS = 0.02;

/** A note at `DECODED_RATE`, from just before its onset. */
export interface Clip {
  samples: Float32Array;
  hz: number;
}

/** A list of clips for each instrument. */
export interface Library {
  struck: Clip[][];
  sustained: Clip[][];
  /** Bowed, blown and sung, from the corpus of single notes. */
  orchestral: Clip[][];
}

/** At `RATE`, and `ratio` times as high. */
const resampled = (samples: Float32Array, ratio = 1): Float32Array =>
  play({ samples, hz: RATE }, ratio * DECODED_RATE, { release: DAMPING_SECONDS });

function splitAtSilence(samples: Float32Array): Float32Array[] {
  const parts = [];
  for (let at = 0, from = 0, last = 0; at <= samples.length; at++) {
    if (at < samples.length && Math.abs(samples[at]) < SILENCE) continue;
    if (at === samples.length || at - last > GAP_SECONDS * DECODED_RATE) {
      parts.push(samples.subarray(from, last));
      from = at;
    }
    last = at;
  }
  return parts;
}

function fromOnset(note: Float32Array): Float32Array {
  const floor = ONSET_SHARE * peakOf(note);
  const onset = Math.max(0, note.findIndex((value) => Math.abs(value) > floor) - 0.005 * DECODED_RATE);
  return note.subarray(onset, onset + LONGEST_SECONDS * DECODED_RATE);
}

/** The held notes of a corpus that training/note/gather.py has built, by instrument. Each has its measured pitch. */
function heldNotes(folder: string): Clip[][] {
  const manifest: { notes: { file: string; hz: number; kind: string; style: string }[] } = JSON.parse(
    readFileSync(join(folder, 'manifest.json'), 'utf8'),
  );
  const held = manifest.notes.filter(({ style }) => style === 'held');
  return [...new Set(held.map(({ kind }) => kind))].map((instrument) => {
    const notes = held.filter(({ kind }) => kind === instrument);
    const sounds = decode(notes.map(({ file }) => join(folder, file)));
    return notes.map(({ hz }, index) => ({ samples: fromOnset(sounds[index]).slice(), hz }));
  });
}

/** A clip's pitch is the median of the engine's readings. */
async function clipsOf(recording: Float32Array): Promise<Clip[]> {
  const clips = [];
  for (const part of splitAtSilence(recording)) {
    const samples = fromOnset(part);
    if (samples.length < 0.6 * DECODED_RATE) continue;
    const pitches = (await readingsOf(resampled(samples), 'tuner')).map(({ frequency }) => frequency).filter(Boolean);
    const hz = quantile(pitches, 0.5);
    const agreement = share(pitches, (each) => Math.abs(cents(each, hz)) < AGREEMENT_CENTS);
    if (pitches.length > 40 && agreement > AGREEMENT) clips.push({ samples, hz });
  }
  return clips;
}

/** The noises have an RMS of 1. Every fourth clip, or instrument in `notesFolder`, is kept for validation. */
export async function loadRecordings(
  folder: string,
  notesFolder: string,
): Promise<{ training: Library; validation: Library; noises: Float32Array[] }> {
  const read = (names: string[]): Float32Array[] => decode(names.map((name) => join(folder, `${name}.opus`)));
  const [struck, sustained] = await Promise.all(
    [STRUCK, SUSTAINED].map((names) => Promise.all(read(names).map(clipsOf))),
  );
  const orchestral = heldNotes(notesFolder);
  const library = (isValidation: boolean): Library => {
    const part = <T>(all: T[]): T[] => all.filter((_, index) => (index % 4 === 1) === isValidation);
    return { struck: struck.map(part), sustained: sustained.map(part), orchestral: part(orchestral) };
  };
  const noises = read(NOISES.map((name) => `noise/${name}`)).map((noise) => atRms(resampled(noise), 1));
  return { training: library(false), validation: library(true), noises };
}

/** Adds a vibrato by a delay that swings. */
export function withVibrato(random: Random, { samples, notes }: Phrase): Phrase {
  const [turn, ratio] = [(2 * Math.PI * random.between(4.5, 7.5)) / RATE, 2 ** (random.between(0.08, 0.45) / 12)];
  const [swing, growth] = [(ratio - 1) / turn, RATE * random.logBetween(0.05, 0.5)];
  const swung = samples.map((_, n) => {
    const at = n + Math.min(1, n / growth) * swing * Math.sin(turn * n);
    const whole = Math.floor(at);
    return whole + 1 < samples.length ? samples[whole] + (at - whole) * (samples[whole + 1] - samples[whole]) : 0;
  });
  return { samples: swung, notes };
}

/** One note, transposed by a few semitones, and nearly in tune. */
export function singleNote(random: Random, instruments: Clip[][]): Phrase {
  const clip = random.pick(random.pick(instruments));
  const frequency = hzOf(Math.round(keyOf(clip.hz) + random.between(-6, 8)) + 0.1 * random.gaussian());
  const samples = resampled(clip.samples.subarray(0, random.between(1.5, 3.5) * DECODED_RATE), frequency / clip.hz);
  return { samples: joined(samples, silence(0.2, RATE)), notes: [{ start: 0, frequency }] };
}

/** Each note stops the one before. `rest` is the share of a beat that is left silent before a repeat. */
export function sampledPhrase(random: Random, instruments: Clip[][], beatSeconds: number, rest: number): Phrase {
  const clips = random.pick(instruments);
  const keys = melodyOf(random, keyOf(random.pick(clips).hz), 10);
  let start = 0;
  const played = keys.map((key, index) => {
    const [frequency, seconds] = [hzOf(key + 0.08 * random.gaussian()), beatSeconds * random.between(0.9, 1.25)];
    const clip = nearest(clips, frequency * random.logBetween(0.9, 1.1));
    const [ratio, sounding] = [frequency / clip.hz, seconds * (keys[index + 1] === key ? 1 - rest : 1)];
    const sound = resampled(clip.samples.subarray(0, sounding * ratio * DECODED_RATE), ratio);
    const gain = random.logBetween(0.6, 1) / peakOf(clip.samples);
    const samples = new Float32Array(Math.round(seconds * RATE)).map((_, n) => gain * (sound[n] ?? 0));
    const note = { start, frequency };
    start += seconds;
    return { note, samples };
  });
  return phraseOf(played);
}

function phraseOf(played: { note: TrueNote; samples: Float32Array }[]): Phrase {
  return {
    samples: joined(...played.map(({ samples }) => samples), silence(0.2, RATE)),
    notes: played.map(({ note }) => note),
  };
}

/** Fast picking, on one key or along a tune. The pick damps the string just before each stroke. */
export function pickedPhrase(random: Random, instruments: Clip[][]): Phrase {
  const clips = random.pick(instruments);
  const tune = melodyOf(random, keyOf(random.pick(clips).hz), 8);
  const keys = random.chance(0.6) ? tune.map(() => tune[0]) : tune;
  const [beatSeconds, damping] = [random.logBetween(0.11, 0.4), RATE * random.logBetween(0.003, 0.05)];
  let start = 0;
  const played = keys.map((key) => {
    const [frequency, length] = [hzOf(key), Math.round(RATE * beatSeconds * random.between(0.95, 1.1))];
    const clip = nearest(clips, frequency);
    const ratio = frequency / clip.hz;
    const sound = resampled(clip.samples.subarray(0, (length / RATE) * ratio * DECODED_RATE), ratio);
    const gain = random.logBetween(0.8, 1) / peakOf(clip.samples);
    const samples = new Float32Array(length).map(
      (_, n) => gain * Math.min(1, (length - n) / damping) * (sound[n] ?? 0),
    );
    const note = { start, frequency };
    start += length / RATE;
    return { note, samples };
  });
  return phraseOf(played);
}
