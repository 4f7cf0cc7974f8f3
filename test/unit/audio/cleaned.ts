import { denoised } from '../../../host/audio/denoised.js';
import { needsSurvey, surveyNoise } from '../../../host/audio/noise-survey.js';
import type { ParameterChanges } from '../../../worklet/parameters.js';
import { joined } from '../../support/signals.js';

/** Copies of `channels`, `step` samples at a time. */
export function* blocksOf(channels: Float32Array[], step = 4096) {
  for (let at = 0; at < channels[0].length; at += step) yield channels.map((samples) => samples.slice(at, at + step));
}

export async function collected(blocks: AsyncIterable<Float32Array[]>) {
  const all: Float32Array[][] = [];
  for await (const block of blocks) all.push(block);
  return all[0].map((_, channel) => joined(...all.map((block) => block[channel])));
}

/** A recording as the page and the command clean it. */
export async function cleaned(
  channels: Float32Array[],
  sampleRate: number,
  parameters: ParameterChanges = {},
  step?: number,
) {
  const format = { sampleRate, channels: channels.length };
  const noises = needsSurvey({ parameters }) ? await surveyNoise(blocksOf(channels, step), format, { parameters }) : [];
  return collected(denoised(blocksOf(channels, step), format, parameters, { noises }));
}
