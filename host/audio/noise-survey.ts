// A file can be searched for its noise before it is cleaned, so that its first bar is as clean as its last.
import { Core } from '../../worklet/core.js';
import { DEFAULTS, type ParameterChanges } from '../../worklet/parameters.js';
import { withChanges } from '../../worklet/validation.js';
import { wasmModule } from '../../worklet/wasm.js';
import { cut, groupsOf, type AudioFormat, type Block } from './format.js';

/** A time range that holds only noise, in seconds. */
export interface TimeRange {
  readonly from: number;
  readonly to: number;
}

/** The noise of each group of channels, as `Core.saveNoise` gives it. */
export type NoiseProfiles = readonly (Float32Array | undefined)[];

/** Two of the engine's long analysis windows, plus its processing delay. */
export const MIN_RANGE_SECONDS = 0.3;

export interface SurveyOptions {
  parameters: ParameterChanges;
  splitsPair?: boolean;
  noiseRange?: TimeRange;
}

/** Only music needs it, unless the user names the noise. The voice network needs no estimate. */
export const needsSurvey = ({ parameters: { mode, bypass }, noiseRange }: SurveyOptions): boolean =>
  !bypass && mode !== 'tuner' && (mode === 'instrument' || noiseRange !== undefined);

/** Reads until the noise profile is final, or to the end. With a `noiseRange`, that alone is the noise. */
export async function surveyNoise(
  blocks: AsyncIterable<Block> | Iterable<Block>,
  { sampleRate, channels }: Pick<AudioFormat, 'sampleRate' | 'channels'>,
  { parameters, splitsPair, noiseRange }: SurveyOptions,
): Promise<NoiseProfiles> {
  const module = await wasmModule();
  const settings = withChanges(DEFAULTS, parameters);
  const groups = groupsOf(channels, splitsPair).map(({ of, width }) => ({
    of,
    core: new Core(module, sampleRate, width, settings),
    isDone: false,
  }));
  const [from, to] = [noiseRange?.from ?? 0, noiseRange?.to ?? Infinity].map((seconds) =>
    Math.round(seconds * sampleRate),
  );
  let read = 0;
  for await (const block of blocks) {
    const part = cut(block, Math.max(0, from - read), Math.min(block[0].length, to - read));
    for (const group of groups) group.isDone ||= group.core.survey(group.of(part), noiseRange !== undefined);
    read += block[0].length;
    if (read >= to || groups.every(({ isDone }) => isDone)) break;
  }
  if (noiseRange && read < from + MIN_RANGE_SECONDS * sampleRate - 1) {
    throw new RangeError(
      `it ends at ${Number((read / sampleRate).toFixed(2))} s, too soon for the noise from ${noiseRange.from} s`,
    );
  }
  const noises = groups.map(({ core }) => core.saveNoise());
  if (noiseRange && !noises.some(Boolean)) {
    throw new RangeError(
      `it is silent from ${noiseRange.from} to ${noiseRange.to} s, so there is no noise to learn there`,
    );
  }
  return noises;
}
