// Scores the note segmenter, with the whole take and through the DAW plugin's MIDI out.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transcribe } from '../../../host/analysis/notes/transcribe.js';
import { NoteFollower } from '../../../worklet/wam/note-follower.js';
import { joined, silence } from '../../support/signals.js';
import { createCore, type Mode } from '../common/kalmonic.js';
import { mapValues, quantile, share } from '../common/stats.js';
import { BLOCK, placed, RATE, toSamples } from '../common/stream.js';
import { fixed, percent, table } from '../common/table.js';
import { loadCorpus, type Note } from '../pitch/corpus.js';
import { midiToHz, play } from '../rooms/scene.js';
import { fMeasure, pairNotes, tally, total, type Onset } from './match.js';

const NOTE_ON = 0x90;
const LEAD_SECONDS = 0.3;
/** Semitones above A2, and how many are played in a second. */
const GUITAR_PHRASES = {
  'guitar, fast notes': { steps: [0, 2, 4, 5, 7, 9, 11, 12, 11, 9, 7, 5], perSecond: 8 },
  'guitar, repeats': { steps: Array<number>(8).fill(7), perSecond: 4 },
};
const A2 = 45;

/** The note-ons that the DAW plugin sends, each at the time when it is sent. */
export async function noteOns(input: Float32Array, mode: Mode): Promise<(Onset & { key: number })[]> {
  const core = await createCore(RATE, { mode });
  const sent: (Onset & { key: number })[] = [];
  let at = 0;
  const follower = new NoteFollower((status, key) => {
    if (status === NOTE_ON) sent.push({ start: (at + BLOCK) / RATE, key, frequency: midiToHz(key) });
  });
  for (; at + BLOCK <= input.length; at += BLOCK) {
    core.process([input], [], at, at + BLOCK);
    follower.follow(core.report());
  }
  return sent;
}

const wholeTake = (input: Float32Array) => transcribe([[input]], { sampleRate: RATE, mode: 'tuner' });
const onKey = ({ start, frequency }: Onset) => ({
  start,
  frequency: midiToHz(Math.round(69 + 12 * Math.log2(frequency / 440))),
});

const CUTTERS: Record<string, (input: Float32Array) => Promise<Onset[]>> = {
  'whole take': wholeTake,
  'whole take, as MIDI keys': async (input) => (await wholeTake(input)).map(onKey),
  'live, tuner mode': (input) => noteOns(input, 'tuner'),
  'live, speech mode': (input) => noteOns(input, 'speech'),
};

interface Phrase {
  samples: Float32Array;
  truth: Onset[];
}

/** Recorded notes, each retuned from the nearest and stopped by the next. */
function guitarPhrase(notes: Note[], { steps, perSecond }: { steps: number[]; perSecond: number }): Phrase {
  const pieces = steps.map((step) => {
    const key = A2 + step;
    const source = notes.reduce((a, b) => (Math.abs(b.midi - key) < Math.abs(a.midi - key) ? b : a));
    const note = { ...source, samples: source.samples.subarray(toSamples(source.onset)), hz: midiToHz(source.midi) };
    return placed(play(note, midiToHz(key), { seconds: 1 / perSecond, release: 0.02 }), 0, toSamples(1 / perSecond));
  });
  const truth = steps.map((step, index) => ({
    start: LEAD_SECONDS + index / perSecond,
    frequency: midiToHz(A2 + step),
  }));
  return { samples: joined(silence(LEAD_SECONDS), ...pieces, silence(LEAD_SECONDS)), truth };
}

/** `folder` is the pitch corpus. A voice counts if its notes lie beside it: onset, Hz and length in each row. */
export async function scoreNotes(folder: string) {
  const { notes, voice } = loadCorpus(folder);
  const singing = voice.flatMap(({ file, samples }): Phrase[] => {
    const path = join(folder, file.replace(/\.wav$/, '.notes.csv'));
    if (!existsSync(path)) return [];
    const rows = readFileSync(path, 'utf8').trim().split('\n');
    return [
      {
        samples,
        truth: rows.map((row) => row.split(',').map(Number)).map(([start, frequency]) => ({ start, frequency })),
      },
    ];
  });
  if (singing.length === 0) throw new Error(`${folder} has no voice with a .notes.csv beside it`);
  const guitar = notes.filter(({ instrument }) => instrument === 'guitar-acoustic');
  const sets = { singing, ...mapValues(GUITAR_PHRASES, (phrase) => [guitarPhrase(guitar, phrase)]) };

  const results = [];
  for (const [cutter, cut] of Object.entries(CUTTERS)) {
    const phrases = [];
    for (const [name, list] of Object.entries(sets)) {
      const runs = await Promise.all(list.map(async ({ samples, truth }) => [truth, await cut(samples)] as const));
      const lags = runs.flatMap((run) => pairNotes(...run)).map(([truth, found]) => found.start - truth.start);
      phrases.push({ name, ...total(runs.map((run) => tally(...run))), lagMs: 1000 * quantile(lags, 0.5) });
    }
    const singles = [];
    for (const { file, samples, midi } of notes) {
      const found = await cut(joined(silence(LEAD_SECONDS), samples));
      singles.push({
        file,
        misses: found.map(({ frequency }) => Math.round(12 * Math.log2(frequency / midiToHz(midi)))),
      });
    }
    results.push({ cutter, phrases, singles });
  }
  return results;
}

export const notesReport = (results: Awaited<ReturnType<typeof scoreNotes>>) =>
  table(
    'Notes: F-measure (right / sent / played, median lag), and % of single notes',
    results.map(({ cutter, phrases, singles }) => ({
      cutter,
      ...Object.fromEntries(
        phrases.map((each) => [
          each.name,
          `${fixed(fMeasure(each), 2)} (${each.right} / ${each.sent} / ${each.played}, ${fixed(each.lagMs, 0)} ms)`,
        ]),
      ),
      'none or a wrong one': percent(share(singles, ({ misses }) => misses.length === 0 || misses.some(Boolean))),
      repeated: percent(share(singles, ({ misses }) => misses.filter((miss) => miss === 0).length > 1)),
    })),
  );
