import { loadSystem, type SuiteOptions } from '../common/systems.js';
import { createRunner } from '../pitch/runner.js';
import { DETECTORS } from '../pitch/systems.js';
import { loadRooms } from './corpus.js';
import { scoreEmpty } from './empty.js';
import { scoreMidi } from './midi.js';
import { scorePhrases } from './phrases.js';
import { scorePlayed } from './played.js';
import { scoreRange } from './range.js';
import { scoreRinging } from './ringing.js';
import { scoreStiffness } from './stiffness.js';

const MEASURES = {
  empty: scoreEmpty,
  played: scorePlayed,
  ringing: scoreRinging,
  range: scoreRange,
  stiffness: scoreStiffness,
  phrases: scorePhrases,
};

export const ROOM_MEASURES = [...Object.keys(MEASURES), 'midi'];

export type RoomScores = {
  [Measure in keyof typeof MEASURES]: Awaited<ReturnType<(typeof MEASURES)[Measure]>>;
} & { midi: Awaited<ReturnType<typeof scoreMidi>> };
export type RoomResults = Record<string, Partial<RoomScores>>;

/** Scores tuners in real rooms, by every measure unless `only` names some. */
export async function scoreRooms(options: SuiteOptions & { only?: string[] }): Promise<RoomResults> {
  const { quick = false, only } = options;
  const isWanted = (measure: string) => only?.includes(measure) ?? true;
  const measures = Object.entries(MEASURES).filter(([measure]) => isWanted(measure));
  const corpus = loadRooms(options.corpus);
  const results: RoomResults = {};
  for (const name of options.systems) {
    const { track } = createRunner(await loadSystem(DETECTORS, name));
    const scores = [];
    for (const [measure, score] of measures) scores.push([measure, await score(track, corpus, quick)]);
    if (name === 'kalmonic' && isWanted('midi')) scores.push(['midi', await scoreMidi(corpus, quick)]);
    results[name] = Object.fromEntries(scores);
  }
  return results;
}
