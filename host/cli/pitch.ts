import { createEngine, type Reading } from '../../worklet/engine.js';
import { cut } from '../audio/format.js';
import type { Job } from './arguments.js';
import type { Input } from './input.js';
import { analysisInput, openJobInput } from './analysis-input.js';
import { JSON_ARRAY, csv, printRows, rounded, type Row } from './rows.js';

/** The columns after `time`, and their decimals. Six of them resolve 0.0001 cents at A0. */
const COLUMNS = { frequency: 6, confidence: 3, uncertainty: 4, inharmonicity: 7, inputLevel: 1 } as const;
const TIME_DECIMALS = 6;
/** How long after a moment the engine reads that moment's pitch, as measured on singing and on vibrato. */
const LAG_SECONDS = { speech: 0.026, instrument: 0.006, tuner: 0.006 };

function rowOf(time: number, reading: Reading): Row {
  const row: Row = { time: rounded(time, TIME_DECIMALS) };
  for (const [name, decimals] of Object.entries(COLUMNS)) {
    row[name] = rounded(reading[name as keyof typeof COLUMNS], decimals);
  }
  return row;
}

/** The track, a block of audio at a time. */
async function* track(input: Input, { parameters, options }: Job): AsyncIterable<Row[]> {
  const { sampleRate } = input.format;
  // No progress bar is needed while rows print to the terminal.
  const { channels, blocks } = analysisInput(input, { ...options, quiet: options.quiet || process.stdout.isTTY });
  const engine = await createEngine({ ...parameters, sampleRate, channels });
  const interval = options.interval as number;
  const lagFrames = Math.round(LAG_SECONDS[engine.settings.mode] * sampleRate);
  const batch: Row[] = [];
  let [fed, rows] = [0, 0];
  const nextRowFrame = (): number => Math.round((rows + 1) * interval * sampleRate);
  const addRow = (): void => void batch.push(rowOf(++rows * interval, engine.reading));
  for await (let block of blocks) {
    while (block[0].length > 0) {
      const due = nextRowFrame() + lagFrames;
      const count = Math.min(due - fed, block[0].length);
      engine.process(cut(block, 0, count), []);
      block = cut(block, count);
      fed += count;
      if (fed === due) addRow();
    }
    yield batch.splice(0);
  }
  // The last rows have nothing to look ahead to, and take the last reading.
  while (nextRowFrame() <= fed) addRow();
  yield batch;
}

/** `kalmonic pitch IN` */
export async function pitch(job: Job): Promise<void> {
  const input = await openJobInput(job);
  await printRows(track(input, job), job.options.json ? JSON_ARRAY : csv(['time', ...Object.keys(COLUMNS)]), input);
}
