/** An iPhone's silent switch mutes Web Audio, unless the page's audio session is for playback or a microphone is open. */
import type { Source } from './source.js';

/** The microphones that are open or opening. A `playback` session would end them. */
let captures = 0;

/** Lets the page be heard with the silent switch on. `openMicrophone` undoes it. */
export function allowPlayback(): void {
  const { audioSession } = navigator as { audioSession?: { type: string } };
  if (audioSession && captures === 0) audioSession.type = 'playback';
}

/** Keeps the session from going back to playback until a microphone source has stopped, or failed to start. */
export const holdForCapture =
  (source: Source): Source =>
  async (graph, onLost) => {
    let isHeld = true;
    const release = (): void => {
      if (isHeld) captures--;
      isHeld = false;
      allowPlayback();
    };
    captures++;
    const playback = await source(graph, onLost).catch((error: unknown) => {
      release();
      throw error;
    });
    return {
      stop() {
        playback.stop();
        release();
      },
    };
  };
