/** Does one job on a file, streaming it, so that its length costs no memory. */
import type { ParameterChanges } from '../../../worklet/parameters.js';
import { denoised } from '../../audio/denoised.js';
import type { Block } from '../../audio/format.js';
import { needsSurvey, surveyNoise } from '../../audio/noise-survey.js';
import type { AudioFile } from './audio-file.js';
import { Envelope } from './envelope.js';
import type { Packed } from './pack.js';
import { readSound } from './read-sound.js';
import { wavBlob } from './wav-blob.js';
import { sentence, verdictOf } from './wording.js';

/** Cleans a file into a WAV, or puts that WAV's sound into a file of the original's kind. */
export type Job = { file: AudioFile; parameters: ParameterChanges } | { file: AudioFile; cleaned: Blob };

export interface Progress {
  readonly share: number;
  /** The envelopes so far, before and after cleaning. */
  readonly peaks?: readonly [Float32Array, Float32Array];
}

export type Reply = { progress: Progress } | { done: Packed } | { failure: string };

const reply = (message: Reply): void => postMessage(message);

async function* reporting(blocks: AsyncIterable<Block>, progress: () => Progress): AsyncIterable<Block> {
  for await (const block of blocks) {
    reply({ progress: progress() });
    yield block;
  }
}

async function clean(file: AudioFile, parameters: ParameterChanges): Promise<Packed> {
  const [before, after] = [new Envelope(file.frames), new Envelope(file.frames)];
  const noises = needsSurvey({ parameters })
    ? await surveyNoise((await readSound(file)).blocks, file.format, { parameters })
    : [];
  const notes: string[] = [];
  const { blocks, chunks } = await readSound(file, (warning) => void notes.push(sentence(warning)));
  const cleaned = after.watch(denoised(before.watch(blocks), file.format, parameters, { noises }));
  const progress = (): Progress => ({ share: after.share, peaks: [before.peaks, after.peaks] });
  return { blob: await wavBlob(reporting(cleaned, progress), file.format, chunks), extension: '.wav', notes };
}

async function repack(file: AudioFile, cleaned: Blob): Promise<Packed> {
  const gone = new Envelope(file.frames);
  const { blocks } = await readSound({ ...file, sound: cleaned, decoder: 'pcm' });
  const watched = reporting(gone.watch(blocks), () => ({ share: gone.share }));
  const others = (file.tracks?.length ?? 0) > 1 ? ' Its other sound tracks are left out.' : '';
  const asWav = (why: string): Packed => ({
    blob: cleaned,
    extension: '.wav',
    notes: [`${why}, so it is a WAV.${others}`],
  });
  try {
    const { pack } = await import('./pack.js');
    return (await pack(file, watched)) ?? asWav('This browser cannot write its kind of file');
  } catch (error) {
    return asWav(`Its own kind of file could not be written (${(error as Error).message})`);
  }
}

onmessage = async ({ data: job }: MessageEvent<Job>) => {
  try {
    const done = await ('cleaned' in job ? repack(job.file, job.cleaned) : clean(job.file, job.parameters));
    // A Blob that the browser had no room for shows it only when it is read.
    await done.blob
      .slice(-1)
      .arrayBuffer()
      .catch(() => Promise.reject(new Error('The browser has no room for it. Remove other files, or free some disk.')));
    reply({ done });
  } catch (error) {
    const verdict = verdictOf(error);
    reply({ failure: verdict ? `It ${verdict}` : (error as Error).message });
  }
};
