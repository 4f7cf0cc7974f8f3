import { mapValues } from '../common/stats.js';
import { cpuTable, fixed, percent, percents, table, type Row } from '../common/table.js';
import type { NoteSummary } from './notes.js';
import type { Precision } from './precision.js';
import type { PitchMeasure, PitchResults, PitchScores } from './suite.js';

const fine = (value: number) => (value > 0 && value < 1 ? value.toPrecision(2) : fixed(value, 1));
const shares = ({ right, octave, none }: NoteSummary) => percents(right, octave, none);
const lock = ({ lockMedianMs, lockP90Ms }: NoteSummary) => `${fixed(lockMedianMs, 0)} / ${fixed(lockP90Ms, 0)}`;

export function pitchReport({ systems, bound }: PitchResults): string {
  const rows = <Measure extends PitchMeasure>(measure: Measure, cells: (scores: PitchScores[Measure]) => Row) =>
    Object.entries<Partial<PitchScores>>(systems).flatMap(([system, { [measure]: scores }]) =>
      scores ? [{ system, ...cells(scores as PitchScores[Measure]) }] : [],
    );
  const notes = (title: string, by: 'conditions' | 'registers', cell: (summary: NoteSummary) => string) =>
    table(
      title,
      rows('notes', (scores) => mapValues(scores[by], cell)),
    );
  const precision = (group: string) => {
    const cells = (scores: Precision) =>
      mapValues(scores[group], ({ median, p95, found }) => `${fine(median)} / ${fine(p95)} (${fixed(100 * found, 0)})`);
    return table(`Precision, ${group} tones at 0.5 s: median / 95th percentile cents (% within 50 cents)`, [
      ...rows('precision', cells),
      ...(bound ? [{ system: 'Cramér-Rao bound', ...cells(bound) }] : []),
    ]);
  };
  const vibrato = rows('vibrato', (scores) => ({
    'RMS cents': fixed(scores.rms, 1),
    'lag ms': fixed(scores.lagMs, 1),
    'RMS cents at that lag': fixed(scores.rmsAtLag, 1),
    'tracked %': percent(scores.tracked),
  }));
  const voice = rows('voice', ({ delayMs, conditions }) => ({
    'delay ms': delayMs,
    ...mapValues(conditions, ({ accuracy, gross, recall, falseAlarm }) =>
      percents(accuracy, gross, recall, falseAlarm),
    ),
  }));
  const falseReadings = rows('false', (sources) => mapValues(sources, (by) => percents(by.instrument, by.voice)));
  const costs = mapValues(systems, ({ cpuMsPerSecond }) => cpuMsPerSecond);

  return [
    notes('Notes: % right / octave error / no reading', 'conditions', shares),
    notes('Notes: ms to a stable right reading, median / 90th percentile', 'conditions', lock),
    notes('Clean notes by register: % right / octave error / no reading', 'registers', shares),
    notes('Clean notes by register: ms to a stable right reading', 'registers', lock),
    precision('harmonic'),
    precision('stiff'),
    table('Vibrato, 6 Hz and 50 cents each way', vibrato),
    table('Voice: % accuracy / gross error / voicing recall / false alarm', voice),
    table('False readings: % as instrument / as voice', falseReadings),
    cpuTable('Pitch: CPU', costs, 'pitchy-2048'),
  ].join('');
}
