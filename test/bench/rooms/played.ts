import { cents, fromDecibels } from '../../support/signals.js';
import { quantile, share, spread } from '../common/stats.js';
import { RATE, toSamples } from '../common/stream.js';
import { READ_PERIOD, type PitchReading, type Track } from '../pitch/runner.js';
import { random } from '../pitch/signals.js';
import { type Note, type Room, type RoomsCorpus, type Sound } from './corpus.js';
import {
  addAt,
  averages,
  dealer,
  during,
  envelope,
  isNote,
  microphone,
  midiToHz,
  play,
  reverberate,
  roomSound,
  SETTLE,
  toneless,
  WARM_UP,
} from './scene.js';

const LEAD_IN = 2;
const NOTES = { guitar: 18, bass: 6, piano: 12, plucked: 8, bar: 4, sustained: 8 };
const DRONES = [38, 46, 47, 55, 62, 69, 76, 81];
const DRONE_SECONDS = 15;
/** One wrong reading undoes this many right ones. */
const WRONG_COST = 5;
/** A note this far under the room is gone. Its reading may linger a second; the clip runs on half a second more. */
const GONE_DB = -20;
const [LINGER, TAIL] = [1, 1.5];
/** A wrong note shown for 100 ms is one that the player sees. */
const FLIP_READINGS = Math.ceil(0.1 / READ_PERIOD);

/** A reading with more confidence than this claims to be sure. */
const SURE = 0.9;

/** A reed or an organ pipe, as steady as a fridge: learning the room must not swallow it. */
function drone(midi: number): Note {
  const { between } = random(`drone/${midi}`);
  const hz = midiToHz(midi);
  const cycle = new Float32Array(Math.round(RATE / hz));
  for (let k = 1; k <= 10; k++) {
    const [level, phase] = [fromDecibels(between(-6, 6)) / k, between(0, 2 * Math.PI)];
    for (let i = 0; i < cycle.length; i++) cycle[i] += level * Math.sin((2 * Math.PI * k * i) / cycle.length + phase);
  }
  const samples = new Float32Array(toSamples(DRONE_SECONDS)).map((_, n) => cycle[n % cycle.length]);
  return { file: `drone-${midi}`, instrument: 'drone', family: 'drone', midi, hz: RATE / cycle.length, samples };
}

async function scoreClip(track: Track, note: Note, room: Room, response: Sound, aboveDb: number) {
  const { between } = random(`played/${note.file}/${aboveDb}`);
  const hz = note.hz * 2 ** (between(-40, 40) / 1200);
  const floor = fromDecibels(between(-60, -45));
  const heard = microphone(reverberate(play(note, hz), response), 'phone');
  const level = envelope(heard, hz);
  const roomLevel = level.attack / fromDecibels(aboveDb);
  const gone = LEAD_IN + level.lastAbove(roomLevel * fromDecibels(GONE_DB));
  const input = addAt(roomSound(room, gone + TAIL, 'phone', floor), heard, LEAD_IN, floor / roomLevel);

  const readings = during(await track(input, 'instrument'), WARM_UP);
  const isRight = (reading: PitchReading) => reading.time > LEAD_IN && isNote(reading.hz, hz);
  const isWrong = (reading: PitchReading) => reading.hz > 0 && !isRight(reading);
  const above = during(readings, LEAD_IN + SETTLE).filter(({ time }) => level.at(time - LEAD_IN) >= roomLevel);
  const errors = above.filter(isRight).map((reading) => Math.abs(cents(reading.hz, hz)));
  let run = 0;
  return {
    file: note.file,
    room: room.file,
    response: response.file,
    right: share(above, isRight),
    wrong: share(readings, isWrong),
    wrongWhileAbove: share(above, isWrong),
    flipped: Number(readings.some((reading) => (run = isWrong(reading) ? run + 1 : 0) >= FLIP_READINGS)),
    stale: share(during(readings, gone + LINGER), isRight),
    sure: share(readings, (reading) => reading.confidence > SURE),
    sureAndWrong: share(readings, (reading) => reading.confidence > SURE && isWrong(reading)),
    // A bowed or blown note wanders, so its label is no truth in cents.
    cents: note.family === 'sustained' ? NaN : quantile(errors, 0.5),
  };
}

type Clip = Awaited<ReturnType<typeof scoreClip>>;

function summarise(clips: Clip[]) {
  const summary = averages(clips, ['right', 'wrong', 'wrongWhileAbove', 'flipped', 'stale', 'sure', 'sureAndWrong']);
  const errors = clips.map((clip) => clip.cents).filter(Number.isFinite);
  return { ...summary, medianCents: quantile(errors, 0.5), score: summary.right - WRONG_COST * summary.wrong };
}

export async function scorePlayed(track: Track, corpus: RoomsCorpus, quick: boolean) {
  const notes = Object.entries(NOTES).flatMap(([family, count]) =>
    spread(
      corpus.notes.filter((note) => note.family === family),
      count,
    ),
  );
  const [plain, tonal] = [toneless(corpus.rooms), corpus.rooms.filter((room) => room.tonal)];
  const conditions: Record<string, [number, Room[], Note[]]> = {
    '25 dB': [25, plain, spread(notes, quick ? 12 : Infinity)],
    '15 dB': [15, plain, spread(notes, quick ? 12 : Infinity)],
    'tonal 20 dB': [20, tonal, spread(notes, quick ? 6 : 28)],
    'drone 20 dB': [20, plain, spread(DRONES, quick ? 2 : Infinity).map(drone)],
  };
  const result = { conditions: {} as Record<string, ReturnType<typeof summarise>>, clips: [] as Clip[] };
  for (const [condition, [aboveDb, rooms, chosen]] of Object.entries(conditions)) {
    const [room, response] = [dealer(rooms, condition), dealer(corpus.responses, condition)];
    const clips = [];
    for (const note of chosen) {
      clips.push({ condition, ...(await scoreClip(track, note, room(), response(), aboveDb)) });
    }
    result.conditions[condition] = summarise(clips);
    result.clips.push(...clips);
  }
  return result;
}
