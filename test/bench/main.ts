// `npm run bench`: scores the built engine beside its peers. docs/benchmark.md defines each measure.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { ACTIVITY_DETECTORS, activityReport, scoreActivity } from './activity.js';
import { knows, type Catalogue } from './common/systems.js';
import { notesReport, scoreNotes } from './notes/suite.js';
import { pitchReport } from './pitch/report.js';
import { PITCH_MEASURES, scorePitch } from './pitch/suite.js';
import { DETECTORS } from './pitch/systems.js';
import { roomsReport } from './rooms/report.js';
import { ROOM_MEASURES, scoreRooms } from './rooms/suite.js';
import { scoreSituations, SITUATION_MEASURES, SITUATION_SYSTEMS, situationsReport } from './situations/suite.js';
import { OFFLINE } from './situations/wiener.js';
import { noisePairs, roomPairs } from './speech/pairs.js';
import { scoreSpeech, speechReport } from './speech/suite.js';
import { DENOISERS } from './speech/systems.js';
import { scoreSpeed, SPEED_MEASURES, speedReport } from './speed/suite.js';
import { scoreStrings, STRING_READERS, stringsReport } from './strings/suite.js';

const CATALOGUES: Record<string, Catalogue<unknown>> = {
  speech: DENOISERS,
  voicebank: DENOISERS,
  'noise-pairs': DENOISERS,
  'room-pairs': DENOISERS,
  situations: SITUATION_SYSTEMS,
  activity: ACTIVITY_DETECTORS,
  pitch: DETECTORS,
  rooms: DETECTORS,
  strings: STRING_READERS,
};
const SUITES = [...Object.keys(CATALOGUES), 'notes', 'speed'];
const MEASURES: Record<string, string[]> = {
  situations: SITUATION_MEASURES,
  pitch: Object.keys(PITCH_MEASURES),
  rooms: ROOM_MEASURES,
  speed: Object.keys(SPEED_MEASURES),
};

const USAGE = `Usage: npm run bench -- --corpus DIR [options]

  --corpus DIR   holds a folder for each suite, with a manifest.json
  --suite NAME   ${SUITES.join(', ')}; may be repeated (default: speech and pitch; speed needs no corpus)
  --system NAME  may be repeated (default: the engine and its closest peers)
                   kalmonic, or kalmonic:PARAMETER=VALUE,...
                   speech, voicebank, noise-pairs, room-pairs: ${Object.keys(DENOISERS.peers).join(', ')}
                   situations: those, and for music ${Object.keys(OFFLINE).join(', ')}
                   activity: ${Object.keys(ACTIVITY_DETECTORS.peers).join(', ')}
                   pitch, rooms: ${Object.keys(DETECTORS.peers).join(', ')}
                   strings: ${Object.keys(STRING_READERS.peers).join(', ')}
                   or the path of a module
  --only A,B     only these measures
                   situations: ${MEASURES.situations.join(', ')}
                   pitch: ${MEASURES.pitch.join(', ')}
                   rooms: ${MEASURES.rooms.join(', ')}
                   speed: ${MEASURES.speed.join(', ')}
  --quick        a small share of the work; compare it only with other quick runs
  --json         print JSON, with a row for every file, in place of tables
  --write DIR    save what denoisers were given and gave, aligned, as WAV files`;

function checkNames(kind: string, names: string[], isKnown: (name: string) => boolean): void {
  const unknown = names.find((name) => !isKnown(name));
  if (unknown !== undefined) throw new Error(`There is no ${kind} "${unknown}".\n\n${USAGE}`);
}

async function main(): Promise<void> {
  const { values: options } = parseArgs({
    options: {
      corpus: { type: 'string' },
      suite: { type: 'string', multiple: true },
      system: { type: 'string', multiple: true },
      only: { type: 'string' },
      quick: { type: 'boolean' },
      json: { type: 'boolean' },
      write: { type: 'string' },
      help: { type: 'boolean' },
    },
  });
  if (options.help) return console.log(USAGE);
  const { corpus, quick, write } = options;
  const only = options.only?.split(',');
  const owners = Object.keys(MEASURES).filter((suite) => only?.some((name) => MEASURES[suite].includes(name)));
  const suites = options.suite ?? (only ? owners : ['speech', 'pitch']);
  checkNames('suite', suites, (name) => SUITES.includes(name));
  checkNames('measure', only ?? [], (name) => suites.some((suite) => MEASURES[suite]?.includes(name)));
  const scoredBy = (suite: string, name: string) => suites.includes(suite) && knows(CATALOGUES[suite], name);
  checkNames(`${suites.join(' or ')} system`, options.system ?? [], (name) =>
    Object.keys(CATALOGUES).some((suite) => scoredBy(suite, name)),
  );

  /** A scored suite's options, or nothing if it is not to run. */
  function plan(suite: string, peers: string[], folder = suite.endsWith('-pairs') ? 'speech' : suite) {
    const systems = (options.system ?? ['kalmonic', ...peers]).filter((name) => scoredBy(suite, name));
    if (systems.length === 0) return undefined;
    if (!corpus) throw new Error(`The ${suite} suite needs --corpus.\n\n${USAGE}`);
    if (!existsSync(join(corpus, folder, 'manifest.json'))) throw new Error(`${corpus} has no ${folder}/manifest.json`);
    return { corpus: join(corpus, folder), systems, quick, only, write };
  }
  const [speech, voicebank, noise, room, situations] = [
    'speech',
    'voicebank',
    'noise-pairs',
    'room-pairs',
    'situations',
  ].map((suite) => plan(suite, ['rnnoise-0.2', 'gtcrn']));
  const activity = plan('activity', [], 'situations');
  const pitch = plan('pitch', ['pitchy-2048', 'pitchy-4096-lowpass', 'aubio-4096']);
  const rooms = plan('rooms', ['pitchy-4096']);
  const strings = plan('strings', ['peaks'], 'rooms');

  const all: Record<string, unknown> = {};
  function finish<Results>(suite: string, results: Results, report: (results: Results) => string): void {
    all[suite] = results;
    if (!options.json) process.stdout.write(report(results));
  }
  if (suites.includes('speed')) finish('speed', await scoreSpeed({ quick, only }), speedReport);
  if (speech) finish('speech', await scoreSpeech(speech), speechReport);
  if (voicebank) finish('voicebank', await scoreSpeech(voicebank), speechReport);
  if (noise) finish('noise-pairs', await scoreSpeech(noise, noisePairs), speechReport);
  if (room) finish('room-pairs', await scoreSpeech(room, roomPairs), speechReport);
  if (situations) finish('situations', await scoreSituations(situations), situationsReport);
  if (activity) finish('activity', await scoreActivity(activity), activityReport);
  if (pitch) finish('pitch', await scorePitch(pitch), pitchReport);
  if (rooms) finish('rooms', await scoreRooms(rooms), roomsReport);
  if (strings) finish('strings', await scoreStrings(strings), stringsReport);
  if (suites.includes('notes')) {
    if (!corpus) throw new Error(`The notes suite needs --corpus.\n\n${USAGE}`);
    finish('notes', await scoreNotes(join(corpus, 'pitch')), notesReport);
  }
  if (options.json) console.log(JSON.stringify(all, (_, value) => (value === Infinity ? 'never' : value), 1));
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
