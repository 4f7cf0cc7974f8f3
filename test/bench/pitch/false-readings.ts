import { share } from '../common/stats.js';
import { toSamples } from '../common/stream.js';
import type { Trial } from './runner.js';
import { hum, mix, pink, white, type Source } from './signals.js';
import type { Task } from './systems.js';

const LEVEL = 10 ** (-26 / 20);
const SOURCES: Record<string, Source | null> = {
  silence: null,
  'white noise': white,
  'pink noise': pink,
  'mains hum': hum,
};

/** Share of readings that name a pitch when nothing is played, per source and task. */
export async function scoreFalseReadings({ track, quick }: Trial) {
  const silence = new Float32Array(toSamples(quick ? 2 : 8));
  const result: Record<string, Record<Task, number>> = {};
  for (const [name, source] of Object.entries(SOURCES)) {
    const input = source ? mix(silence, source(silence.length, name), LEVEL) : silence;
    const heard = async (task: Task) => share(await track(input, task), ({ hz }) => hz > 0);
    result[name] = { instrument: await heard('instrument'), voice: await heard('voice') };
  }
  return result;
}
