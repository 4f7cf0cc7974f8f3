// Scores readers of several strings at once.
import { readStrings } from '../../../host/estimators/index.js';
import { cents } from '../../support/signals.js';
import { mapValues, quantile, share } from '../common/stats.js';
import { RATE } from '../common/stream.js';
import { loadSystem, type Catalogue, type SuiteOptions } from '../common/systems.js';
import { fixed, percent, percents, table } from '../common/table.js';
import { loadRooms } from '../rooms/corpus.js';
import { peaksNear } from './peaks.js';
import { strums, unisons, type Scene } from './scenes.js';

/** Gives each target's string in Hz, or 0. */
type Reader = (samples: Float32Array, sampleRate: number, targets: number[]) => Promise<ArrayLike<number>>;

const [TRIALS, QUICK_TRIALS] = [16, 4];
const [RIGHT_CENTS, WRONG_CENTS] = [2, 5];

export const STRING_READERS: Catalogue<Reader> = {
  kalmonic: () => async (samples, sampleRate, targets) =>
    (await readStrings(samples, { sampleRate, targets })).map(({ frequency }) => frequency),
  peers: {
    // The highest spectral peak near each target, and the next for a target's twin.
    peaks: async (samples, _, targets) =>
      targets.map((hz, i) => peaksNear(samples, hz, 60)[i - targets.indexOf(hz)] ?? 0),
  },
};

async function measure(read: Reader, scenes: Scene[]) {
  const rows = [];
  const times = [];
  for (const { samples, targets, truths } of scenes) {
    const before = process.cpuUsage();
    const found = Array.from(await read(samples, RATE, targets));
    const { user, system } = process.cpuUsage(before);
    times.push((user + system) / 1000);
    if (targets[0] === targets[1]) for (const pair of [found, truths]) pair.sort((a, b) => a - b);
    const errorOf = (truth: number, hz: number) => (hz > 0 ? Math.abs(cents(hz, truth)) : Infinity);
    rows.push(...truths.map((truth, i) => ({ truth, hz: found[i], error: errorOf(truth, found[i]) })));
  }
  const [played, muted] = [rows.filter(({ truth }) => truth > 0), rows.filter(({ truth }) => truth === 0)];
  const errors = played.map(({ error }) => error);
  return {
    strings: played.length,
    medianCents: quantile(errors, 0.5),
    right: share(errors, (error) => error <= RIGHT_CENTS),
    wrong: share(played, ({ hz, error }) => hz > 0 && error > WRONG_CENTS),
    mutedRead: share(muted, ({ hz }) => hz > 0),
    medianMs: quantile(times, 0.5),
  };
}

type Summary = Awaited<ReturnType<typeof measure>>;
type Results = Record<string, Record<string, Summary>>;

export async function scoreStrings({ corpus: folder, systems, quick }: SuiteOptions): Promise<Results> {
  const corpus = loadRooms(folder);
  const trials = quick ? QUICK_TRIALS : TRIALS;
  const kinds = {
    direct: strums(corpus, trials, false),
    room: strums(corpus, trials, true),
    unison: unisons(corpus, trials),
  };
  const results: Results = {};
  for (const [kind, made] of Object.entries(kinds)) {
    const scenes = [...made];
    for (const name of systems)
      (results[name] ??= {})[kind] = await measure(await loadSystem(STRING_READERS, name), scenes);
  }
  return results;
}

export function stringsReport(results: Results): string {
  const tableOf = (title: string, cell: (summary: Summary) => string) =>
    table(
      title,
      Object.entries(results).map(([system, kinds]) => ({ system, ...mapValues(kinds, cell) })),
    );
  return [
    tableOf(
      'Strings: % within 2 cents / over 5 cents out (median cents)',
      (s) => `${percents(s.right, s.wrong)} (${fixed(s.medianCents, 2)})`,
    ),
    tableOf('Strings: % of muted strings that get a reading', (s) => percent(s.mutedRead)),
    tableOf('Strings: median ms of CPU for a scene', (s) => fixed(s.medianMs, 0)),
  ].join('');
}
