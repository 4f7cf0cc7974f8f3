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
/** How long after a moment the engine reads that moment's pitch, as measured on singing and on vibrato. */
const LAG_SECONDS = { speech: 0.026, instrument: 0.006, tuner: 0.006 };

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
  const select = selector(channels, options.channel);
  const engine = await createEngine({
    ...parameters,
    sampleRate,
    channels: channels === 2 && !options.channel ? 2 : 1,
  });
  const layout = options.json ? JSON_ARRAY : CSV;
  const interval = options.interval as number;
  const lagFrames = Math.round(LAG_SECONDS[engine.settings.mode] * sampleRate);
  // Rows that scroll by on the terminal are their own sign of progress.
  const showsProgress = !options.quiet && !process.stdout.isTTY;
  let text = layout.opening;
  let [fed, rows] = [0, 0];
  const nextRowFrame = (): number => Math.round((rows + 1) * interval * sampleRate);
  const addRow = (): void => void (text += layout.row(rowOf(++rows * interval, engine.reading), rows === 1));
  for await (const whole of input.blocks) {
    for (let block = select(whole); block[0].length > 0;) {
      const due = nextRowFrame() + lagFrames;
      const count = Math.min(due - fed, block[0].length);
      engine.process(cut(block, 0, count), []);
      block = cut(block, count);
      fed += count;
      if (fed === due) addRow();
    }
    if (text) yield text;
    text = '';
    const seconds = fed / sampleRate;
    if (showsProgress) showProgress(seconds, input.seconds && Math.min(1, seconds / input.seconds));
  }
  // The last rows have nothing to look ahead to, and take the last reading.
  while (nextRowFrame() <= fed) addRow();
  yield text + layout.closing;
}

/** `kalmonic pitch IN` */
export async function pitch(job: Job): Promise<void> {
  const { options } = job;
  const input = await openInput(job.paths[0], {
    warn,
    allowTruncated: options['allow-truncated'],
    track: options.track,
  });
  const output = openOutput('-', input.identity);
  try {
    for await (const text of track(input, job)) await output.write(text);
  } catch (error) {
    // A reader such as `head` has all that it wanted.
    if (codeOf((error as Error).cause) !== 'EPIPE') throw error;
  }
}
