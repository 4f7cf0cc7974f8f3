import type { EndReason } from './turn-detector.js';

/** Times are in seconds. */
export interface SpeechStart {
  /** When the speech began, which is `minSpeech` before the event. */
  readonly start: number;
}

export interface SpeechEnd extends SpeechStart {
  /** When the speech stopped. */
  readonly end: number;
  readonly reason: EndReason;
}

/** Denoised mono sound. The array is the listener's to keep or to transfer. */
export interface SpeechChunk {
  readonly samples: Float32Array<ArrayBuffer>;
  /** The time of the first sample. */
  readonly time: number;
}

/** A whole turn: the pre-roll, the speech, and the silence that ended it. */
export interface SpeechTurn extends SpeechEnd, SpeechChunk {}

/** An event target whose events are given by name. */
export interface Emitter<Events> {
  addEventListener<Type extends keyof Events>(
    type: Type,
    listener: (event: Events[Type]) => void,
    options?: boolean | AddEventListenerOptions,
  ): void;
  removeEventListener<Type extends keyof Events>(
    type: Type,
    listener: (event: Events[Type]) => void,
    options?: boolean | EventListenerOptions,
  ): void;
}

export interface SpeechEvents {
  speechstart: CustomEvent<SpeechStart>;
  /** The open turn's sound as it arrives. A turn's chunks add up to the samples of its `speechend`. */
  chunk: CustomEvent<SpeechChunk>;
  speechend: CustomEvent<SpeechTurn>;
}

export interface SpeechControls {
  /** The rate of the samples that are handed out, in Hz. */
  readonly sampleRate: number;
  /** Whether a turn is open. */
  readonly speaking: boolean;
  readonly paused: boolean;
  /** Ends any open turn now, with its `speechend`. */
  flush(): void;
  /** Flushes, and keeps nothing of the sound until `resume`. */
  pause(): void;
  resume(): void;
}
