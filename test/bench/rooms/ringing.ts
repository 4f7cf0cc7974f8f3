import { fromDecibels } from '../../support/signals.js';
import { share } from '../common/stats.js';
import { type Track } from '../pitch/runner.js';
import { random } from '../pitch/signals.js';
import { type Note, type Room, type RoomsCorpus, type Sound } from './corpus.js';
import {
  addAt,
  averages,
  dealer,
  during,
  envelope,
  instruments,
  isNote,
  microphone,
  midiToHz,
  nearest,
  play,
  reverberate,
  roomSound,
  SETTLE,
  toneless,
  WARM_UP,
} from './scene.js';

const INTERVALS = { thirds: [4, 3], fourths: [5], fifths: [7], octaves: [12] };
/** The lower note of a pair, as MIDI numbers: where these instruments are tuned by ear. */
const LOWER_NOTE: Record<string, number[]> = { guitar: [40, 59], bass: [28, 43], piano: [36, 72] };
const PAIRS_PER_INTERVAL = 24;
const SECONDS_SCORED = 1.5;
const ABOVE_DB = 30;
const KEYS = ['new', 'old', 'ghost', 'none'] as const;
type Clip = Record<(typeof KEYS)[number], number>;

async function scorePair(track: Track, notes: Note[], semitones: number, room: Room, response: Sound, seed: string) {
  const { between } = random(seed);
  const [lowest, highest] = LOWER_NOTE[notes[0].family];
  const lower = Math.round(between(lowest, Math.min(highest, notes.at(-1)!.midi - Math.abs(semitones))));
  const kind = between(0, 1) < 0.5 ? 'flat' : 'phone';
  const gap = between(0.7, 1.5);
  const floor = fromDecibels(between(-62, -52));
  const pluck = (midi: number) => {
    const hz = midiToHz(midi + between(-0.1, 0.1));
    const dry = play(nearest(notes, hz), hz, { seconds: gap + SECONDS_SCORED + 0.1 });
    const heard = microphone(reverberate(dry, response), kind);
    const level = envelope(heard, hz);
    const gain = (floor * fromDecibels(ABOVE_DB + between(-2, 2))) / level.attack;
    return { midi, hz, heard, gain, at: (seconds: number) => gain * level.at(seconds) };
  };
  const [first, second] = (semitones > 0 ? [lower, lower + semitones] : [lower - semitones, lower]).map(pluck);
  const onset = WARM_UP + gap;
  const input = roomSound(room, onset + SECONDS_SCORED, kind, floor);
  addAt(input, first.heard, WARM_UP, first.gain);
  addAt(input, second.heard, onset, second.gain);

  // Once the new string has sunk under the old one, either is a fair reading; a ghost never is.
  const readings = during(await track(input, 'instrument'), onset + SETTLE);
  const leading = readings.filter(({ time }) => second.at(time - onset) >= Math.max(floor, first.at(time - WARM_UP)));
  return {
    instrument: notes[0].instrument,
    midi: [first.midi, second.midi],
    new: share(leading, ({ hz }) => isNote(hz, second.hz)),
    old: share(leading, ({ hz }) => isNote(hz, first.hz)),
    none: share(leading, ({ hz }) => hz === 0),
    ghost: share(readings, ({ hz }) => hz > 0 && !isNote(hz, first.hz) && !isNote(hz, second.hz)),
  };
}

export async function scoreRinging(track: Track, corpus: RoomsCorpus, quick: boolean) {
  const room = dealer(toneless(corpus.rooms), 'ringing');
  const response = dealer(corpus.responses, 'ringing');
  const strings = ['guitar', 'bass', 'guitar', 'piano'].map((family) =>
    dealer(instruments(corpus.notes, [family]), family),
  );
  const result = { intervals: {} as Record<string, Clip>, clips: [] as Clip[] };
  for (const [name, sizes] of Object.entries(INTERVALS)) {
    const clips = [];
    for (let i = 0; i < (quick ? 6 : PAIRS_PER_INTERVAL); i++) {
      const semitones = sizes[i % sizes.length] * (i % 3 === 2 ? -1 : 1);
      const notes = strings[i % strings.length]();
      clips.push(await scorePair(track, notes, semitones, room(), response(), `ringing/${name}/${i}`));
    }
    result.intervals[name] = averages(clips, KEYS);
    result.clips.push(...clips);
  }
  return { all: averages(result.clips, KEYS), ...result };
}
