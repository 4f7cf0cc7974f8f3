import { mapValues } from '../common/stats.js';
import { fixed, percents, table } from '../common/table.js';
import type { RoomResults, RoomScores } from './suite.js';

export function roomsReport(results: RoomResults): string {
  /** Makes tables of one measure, with a column for each of its groups. */
  const tables =
    <Measure extends keyof RoomScores, Summary>(
      measure: Measure,
      groups: (scores: RoomScores[Measure]) => Record<string, Summary>,
    ) =>
    (title: string, cell: (summary: Summary) => string) =>
      table(
        title,
        Object.entries(results).flatMap(([system, { [measure]: scores }]) =>
          scores ? [{ system, ...mapValues(groups(scores as RoomScores[Measure]), cell) }] : [],
        ),
      );
  const empty = tables('empty', ({ toneless, tonal }) => ({ toneless, tonal }));
  const played = tables('played', ({ conditions }) => conditions);
  const ringing = tables('ringing', ({ all, intervals }) => ({ all, ...intervals }));
  const range = tables('range', ({ all, registers }) => ({ all, ...registers }));
  const stiffness = tables('stiffness', ({ all, bands }) => ({ all, ...bands }));
  const phrases = tables('phrases', ({ all, conditions }) => ({ all, ...conditions }));
  const midi = tables('midi', (all) => ({ all }));

  return [
    empty(
      'Empty rooms: % of frames with a reading, mean / worst (rooms over 2 %)',
      (s) => `${percents(s.mean, s.worst)} (${s.over2Percent} of ${s.count})`,
    ),
    played('Played: % right / wrong / score', (s) => percents(s.right, s.wrong, s.score)),
    played(
      'Played: % wrong while above the room / clips that flip / stale (median cents)',
      (s) => `${percents(s.wrongWhileAbove, s.flipped, s.stale)} (${fixed(s.medianCents, 1)})`,
    ),
    played('Played: % of frames with a confidence over 0.9 / % of those that are right', (s) =>
      percents(s.sure, 1 - s.sureAndWrong / s.sure),
    ),
    ringing('Ringing: % new / old / ghost', (s) => percents(s.new, s.old, s.ghost)),
    range(
      'Range: % right / wrong (notes missed)',
      (s) => `${percents(s.right, s.wrong)} (${fixed(s.missed * s.count, 0)} of ${s.count})`,
    ),
    stiffness('Stiffness by B: % right / octave error / any wrong', (s) => percents(s.right, s.octave, s.wrong)),
    stiffness(
      'Stiffness by B: cents, median / 95th percentile',
      (s) => `${fixed(s.medianCents, 2)} / ${fixed(s.p95Cents, 1)}`,
    ),
    phrases('Phrases: % right / late / wrong', (s) => percents(s.right, s.late, s.wrong)),
    phrases(
      'Phrases: median ms to the new note (% of notes found)',
      (s) => `${fixed(s.medianMs, 0)} (${fixed(100 * s.found, 0)})`,
    ),
    midi('MIDI out: % of notes missing / with a wrong note-on / repeated', (s) =>
      percents(s.missing, s.wrong, s.repeated),
    ),
  ].join('');
}
