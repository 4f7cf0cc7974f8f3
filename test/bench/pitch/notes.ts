import { cents } from '../../support/signals.js';
import { mapValues, mean, quantile, rms, share, spread } from '../common/stats.js';
import { placed, toSamples } from '../common/stream.js';
import type { Note } from './corpus.js';
import { READ_PERIOD, type PitchReading, type Trial } from './runner.js';
import { CONDITIONS } from './signals.js';

const LEAD_IN = 0.3;
const SETTLE = 0.15;
const STABLE_READINGS = Math.ceil(0.1 / READ_PERIOD);
const NOTE_CONDITIONS = ['clean', 'white 10 dB', 'white 0 dB', 'hum 10 dB', 'high-pass 200 Hz'];
const REGISTERS: Record<string, (hz: number) => boolean> = {
  'below 80 Hz': (hz) => hz < 80,
  '80-1000 Hz': (hz) => hz >= 80 && hz <= 1000,
  'above 1000 Hz': (hz) => hz > 1000,
};

function scoreNote(readings: PitchReading[], note: Note) {
  const label = 440 * 2 ** ((note.midi - 69) / 12);
  const onset = LEAD_IN + note.onset;
  const sounding = readings.filter(({ time }) => time >= onset && time <= LEAD_IN + note.end);
  const settled = sounding.filter(({ time }) => time >= onset + SETTLE);
  const near = (hz: number, octaves: number) => Math.abs(cents(hz, label) - 1200 * octaves) <= 50;
  const isRight = ({ hz }: PitchReading) => hz > 0 && near(hz, 0);
  const isOctave = ({ hz }: PitchReading) => {
    const octaves = Math.round(Math.log2(hz / label));
    return hz > 0 && octaves !== 0 && near(hz, octaves);
  };
  const stable = sounding.find((_, i) => {
    const run = sounding.slice(i, i + STABLE_READINGS);
    return run.length === STABLE_READINGS && run.every(isRight);
  });
  return {
    file: note.file,
    label,
    right: share(settled, isRight),
    octave: share(settled, isOctave),
    none: share(settled, ({ hz }) => hz === 0),
    lockMs: stable ? 1000 * (stable.time - onset) : Infinity,
  };
}

type NoteScore = ReturnType<typeof scoreNote>;

/** Every note weighs the same, however long it sounds. */
function summarise(scores: NoteScore[]) {
  const column = (key: Exclude<keyof NoteScore, 'file'>) => scores.map((score) => score[key]);
  return {
    count: scores.length,
    right: mean(column('right')),
    octave: mean(column('octave')),
    none: mean(column('none')),
    lockMedianMs: quantile(column('lockMs'), 0.5),
    lockP90Ms: quantile(column('lockMs'), 0.9),
  };
}

export type NoteSummary = ReturnType<typeof summarise>;

export async function scoreNotes({ track, corpus, quick }: Trial) {
  const notes = quick ? spread(corpus.notes, 24) : corpus.notes;
  const files: Record<string, NoteScore[]> = {};
  for (const condition of NOTE_CONDITIONS) {
    files[condition] = [];
    for (const note of notes) {
      const level = rms(note.samples.subarray(toSamples(note.onset), toSamples(note.end)));
      const input = CONDITIONS[condition](placed(note.samples, toSamples(LEAD_IN)), level, note.file);
      files[condition].push(scoreNote(await track(input, 'instrument'), note));
    }
  }
  return {
    conditions: mapValues(files, summarise),
    registers: mapValues(REGISTERS, (holds) => summarise(files.clean.filter(({ label }) => holds(label)))),
    files,
  };
}
