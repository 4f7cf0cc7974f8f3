import { resolveOptions, SETTING_RANGES, type SpeechOptions } from '../speech/options.js';
import { createSpeechSegmenter } from '../speech/segmenter.js';
import type { Job } from './arguments.js';
import { UsageError, causeOf } from './failure.js';
import type { Input } from './input.js';
import { analysisInput, openJobInput } from './analysis-input.js';
import { JSON_ARRAY, csv, printRows, rounded, type Layout, type Row } from './rows.js';

const TIME_DECIMALS = 3;

const AUDACITY_LABELS: Layout = {
  opening: '',
  row: ({ start, end }, index) => `${start}\t${end}\tTurn ${index + 1}\n`,
  closing: '',
};

/** Only times are printed, so the turns' sound is kept as small as it can be. */
function optionsOf({ parameters, options }: Job): SpeechOptions {
  const { threshold, 'min-speech': minSpeech, 'min-silence': minSilence, 'max-turn': maxTurn } = options;
  const sound = { sampleRate: SETTING_RANGES.sampleRate.min, preRoll: 0 };
  const whole = { ...parameters, ...sound, threshold, minSpeech, minSilence, maxTurn };
  try {
    resolveOptions(whole);
  } catch (error) {
    throw new UsageError(`--${causeOf(error).replace(/^maxTurn/, 'max-turn')}`);
  }
  return whole;
}

async function* turns(input: Input, job: Job, options: SpeechOptions): AsyncIterable<Row[]> {
  const { channels, blocks } = analysisInput(input, job.options);
  const segmenter = await createSpeechSegmenter({ ...options, inputRate: input.format.sampleRate, channels });
  const batch: Row[] = [];
  segmenter.addEventListener('speechend', ({ detail: { start, end } }) =>
    batch.push({ start: rounded(start, TIME_DECIMALS), end: rounded(end, TIME_DECIMALS) }),
  );
  for await (const block of blocks) {
    segmenter.process(block);
    yield batch.splice(0);
  }
  segmenter.flush();
  yield batch;
}

/** `kalmonic speech IN` */
export async function speech(job: Job): Promise<void> {
  const { json, labels } = job.options;
  if (json && labels) throw new UsageError('--json and --labels contradict each other');
  const options = optionsOf(job);
  const input = await openJobInput(job);
  await printRows(
    turns(input, job, options),
    json ? JSON_ARRAY : labels ? AUDACITY_LABELS : csv(['start', 'end']),
    input,
  );
}
