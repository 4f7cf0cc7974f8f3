import type { AudioFormat } from '../../audio/format.js';

/** A file's sound, as a Worker can be sent it. */
export interface Sound {
  readonly sound: Blob;
  /** Whether the project's readers decode it, or the browser's codecs. */
  readonly decoder: 'pcm' | 'codec';
  /** A WAV format that loses nothing of it. */
  readonly format: AudioFormat;
  readonly frames: number;
  /** Which of the original's sound tracks it is, counted from 1. The first by default. */
  readonly track?: number;
}
