import type { SampleFormat } from '../format.js';
import type { SoundTrack } from './tracks.js';

export interface LabelledTrack extends SoundTrack {
  /** As people write it, such as "AC-3". */
  readonly codec: string;
  readonly name?: string;
  /** ISO 639-2, with "und" for none. */
  readonly language: string;
  readonly channels: number;
}

export interface Description {
  sampleRate: number;
  channels: number;
  /** Its depth, if it is lossless. */
  bits?: SampleFormat['bits'];
  frames: number;
  /** A container's sound tracks, and the number of the one that is described. */
  tracks?: readonly LabelledTrack[];
  track?: number;
}
