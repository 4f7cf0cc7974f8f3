// Cleans one file.
import type { ParameterChanges } from '../../worklet/parameters.js';
import { denoised } from '../audio/denoised.js';
import { FLOAT_SAMPLES, type Block } from '../audio/format.js';
import { NoiseDrop } from '../audio/noise-drop.js';
import { needsSurvey, surveyNoise } from '../audio/noise-survey.js';
import type { Warn } from '../audio/read/faults.js';
import type { Options } from './arguments.js';
import { cleanUp } from './cleanup.js';
import { OUT_OF_MEMORY, causeOf } from './failure.js';
import { CONTAINERS } from './ffmpeg/containers.js';
import { requireFfmpeg } from './ffmpeg/run.js';
import { ffmpegWriter } from './ffmpeg/writer.js';
import { openInput } from './input.js';
import { writeNormalised } from './normalise.js';
import { openOutput } from './output.js';
import { wavWriter } from './wav-writer.js';

const SHARE_BEFORE_LOUDNESS = 0.7;

export interface Task {
  inPath: string;
  outPath: string;
  /** The extension that names the output's format. */
  format: string;
  /** Whether the output may take the place of an existing file. */
  mayReplace?: boolean;
  parameters: ParameterChanges;
  options: Options;
}

export interface Reporter {
  warn: Warn;
  /** How many seconds of audio are done, and their share of the whole if that is known. */
  progress(seconds: number, share?: number): void;
}

function describeNoise(drop: NoiseDrop, { mode, bypass, listen }: ParameterChanges): string | undefined {
  if (mode === 'tuner' || bypass || listen === 'removed') return undefined;
  const levels = drop.levels();
  if (!levels) return 'no noise to measure';
  const [less, before, after] = [Math.max(0, levels.before - levels.after), levels.before, levels.after].map((db) =>
    Number(db.toFixed(1)).toFixed(1),
  );
  return `noise down ${less} dB, from ${before} to ${after} dBFS in the quietest parts`;
}

/** The input's own errors name it already. */
const naming = (name: string) => (error: unknown) => {
  throw error instanceof RangeError ? new Error(`${name}: ${error.message}`) : error;
};

async function clean(task: Task, reporter: Reporter): Promise<string> {
  const { inPath, outPath, format, mayReplace, parameters, options } = task;
  const container = CONTAINERS.get(format);
  if (container) requireFfmpeg(`cannot write ${outPath}: ${format.toUpperCase()}`);
  const allowTruncated = options['allow-truncated'];
  const splitsPair = options['split-channels'];
  const survey = { parameters, splitsPair, noiseRange: options.noise };
  // Without --noise a pipe is cleaned as it comes, since it may be live.
  const rereads = options.noise !== undefined;
  const input = await openInput(inPath, {
    warn: reporter.warn,
    allowTruncated,
    track: options.track,
    needsMedia: Boolean(container),
    rereads,
  });
  const output = openOutput(outPath, input.identity, mayReplace);
  const wanted = options.float ? { ...input.format, samples: FLOAT_SAMPLES, original: undefined } : input.format;
  const writer =
    container && input.media
      ? await ffmpegWriter(input, input.media, wanted, container, output)
      : await wavWriter(input, wanted, output);

  const noises = needsSurvey(survey)
    ? await surveyNoise(input.preview(), wanted, survey).catch(naming(input.name))
    : [];
  const settings = options.noise ? { ...parameters, freeze: true } : parameters;
  const drop = new NoiseDrop(wanted.sampleRate);
  async function* heard(): AsyncIterable<Block> {
    for await (const block of input.blocks) {
      drop.addInput(block);
      yield block;
    }
  }
  let seconds = 0;
  const cleaningShare = options.loudness === undefined ? 1 : SHARE_BEFORE_LOUDNESS;
  // How many passes the loudness will take is not known, so each halves what is left of the bar.
  const onPass = (passes: number): void => reporter.progress(seconds, 1 - (1 - cleaningShare) / 2 ** passes);
  async function* cleaned(): AsyncIterable<Block> {
    for await (const block of denoised(heard(), wanted, settings, { splitsPair, noises })) {
      drop.addOutput(block);
      yield block;
      seconds += block[0].length / wanted.sampleRate;
      reporter.progress(seconds, input.seconds && cleaningShare * Math.min(1, seconds / input.seconds));
    }
  }

  const { clipped, lufs, warnings } =
    options.loudness === undefined
      ? { clipped: await writer.write(cleaned()), lufs: NaN, warnings: [] }
      : await writeNormalised(cleaned(), options.loudness, writer, output.folder, onPass);
  const notes = [...(await writer.finish()), ...warnings];
  output.commit();
  const isFloat = writer.format.samples.encoding === 'float' && !writer.lossyDraft;
  if (options.float && !isFloat) notes.push('its format has no float samples, so --float does nothing');
  if (clipped > 0) notes.push(`${clipped} samples went past full scale and were clipped; --float keeps them in WAV`);
  for (const note of notes) reporter.warn(outPath === '-' ? note : `${outPath}: ${note}`);
  const facts = [describeNoise(drop, parameters), !Number.isNaN(lufs) && `${lufs.toFixed(1)} LUFS`].filter(Boolean);
  return facts.length > 0 ? `${output.name}: ${facts.join('; ')}` : '';
}

/** Resolves to the summary line, which is empty if nothing was removed or measured. */
export async function denoiseFile(task: Task, reporter: Reporter): Promise<string> {
  try {
    return await clean(task, reporter);
  } catch (error) {
    throw causeOf(error) === OUT_OF_MEMORY ? new Error(`${task.inPath}: ${OUT_OF_MEMORY}`) : error;
  } finally {
    cleanUp();
  }
}
