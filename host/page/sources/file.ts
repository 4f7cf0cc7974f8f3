import type { AudioFile } from '../audio/audio-file.js';
import { loop, type Source } from './source.js';

/** Plays an opened file in a loop. */
export const fileSource =
  ({ buffer }: AudioFile): Source =>
  async ({ input }) =>
    loop(buffer, input);
