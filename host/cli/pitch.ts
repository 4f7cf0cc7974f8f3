import { createEngine, type Reading } from '../../worklet/engine.js';
import { cut, type Block } from '../audio/format.js';
import type { Job } from './arguments.js';
import { UsageError, codeOf } from './failure.js';
import { openInput, type Input } from './input.js';
import { openOutput } from './output.js';
import { showProgress, warn } from './terminal.js';

/** The columns after `time`, and their decimals. Six of them resolve 0.0001 cents at A0. */
const COLUMNS = { frequency: 6, confidence: 3, uncertainty: 4, inharmonicity: 7, inputLevel: 1 } as const;
const TIME_DECIMALS = 6;

type Row = Record<string, number>;

function rowOf(time: number, reading: Reading): Row {
  const row: Row = { time: Number(time.toFixed(TIME_DECIMALS)) };
  for (const [name, decimals] of Object.entries(COLUMNS)) {
    row[name] = Number(reading[name as keyof typeof COLUMNS].toFixed(decimals));
  }
  return row;
}

interface Layout {
  opening: string;
  row(row: Row, isFirst: boolean): string;
  closing: string;
}

const CSV: Layout = {
  opening: `time,${Object.keys(COLUMNS).join()}\n`,
  row: (row) => `${Object.values(row).join()}\n`,
  closing: '',
};
const JSON_ARRAY: Layout = {
  opening: '[',
  row: (row, isFirst) => `${isFirst ? '' : ','}\n${JSON.stringify(row)}`,
  closing: '\n]\n',
};

/** Chooses what the engine hears: one channel, mono or stereo as they are, or else the mean of all. */
function selector(channels: number, wanted: number | undefined): (block: Block) => Block {
  if (wanted !== undefined && wanted > channels) {
    throw new UsageError(`--channel is ${wanted}, but the input has ${channels}`);
  }
  if (wanted !== undefined) return (block) => [block[wanted - 1]];
  if (channels <= 2) return (block) => block;
  return (block) => [block[0].map((_, i) => block.reduce((sum, channel) => sum + channel[i], 0) / channels)];
}

/** The track as text, a block of audio at a time. */
async function* track(input: Input, { parameters, options }: Job): AsyncIterable<string> {
  const { sampleRate, channels } = input.format;
  const select = selector(channels, options.channel as number | undefined);
  const engine = await createEngine({
    ...parameters,
    sampleRate,
    channels: channels === 2 && !options.channel ? 2 : 1,
  });
  const layout = options.json ? JSON_ARRAY : CSV;
  const interval = options.interval as number;
  // Rows that scroll by on the terminal are their own sign of progress.
  const showsProgress = !options.quiet && !process.stdout.isTTY;
  let text = layout.opening;
  let [fed, rows] = [0, 0];
  for await (const whole of input.blocks) {
    for (let block = select(whole); block[0].length > 0;) {
      const due = Math.round((rows + 1) * interval * sampleRate);
      const count = Math.min(due - fed, block[0].length);
      engine.process(cut(block, 0, count), []);
      block = cut(block, count);
      fed += count;
      if (fed === due) text += layout.row(rowOf(++rows * interval, engine.reading), rows === 1);
    }
    if (text) yield text;
    text = '';
    if (showsProgress) showProgress(fed / sampleRate, input.share());
  }
  if (layout.closing) yield layout.closing;
}

/** `kalmonic pitch IN` */
export async function pitch(job: Job): Promise<void> {
  const input = await openInput(job.paths[0], Boolean(job.options['allow-truncated']), warn);
  const output = openOutput('-', input.identity);
  try {
    for await (const text of track(input, job)) await output.write(text);
  } catch (error) {
    // A reader such as `head` has all that it wanted.
    if (codeOf((error as Error).cause) !== 'EPIPE') throw error;
  }
}
