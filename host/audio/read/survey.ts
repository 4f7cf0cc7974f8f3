// Walks a file without decoding it, so that a fault at its end is known before any work is done.
import { frameBytes, type AudioFormat } from '../format.js';
import type { ByteReader } from './byte-reader.js';
import { TruncatedError } from './faults.js';
import { openAudio } from './open.js';
import type { ReadOptions, Source } from './source.js';

export interface Survey extends Pick<Source, 'tags'> {
  /** With the most channels that any piece has. */
  readonly format: AudioFormat;
  /** The length that the file holds, and that which its header gives. */
  readonly frames: number;
  readonly statedFrames?: number;
  /** Present if it breaks off. */
  readonly truncation?: TruncatedError;
}

/** `check` sees the survey as it grows, and may end it by throwing. */
export async function surveyAudio(
  reader: ByteReader,
  options: Pick<ReadOptions, 'warn' | 'takesAnyRate'>,
  check?: (soFar: Survey) => void,
): Promise<Survey> {
  // An MP3 file may turn to stereo, so it is opened as that, and its pieces say what it is.
  const { isWhole, pieces, format, frames: statedFrames, tags } = await openAudio(reader, { ...options, channels: 2 });
  const survey = { format, frames: 0, statedFrames, tags };
  check?.(survey);
  const followingFrames = Math.floor(((reader.size ?? 0) - reader.position) / frameBytes(format));
  let channels = 0;
  try {
    if (isWhole?.()) return { ...survey, frames: statedFrames ?? followingFrames };
    for await (const piece of pieces) {
      survey.frames += piece.frames;
      channels = Math.max(channels, piece.channels ?? format.channels);
      if (channels !== survey.format.channels) survey.format = { ...format, channels };
      check?.(survey);
    }
  } catch (error) {
    if (!(error instanceof TruncatedError)) throw error;
    return { ...survey, frames: isWhole ? followingFrames : survey.frames, truncation: error };
  }
  return survey;
}
