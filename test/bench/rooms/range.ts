import { fromDecibels } from '../../support/signals.js';
import { share, spread } from '../common/stats.js';
import { type Track } from '../pitch/runner.js';
import { type Note, type RoomsCorpus } from './corpus.js';
import { addAt, averages, dealer, during, envelope, isNote, play, roomSound, SETTLE, toneless } from './scene.js';

const LEAD_IN = 0.5;
const SECONDS = 1.5;
const ATTACK = fromDecibels(-28);
const FLOOR = fromDecibels(-73);
/** A note is scored until it has fallen this far, but for long enough to be read off a display. */
const FALL_DB = 30;
const SHORTEST = 0.3;
const piano =
  (low: number, high: number) =>
  ({ family, midi }: Note) =>
    family === 'piano' && midi >= low && midi <= high;
const REGISTERS: Record<string, (note: Note) => boolean> = {
  'piano A0-B1': piano(21, 35),
  'piano C2-B3': piano(36, 59),
  'piano C4-B5': piano(60, 83),
  'piano C6-B6': piano(84, 95),
  'piano C7-C8': piano(96, 108),
  'bars and tines': ({ family }) => family === 'bar',
  'other plucked': ({ family }) => family === 'plucked',
};

type Clip = Record<'right' | 'wrong' | 'missed', number>;

/** Notes as they were recorded, over a faint room: what fails here is the register, not the noise. */
export async function scoreRange(track: Track, corpus: RoomsCorpus, quick: boolean) {
  const room = dealer(toneless(corpus.rooms), 'range');
  const result = { registers: {} as Record<string, Clip & { count: number }>, clips: [] as Clip[] };
  for (const [register, holds] of Object.entries(REGISTERS)) {
    const clips = [];
    for (const note of spread(corpus.notes.filter(holds), quick ? 5 : Infinity)) {
      const heard = play(note, note.hz, { seconds: SECONDS + 0.1 });
      const level = envelope(heard, note.hz);
      const end = LEAD_IN + Math.max(SHORTEST, level.lastAbove(level.attack / fromDecibels(FALL_DB)));
      const input = addAt(roomSound(room(), LEAD_IN + SECONDS, 'flat', FLOOR), heard, LEAD_IN, ATTACK / level.attack);
      const readings = during(await track(input, 'instrument'), LEAD_IN + SETTLE);
      const right = share(during(readings, 0, end), ({ hz }) => isNote(hz, note.hz));
      const wrong = share(readings, ({ hz }) => hz > 0 && !isNote(hz, note.hz));
      clips.push({ file: note.file, right, wrong, missed: Number(right < 0.5) });
    }
    result.registers[register] = averages(clips, ['right', 'wrong', 'missed']);
    result.clips.push(...clips);
  }
  return { all: averages(result.clips, ['right', 'wrong', 'missed']), ...result };
}
