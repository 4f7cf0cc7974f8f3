import type { IOfflineAudioContext } from 'standardized-audio-context';

/** A demo sound, made with the browser's own nodes so that it is independent of the engine. */
export interface Score {
  readonly seconds: number;
  perform(context: IOfflineAudioContext): void;
}
