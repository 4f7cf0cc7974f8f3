// Strums and unison pairs, mixed from recorded notes.
import { fromDecibels } from '../../support/signals.js';
import { toSamples } from '../common/stream.js';
import { random } from '../pitch/signals.js';
import type { Note, RoomsCorpus, Sound } from '../rooms/corpus.js';
import { addAt, dealer, envelope, instruments, microphone, midiToHz, nearest } from '../rooms/scene.js';
import { play, reverberate, roomSound, toneless } from '../rooms/scene.js';
import { peaksNear } from './peaks.js';

const [LEAD_SECONDS, SECONDS] = [0.3, 2.3];
const [LEVEL, ROOM_DB] = [0.03, -30];
const STANDARD = [40, 45, 50, 55, 59, 64];
const TUNINGS: Record<string, number[][]> = {
  guitar: [STANDARD, STANDARD, STANDARD, [38, 45, 50, 55, 57, 62]],
  bass: [[28, 33, 38, 43]],
};

/** A string with no note is muted. */
interface Played {
  note?: Note;
  hz: number;
  at: number;
  db: number;
}

export interface Scene {
  samples: Float32Array;
  targets: number[];
  /** Each string's first partial, measured with that string alone; 0 if it is muted. */
  truths: number[];
}

function scene(targets: number[], strings: Played[], room: Sound, response?: Sound): Scene {
  const sum = new Float32Array(toSamples(SECONDS));
  const truths = strings.map(({ note, hz, at, db }) => {
    if (!note) return 0;
    const sound = play(note, hz, { seconds: SECONDS });
    const gain = (LEVEL * fromDecibels(db)) / envelope(sound, hz).attack;
    const alone = addAt(new Float32Array(sum.length), sound, LEAD_SECONDS + at, gain);
    addAt(sum, alone, 0);
    return peaksNear(alone, hz, 25)[0] ?? hz;
  });
  const heard = response ? microphone(reverberate(sum, response).subarray(0, sum.length), 'phone') : sum;
  return { targets, truths, samples: addAt(heard, roomSound(room, SECONDS, 'flat', LEVEL * fromDecibels(ROOM_DB)), 0) };
}

/** Half are nearly in tune, where partials collide, and half are up to 40 cents out. A third have a muted string. */
export function* strums({ seed, notes, rooms, responses }: RoomsCorpus, trials: number, inRoom: boolean) {
  const { between, gaussian } = random(`${seed} strums`);
  const [room, response] = [dealer(toneless(rooms), seed), dealer(responses, seed)];
  for (const samples of instruments(notes, Object.keys(TUNINGS))) {
    const tunings = TUNINGS[samples[0].family];
    for (let trial = 0; trial < trials; trial++) {
      const targets = tunings[trial % tunings.length].map(midiToHz);
      const [gap, muted] = [between(0.01, 0.04), trial % 3 === 2 ? Math.floor(between(0, targets.length)) : -1];
      const strings = targets.map((target, i) => ({
        note: i === muted ? undefined : nearest(samples, target),
        hz: target * 2 ** ((trial % 2 ? 4 * gaussian() : between(-40, 40)) / 1200),
        at: i * gap,
        db: between(-4, 4),
      }));
      yield scene(targets, strings, room(), inRoom ? response() : undefined);
    }
  }
}

/** Two neighbouring recordings of one guitar, retuned to the same note but 2 to 25 cents apart. */
export function* unisons({ seed, notes, rooms }: RoomsCorpus, trials: number) {
  const { between } = random(`${seed} unisons`);
  const room = dealer(toneless(rooms), seed);
  for (const samples of instruments(notes, ['guitar'])) {
    for (let trial = 0; trial < trials; trial++) {
      const target = midiToHz([55, 59, 62, 64, 69][trial % 5]);
      const first = nearest(samples, target);
      const others = samples.filter((note) => note !== first);
      const [low, apart] = [between(-15, 5), 2 * 12.5 ** between(0, 1)];
      const strings = [first, nearest(others, target)].map((note, i) => ({
        note,
        hz: target * 2 ** ((low + i * apart) / 1200),
        at: 0.005 * i,
        db: between(-3, 3),
      }));
      yield scene([target, target], strings, room());
    }
  }
}
