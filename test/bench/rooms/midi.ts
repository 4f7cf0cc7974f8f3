import { fromDecibels } from '../../support/signals.js';
import { share, spread } from '../common/stats.js';
import { noteOns } from '../notes/suite.js';
import type { RoomsCorpus } from './corpus.js';
import { addAt, dealer, envelope, play, roomSound, toneless } from './scene.js';

const LEAD_IN = 0.5;
const SECONDS = 2;
const ATTACK = fromDecibels(-22);
const FLOOR = fromDecibels(-65);

/** The note-ons that the DAW plugin sends for each recorded note. No peer has MIDI out. */
export async function scoreMidi(corpus: RoomsCorpus, quick: boolean) {
  const room = dealer(toneless(corpus.rooms), 'midi');
  const clips = [];
  for (const note of spread(corpus.notes, quick ? 50 : Infinity)) {
    const heard = play(note, note.hz, { seconds: SECONDS });
    const gain = ATTACK / envelope(heard, note.hz).attack;
    const input = addAt(roomSound(room(), LEAD_IN + SECONDS + 0.2, 'flat', FLOOR), heard, LEAD_IN, gain);
    const misses = (await noteOns(input, 'tuner')).map(({ key }) => key - note.midi);
    clips.push({ file: note.file, misses });
  }
  const isOut = (semitones: number) => Math.abs(semitones) > 1;
  return {
    count: clips.length,
    missing: share(clips, ({ misses }) => misses.length === 0),
    wrong: share(clips, ({ misses }) => misses.some(isOut)),
    repeated: share(clips, ({ misses }) => misses.filter((miss) => !isOut(miss)).length > 1),
    clips,
  };
}
